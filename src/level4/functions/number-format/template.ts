/** The templates of `to_char` and `to_number` for numbers, such as `FM9,990.00`, in the locale C. */
import { VarveError } from '../../../common/errors.ts';
import { limits } from '../../../common/limits.ts';
import { sqlState } from '../../../common/sql-state.ts';

export type Token =
  { readonly keyword: string; readonly lowerCase: boolean } | { readonly keyword?: undefined; readonly text: string };

export interface NumberTemplate {
  readonly tokens: readonly Token[];
  /** The keywords that occur, with `D` as `.` and `G` as `,`. */
  readonly has: ReadonlySet<string>;
  /** Digit positions before the point, those after `V` included. */
  readonly whole: number;
  readonly fraction: number;
  /** Digit positions after `V`: the value is multiplied by ten for each. */
  readonly shift: number;
  /** The digit position from which leading zeros are shown, and the one up to which trailing zeros always are. */
  readonly zerosFrom: number;
  readonly zerosTo: number;
  /** Whether `S` puts the sign before the digits or after them. */
  readonly anchoredSign: 'before' | 'after' | undefined;
}

const token =
  /(EEEE|eeee|FM|fm|MI|mi|PL|pl|PR|pr|RN|rn|SG|sg|SP|sp|TH|th|[90.,BbCcDdGgLlSsVv])|"((?:\\.|[^"])*)"?|\\(")|(.)/gsu;
const synonyms: Readonly<Record<string, string>> = { D: '.', G: ',' };

const exclusions: readonly (readonly [string, readonly string[]])[] = [
  ['.', ['V']],
  ['S', ['PL', 'MI', 'SG', 'PR']],
  ['PR', ['PL', 'MI', 'SG']],
  ['EEEE', ['B', 'FM', 'S', 'PR', 'MI', 'PL', 'SG', 'RN', 'V']],
  ['RN', ['0', '.', 'B', 'S', 'PR', 'MI', 'PL', 'SG', 'V']],
];

function tokenize(template: string): Token[] {
  return Array.from(template.matchAll(token), ([, word, quoted, quote, other]) => {
    if (word === undefined) return { text: quoted?.replace(/\\(.)/gsu, '$1') ?? quote ?? other };
    const upper = word.toUpperCase();
    return { keyword: synonyms[upper] ?? upper, lowerCase: word !== upper };
  });
}

function isDigit(keyword: string): boolean {
  return keyword === '9' || keyword === '0';
}

function check(keywords: readonly string[]): void {
  const refuse = (message: string): never => {
    throw new VarveError(sqlState.syntax_error, message);
  };
  for (const once of ['.', 'S', 'EEEE', 'RN']) {
    if (keywords.indexOf(once) !== keywords.lastIndexOf(once)) refuse(`cannot use "${once}" twice`);
  }
  for (const [keyword, others] of exclusions) {
    const other = keywords.includes(keyword) && others.find((each) => keywords.includes(each));
    if (other) refuse(`cannot use "${keyword}" and "${other}" together`);
  }
  if (keywords.slice(0, -1).includes('EEEE')) refuse('"EEEE" must be the last pattern used');
  if (keywords.includes('PR') && keywords.findLastIndex(isDigit) > keywords.indexOf('PR'))
    refuse('digits must be ahead of "PR"');
}

export function parseTemplate(template: string): NumberTemplate {
  if (template.length > limits.formatLength) {
    throw new VarveError(
      sqlState.program_limit_exceeded,
      `a number format may have at most ${limits.formatLength} characters`,
    );
  }
  const tokens = tokenize(template);
  const keywords = tokens.flatMap(({ keyword }) => keyword ?? []);
  check(keywords);
  const digits = keywords.filter(isDigit);
  const digitsBefore = (keyword: string): number =>
    keywords.includes(keyword) ? keywords.slice(0, keywords.indexOf(keyword)).filter(isDigit).length : digits.length;
  const whole = digitsBefore('.');
  const firstZero = digits.slice(0, whole).indexOf('0');
  return {
    tokens,
    has: new Set(keywords),
    whole,
    fraction: digits.length - whole,
    shift: digits.length - digitsBefore('V'),
    zerosFrom: firstZero < 0 ? Infinity : firstZero,
    zerosTo: digits.lastIndexOf('0') + 1,
    anchoredSign: keywords.includes('S')
      ? Math.min(digitsBefore('S'), digitsBefore('V')) < whole
        ? 'before'
        : 'after'
      : undefined,
  };
}
