/** The options of COPY, checked as PostgreSQL checks them. */
import { unsupported, VarveError } from '../../common/errors.ts';
import { sqlState } from '../../common/sql-state.ts';
import type { Option } from '../../level4/syntax/tree/name.ts';
import type { Copy } from '../../level4/syntax/tree/session.ts';

/** Some columns by name, or all. */
type Selection = readonly string[] | '*';

export interface CopyOptions {
  readonly format: 'text' | 'csv' | 'binary';
  readonly delimiter: string;
  readonly null: string;
  readonly header: boolean | 'match';
  readonly quote: string;
  readonly escape: string;
  readonly forceQuote: Selection;
  readonly forceNotNull: Selection;
  readonly forceNull: Selection;
}

interface Use {
  readonly formats?: readonly CopyOptions['format'][];
  readonly direction?: Copy['direction'];
  /** The only values that are supported. */
  readonly only?: RegExp;
}

const uses = new Map<string, Use>([
  ['format', {}],
  ['freeze', { direction: 'from' }],
  ['delimiter', { formats: ['text', 'csv'] }],
  ['null', { formats: ['text', 'csv'] }],
  ['header', {}],
  ['quote', { formats: ['csv'] }],
  ['escape', { formats: ['csv'] }],
  ['force_quote', { formats: ['csv'], direction: 'to' }],
  ['force_not_null', { formats: ['csv'], direction: 'from' }],
  ['force_null', { formats: ['csv'], direction: 'from' }],
  ['encoding', { only: /^(utf[-_]?8|unicode)$/i }],
  ['on_error', { direction: 'from', only: /^stop$/i }],
  ['log_verbosity', { only: /^(default|verbose|silent)$/i }],
  ['default', { only: /(?!)/ }],
  ['reject_limit', { only: /(?!)/ }],
]);

function invalid(message: string): VarveError {
  return new VarveError(sqlState.invalid_parameter_value, message);
}

function textOf(option: Option | undefined, absent: string): string {
  if (!option) return absent;
  if (typeof option.value !== 'string')
    throw new VarveError(sqlState.syntax_error, `${option.name} requires a parameter`);
  return option.value;
}

function characterOf(option: Option | undefined, absent: string): string {
  const text = textOf(option, absent);
  if (text.length === 1 && text < '\x80') return text;
  throw new VarveError(sqlState.feature_not_supported, `COPY ${option?.name} must be a single one-byte character`);
}

function flagOf(option: Option | undefined): boolean {
  if (option?.value === undefined) return option !== undefined;
  if (/^(true|on|1|false|off|0)$/i.test(String(option.value))) return /^(true|on|1)$/i.test(String(option.value));
  throw new VarveError(sqlState.syntax_error, `${option.name} requires a Boolean value`);
}

function selectionOf(option: Option | undefined): Selection {
  const value = option ? option.value : [];
  if (value === '*' || typeof value === 'object') return value;
  throw invalid(`argument to option "${option?.name}" must be a list of column names`);
}

function checkUse({ name, value, start: offset }: Option, format: CopyOptions['format'], { direction }: Copy): void {
  const use = uses.get(name);
  const title = `COPY ${name.toUpperCase()}`;
  if (!use) throw new VarveError(sqlState.syntax_error, `option "${name}" not recognized`, { offset });
  if (use.only && !use.only.test(String(value))) throw unsupported(`${title} ${value}`, { offset });
  if (use.formats && !use.formats.includes(format)) {
    if (use.formats.length === 1) throw new VarveError(sqlState.feature_not_supported, `${title} requires CSV mode`);
    throw new VarveError(sqlState.syntax_error, `cannot specify ${name.toUpperCase()} in BINARY mode`);
  }
  if (use.direction && use.direction !== direction) {
    throw invalid(`${title} cannot be used with COPY ${direction.toUpperCase()}`);
  }
}

function checkTogether({ format, delimiter, null: nil, header, quote }: CopyOptions, { direction }: Copy): void {
  if (header && format === 'binary')
    throw new VarveError(sqlState.feature_not_supported, 'cannot specify HEADER in BINARY mode');
  if (header === 'match' && direction === 'to')
    throw new VarveError(sqlState.feature_not_supported, 'cannot use "match" with HEADER in COPY TO');
  if (/[\r\n]/.test(delimiter)) throw invalid('COPY delimiter cannot be newline or carriage return');
  if (/[\r\n]/.test(nil)) throw invalid('COPY null representation cannot use newline or carriage return');
  if (format === 'text' && /[\\.a-z\d]/.test(delimiter)) throw invalid(`COPY delimiter cannot be "${delimiter}"`);
  if (nil.includes(delimiter)) throw invalid('COPY delimiter character must not appear in the NULL specification');
  if (format !== 'csv') return;
  if (delimiter === quote) throw invalid('COPY delimiter and quote must be different');
  if (nil.includes(quote)) throw invalid('CSV quote character must not appear in the NULL specification');
}

export function copyOptions(copy: Copy): CopyOptions {
  if (copy.file) {
    throw unsupported(`COPY ${copy.direction} a ${copy.file.program ? 'program' : 'file'}`, {
      hint: "SQL cannot reach the database's machine. Use STDIN or STDOUT, as psql's \\copy does.",
    });
  }
  const given = new Map<string, Option>();
  for (const option of copy.options) {
    if (given.has(option.name))
      throw new VarveError(sqlState.syntax_error, 'conflicting or redundant options', { offset: option.start });
    given.set(option.name, option);
  }
  const format = textOf(given.get('format'), 'text');
  if (format !== 'text' && format !== 'csv' && format !== 'binary')
    throw invalid(`COPY format "${format}" not recognized`);
  for (const option of copy.options) checkUse(option, format, copy);
  // Rows need no freezing here, but the value must still be a Boolean.
  flagOf(given.get('freeze'));
  const quote = characterOf(given.get('quote'), '"');
  const options: CopyOptions = {
    format,
    delimiter: characterOf(given.get('delimiter'), format === 'csv' ? ',' : '\t'),
    null: textOf(given.get('null'), format === 'csv' ? '' : '\\N'),
    header: /^match$/i.test(String(given.get('header')?.value)) ? 'match' : flagOf(given.get('header')),
    quote,
    escape: characterOf(given.get('escape'), quote),
    forceQuote: selectionOf(given.get('force_quote')),
    forceNotNull: selectionOf(given.get('force_not_null')),
    forceNull: selectionOf(given.get('force_null')),
  };
  checkTogether(options, copy);
  return options;
}

/** For each column, whether it is in the selection. */
export function selected(selection: Selection, columns: readonly { readonly name: string }[]): boolean[] {
  const stranger =
    selection === '*' ? undefined : selection.find((name) => !columns.some((each) => each.name === name));
  if (stranger !== undefined)
    throw new VarveError(sqlState.invalid_column_reference, `column "${stranger}" not referenced by COPY`);
  return columns.map(({ name }) => selection === '*' || selection.includes(name));
}

/** Matches any one of these ASCII characters. */
export function anyOf(characters: string, flags = ''): RegExp {
  const escaped = Array.from(characters, (each) => `\\x${each.charCodeAt(0).toString(16).padStart(2, '0')}`);
  return new RegExp(`[${escaped.join('')}]`, flags);
}

export function badData(message: string, hint?: string): VarveError {
  return new VarveError(sqlState.bad_copy_file_format, message, hint ? { hint } : {});
}
