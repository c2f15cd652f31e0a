/** COPY. The data that follows it in a script is no concern of the parser's. */
import type { Parser } from '../parser.ts';
import type { Option } from '../tree/name.ts';
import type { Copy } from '../tree/session.ts';
import { parseName, parseOptionalColumnList, parseQualifiedName } from './name.ts';
import { parseCommandOptions, parseString } from './option.ts';
import { parseClause } from './subquery.ts';

export function parseCopy(p: Parser): Copy {
  const { start } = p.advance();
  const options = p.at('binary') ? [parseOldOption(p)] : [];
  const subject: Copy['subject'] = p.at('(')
    ? { kind: 'query', statement: p.parenthesized(() => p.queryOrWrite()) }
    : { kind: 'table', name: parseQualifiedName(p), columns: parseOptionalColumnList(p) };
  const direction = subject.kind === 'table' ? p.expectOneOf('from', 'to') : p.expectOneOf('to');
  const file = p.acceptOneOf('stdin', 'stdout') ? undefined : { program: p.accept('program'), path: parseString(p) };
  if (p.accept('using') || p.at('delimiters')) options.push(parseOldOption(p));
  p.accept('with');
  const listed = p.at('(') ? parseCommandOptions(p) : parseOldOptions(p);
  const where = direction === 'from' ? parseClause(p, 'where') : undefined;
  return { kind: 'copy', direction, subject, file, options: options.concat(listed), where, start, end: p.end };
}

function parseOldOptions(p: Parser): Option[] {
  const options: Option[] = [];
  while (!p.atStatementEnd() && !p.at('where')) options.push(parseOldOption(p));
  return options;
}

function parseOldOption(p: Parser): Option {
  const start = p.start;
  const format = p.acceptOneOf('binary', 'csv', 'json');
  if (format) return { name: 'format', value: format, start, end: p.end };
  const flag = p.acceptOneOf('header', 'freeze');
  if (flag) return { name: flag, start, end: p.end };
  const force = p.acceptPhrase('force quote', 'force not null', 'force null');
  if (force) {
    const value = p.acceptOneOf('*') ?? p.list(parseName);
    return { name: force.replaceAll(' ', '_'), value, start, end: p.end };
  }
  const name = p.accept('delimiters') ? 'delimiter' : p.expectOneOf('delimiter', 'null', 'quote', 'escape', 'encoding');
  p.accept('as');
  return { name, value: parseString(p), start, end: p.end };
}
