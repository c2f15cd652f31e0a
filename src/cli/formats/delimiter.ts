import { InvalidArgumentError } from 'commander';

const names = new Map(Object.entries({ tab: '\t', '\\t': '\t', comma: ',', semicolon: ';' }));

/** Reads the argument of `--delimiter`. */
export function delimiterArgument(text: string): string {
  const delimiter = names.get(text) ?? text;
  if (delimiter.length === 1 && !/["\r\n]/.test(delimiter)) return delimiter;
  throw new InvalidArgumentError('Give one character other than a quote or a line end, or "tab".');
}
