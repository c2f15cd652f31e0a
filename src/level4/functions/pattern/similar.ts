/** SIMILAR TO is matched by rewriting its pattern as a regular expression. */
import { VarveError } from '../../../common/errors.ts';
import { spendStep } from '../../../common/meter.ts';
import { sqlState } from '../../../common/sql-state.ts';
import { textType } from '../../../common/types/text.ts';
import { TextBuilder } from '../../../common/values/text-builder.ts';
import type { Builtin, CallContext } from '../builtin.ts';
import { scalar } from '../define.ts';
import { checkEscape } from './like.ts';
import { regexSubstring } from './regexp.ts';

const rewrites = new Map([
  ['%', '.*'],
  ['_', '.'],
  ['(', '(?:'],
  ['\\', '\\\\'],
  ['.', '\\.'],
  ['^', '\\^'],
  ['$', '\\$'],
]);

/** What the two escaped double quotes become. The part before them is as short as it can be, the part within as long. */
const separators = ['){1,1}?(', '){1,1}(?:'];

function similarToRegex(pattern: string, escapeCharacter: string): string {
  checkEscape(escapeCharacter);
  const result = new TextBuilder().add('^(?:');
  let escaped = false;
  let quotes = 0;
  let bracketDepth = 0;
  // The text of the open bracket expression is tracked only as far as `[^`, where a `]` is still a member.
  let bracketStart = '';
  for (const char of pattern) {
    spendStep();
    if (escaped) {
      const separates = char === '"' && bracketDepth === 0;
      if (separates && quotes === separators.length) {
        throw new VarveError(
          sqlState.invalid_use_of_escape_character,
          'SQL regular expression may not contain more than two escape-double-quote separators',
        );
      }
      result.add(separates ? separators[quotes++] : `\\${char}`);
      escaped = false;
      bracketStart = '';
    } else if (char === escapeCharacter) {
      escaped = true;
    } else if (bracketDepth > 0) {
      result.add(char === '\\' ? '\\\\' : char);
      if (char === '[') bracketDepth++;
      if (char === ']' && bracketStart === '') bracketDepth--;
      bracketStart = bracketStart === '[' && char === '^' ? '[^' : '';
    } else {
      result.add(rewrites.get(char) ?? char);
      if (char === '[') [bracketDepth, bracketStart] = [1, '['];
    }
  }
  return result.add(')$').toString();
}

function similarSubstring(text: string, pattern: string, escapeCharacter: string, context: CallContext): string | null {
  return regexSubstring(text, similarToRegex(pattern, escapeCharacter), context);
}

export const similarFunctions: readonly Builtin[] = [
  scalar('similar_to_escape', [textType, textType], textType, similarToRegex, { defaults: ['\\'] }),
  scalar('substring', [textType, textType, textType], textType, similarSubstring),
];
