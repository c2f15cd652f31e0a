/** Edits to stored SQL text. All else in the text stays as it was written. */
import { VarveError } from '../../common/errors.ts';
import { append } from '../../common/meter.ts';
import type { Source } from '../../level2/definitions.ts';
import { scanToken } from '../syntax/lexer.ts';
import { parseExpression } from '../syntax/parse.ts';
import { quoteIdentifier, quoteLiteral } from '../syntax/quote.ts';
import type { Token } from '../syntax/token.ts';
import type { ColumnReference } from '../syntax/tree/expression.ts';
import type { Span } from '../syntax/tree/name.ts';
import { walk } from '../syntax/walk.ts';

interface Replacement extends Span {
  readonly text: string;
}

export function spliced(source: Source, replacements: readonly Replacement[]): Source {
  if (replacements.length === 0) return source;
  let text = '';
  let from = 0;
  for (const each of replacements.toSorted((a, b) => a.start - b.start)) {
    const before = source.text.slice(from, each.start);
    // `NOT"a b"` needs no space, and `NOTa` would.
    const gap = (neighbour: string | undefined): string =>
      neighbour && /[\w$\u0080-\uffff]/.test(neighbour) ? ' ' : '';
    text += before + gap(before.at(-1)) + each.text + gap(source.text[each.end]);
    from = each.end;
  }
  return { ...source, text: text + source.text.slice(from) };
}

/** Spells each column of an expression by the name that `rename` gives it, if it gives one. */
export function withColumnNames(
  source: Source,
  rename: (column: ColumnReference) => readonly string[] | undefined,
): Source {
  const replacements: Replacement[] = [];
  walk(parseExpression(source.text), (node) => {
    const name = node.kind === 'column' ? rename(node) : undefined;
    if (name !== undefined)
      replacements.push({ start: node.start, end: node.end, text: name.map(quoteIdentifier).join('.') });
  });
  return spliced(source, replacements);
}

export function tokensOf({ text }: Pick<Source, 'text'>): Token[] {
  const tokens: Token[] = [];
  for (let token = scanToken(text, 0); token.kind !== 'end'; token = scanToken(text, token.end)) append(tokens, token);
  return tokens;
}

export function withLiterals(source: Source, values: ReadonlyMap<Token, string>): Source {
  return spliced(
    source,
    [...values].map(([{ start, end }, value]) => ({ start, end, text: quoteLiteral(value) })),
  );
}

/**
 * The error that binding gives once one literal is changed. Bound trees keep no positions, so this is how to learn
 * the type that a literal is read as: give it a value that the type refuses.
 */
export function probeLiteral(
  source: Source,
  literal: Token,
  value: string,
  bind: (source: Source) => unknown,
): VarveError | undefined {
  try {
    bind(withLiterals(source, new Map([[literal, value]])));
    return undefined;
  } catch (error) {
    if (error instanceof VarveError) return error;
    throw error;
  }
}
