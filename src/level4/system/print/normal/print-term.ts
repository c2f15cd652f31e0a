/** Prints the typed tree of an expression. An implicit cast is shown where it might decide which function is meant. */

import { boolType } from '../../../../common/types/boolean.ts';
import { int4Type } from '../../../../common/types/integer.ts';
import { numericType } from '../../../../common/types/numeric.ts';
import { noTypmod } from '../../../../common/types/sql-type.ts';
import { typeName } from '../../../bind/object-names.ts';
import { isUnknown } from '../../../functions/common-type.ts';
import { jsonClausesText } from '../../../functions/json/constructors.ts';
import { plainLiteral, quoteIdentifier } from '../../../syntax/quote.ts';
import { halfStep, type Printer } from './page.ts';
import { isFunction, standsBare } from './parentheses.ts';
import type {
  CallTerm,
  CaseTerm,
  CastTerm,
  ColumnTerm,
  Literal,
  SortTerm,
  SubqueryTerm,
  Term,
  WindowTree,
} from './tree.ts';
import { sameTree } from './tree.ts';

function printLabel({ page, at }: Printer, { type, typmod = noTypmod }: Term): void {
  page.write(`::${typeName({ oid: type.oid, typmod }, at)}`);
}

/** How it is written, if that reads back with its type. */
function bareLiteral({ type, text }: Literal): string | undefined {
  if (text === null) return undefined;
  if (type === boolType) return text === 't' ? 'true' : 'false';
  if (type === int4Type) return text.startsWith('-') ? undefined : text;
  if (type === numericType) return /^\d+\./.test(text) ? text : undefined;
  return isUnknown(type) ? plainLiteral(text) : undefined;
}

function printLiteral(p: Printer, term: Literal, label?: boolean): void {
  const bare = bareLiteral(term);
  p.page.write(bare ?? (term.text === null ? 'NULL' : plainLiteral(term.text)));
  if (label ?? bare === undefined) printLabel(p, term);
}

export function columnName({ names }: Printer, { column }: ColumnTerm): string | undefined {
  return column && (names.get(column) ?? column.name);
}

function printColumn(p: Printer, term: ColumnTerm): void {
  const [range, name] = [p.names.get(term.range), columnName(p, term)];
  if (range !== undefined && (p.qualifies || name === undefined)) p.page.write(`${quoteIdentifier(range)}.`);
  p.page.write(name === undefined ? '*' : quoteIdentifier(name));
}

/** For a place where `t.*` would be taken for all the columns of `t`. */
export function printListed(p: Printer, term: Term, showsCast = true): void {
  printTerm(p, term, showsCast);
  if (term.kind === 'column' && !term.column) printLabel(p, term);
}

function printOperand(p: Printer, term: Term, parent: Term, showsCast: boolean): void {
  p.page.enclose(p.pretty && !standsBare(term, parent), () => printTerm(p, term, showsCast));
}

function printList(p: Printer, terms: readonly Term[]): void {
  p.page.list(terms, (term) => printTerm(p, term, true));
}

function printCast(p: Printer, term: CastTerm, showsCast: boolean): void {
  const [operand] = term.args;
  if (term.implicit && !showsCast) {
    if (term.method === 'domain') printTerm(p, operand, false);
    else printOperand(p, operand, term, false);
    return;
  }
  if (operand.kind === 'literal' && operand.type.oid === term.type.oid && (operand.typmod ?? noTypmod) === noTypmod) {
    printLiteral(p, operand, false);
  } else p.page.enclose(!p.pretty, () => printOperand(p, operand, term, false));
  printLabel(p, term);
}

function printCase(p: Printer, { args: [operand], branches, otherwise }: CaseTerm): void {
  const { page } = p;
  const startLine = (word: string): void => {
    if (!p.flat) page.newLine(page.indent);
    page.write(p.flat && word !== 'CASE' ? ` ${word}` : word);
  };
  startLine('CASE');
  page.indent += halfStep;
  if (operand) {
    page.write(' ');
    printTerm(p, operand, true);
  }
  for (const { when, result } of branches) {
    startLine('WHEN ');
    printTerm(p, when, false);
    page.write(' THEN ');
    printTerm(p, result, true);
  }
  startLine('ELSE ');
  printTerm(p, otherwise, true);
  page.indent -= halfStep;
  startLine('END');
}

function printSubquery(p: Printer, term: SubqueryTerm): void {
  const { page } = p;
  const { form, operator, query, args } = term;
  page.write(form === 'array' ? 'ARRAY(' : '(');
  if (args.length === 1) printOperand(p, args[0], term, true);
  else page.enclose(args.length > 1, () => printList(p, args));
  if (form === 'exists') page.write('EXISTS ');
  else if (form === 'any' && operator === '=') page.write(' IN ');
  else if (operator) page.write(` ${operator} ${form === 'row' ? '' : `${form.toUpperCase()} `}`);
  page.enclose(form !== 'scalar' && form !== 'array', () => p.subquery(p, query));
  page.write(')');
}

/** A bare number would be taken for the place of an output, and a call might be taken for ROLLUP or CUBE. */
export function printKey(p: Printer, term: Term): void {
  if (term.kind === 'literal') printLiteral(p, term, true);
  else if (term.kind !== 'column') p.page.enclose(p.pretty || isFunction(term), () => printTerm(p, term, true));
  else {
    const clashes = p.outputs?.some((each) => each.name === columnName(p, term) && !sameTree(each.term, term));
    printColumn(clashes ? { ...p, qualifies: true } : p, term);
  }
}

export function printOrder(p: Printer, keys: readonly SortTerm[], print = (term: Term) => printKey(p, term)): void {
  p.page.list(keys, ({ term, descending, nullsFirst }) => {
    print(term);
    if (descending) p.page.write(' DESC');
    if (nullsFirst !== descending) p.page.write(nullsFirst ? ' NULLS FIRST' : ' NULLS LAST');
  });
}

/** `currentRow` is CURRENT ROW. */
function spelled(word: string): string {
  return word.replace(/[A-Z]/g, ' $&').toUpperCase();
}

export function printWindow(p: Printer, { base, partitionBy, orderBy, frame }: WindowTree): void {
  const { page } = p;
  let gap = '';
  const begin = (words: string): void => {
    page.write(gap + words);
    gap = ' ';
  };
  page.write('(');
  if (base !== undefined) begin(quoteIdentifier(base));
  if (partitionBy.length > 0) begin('PARTITION BY ');
  page.list(partitionBy, (term) => printKey(p, term));
  if (orderBy.length > 0) begin('ORDER BY ');
  printOrder(p, orderBy);
  if (frame) begin(`${spelled(frame.unit)} ${frame.edges.length > 1 ? 'BETWEEN ' : ''}`);
  page.list(
    frame?.edges ?? [],
    ({ kind, offset }) => {
      if (offset) printTerm(p, offset, false);
      page.write((offset ? ' ' : '') + spelled(kind));
    },
    ' AND ',
  );
  page.write(frame?.exclude ? ` EXCLUDE ${spelled(frame.exclude)})` : ')');
}

/** The text of a call in the standard's syntax. A number is the argument of that place. */
function standardForm({ name, args }: CallTerm): (string | number)[] {
  const word = (i: number): string => (args[i].kind === 'literal' ? `${args[i].text}` : '');
  const optional = (before: string, i: number): (string | number)[] => (i < args.length ? [before, i] : []);
  switch (name) {
    case 'timezone':
      return args.length === 1 ? ['(', 0, ' AT LOCAL)'] : ['(', 1, ' AT TIME ZONE ', 0, ')'];
    case 'overlaps':
      return ['((', 0, ', ', 1, ') OVERLAPS (', 2, ', ', 3, '))'];
    case 'extract':
      return [`EXTRACT(${/^\w+$/.test(word(0)) ? word(0) : plainLiteral(word(0))} FROM `, 1, ')'];
    case 'normalize':
      return ['NORMALIZE(', 0, args.length > 1 ? `, ${word(1)})` : ')'];
    case 'position':
      return ['POSITION((', 1, ') IN (', 0, '))'];
    case 'overlay':
      return ['OVERLAY(', 0, ' PLACING ', 1, ' FROM ', 2, ...optional(' FOR ', 3), ')'];
    case 'substring':
      if (args[1].type.category === 'S') return ['SUBSTRING(', 0, ' SIMILAR ', 1, ' ESCAPE ', 2, ')'];
      return ['SUBSTRING(', 0, ' FROM ', 1, ...optional(' FOR ', 2), ')'];
    default: {
      const side = name === 'btrim' ? 'BOTH' : name === 'ltrim' ? 'LEADING' : 'TRAILING';
      return [`TRIM(${side}`, ...optional(' ', 1), ' FROM ', 0, ')'];
    }
  }
}

function printStandardCall(p: Printer, term: CallTerm): void {
  for (const part of standardForm(term)) {
    if (typeof part === 'string') p.page.write(part);
    else if (term.name === 'timezone') printOperand(p, term.args[part], term, false);
    else printTerm(p, term.args[part], false);
  }
}

function printCall(p: Printer, term: CallTerm): void {
  const { page } = p;
  const { args, argumentNames = [], orderBy, withinGroup, filter, over } = term;
  page.write(`${term.name}(${term.distinct ? 'DISTINCT ' : ''}${term.star ? '*' : ''}`);
  const paired = term.json?.isObject;
  page.list(
    args,
    (arg, i) => {
      if (paired && i > 0) page.write(i % 2 === 0 ? ', ' : ' : ');
      const name = argumentNames[i - args.length + argumentNames.length];
      if (term.variadic && i === args.length - 1) page.write('VARIADIC ');
      if (name !== undefined) page.write(`${quoteIdentifier(name)} => `);
      printTerm(p, arg, true);
    },
    paired ? '' : ', ',
  );
  if (orderBy ?? withinGroup) page.write(withinGroup ? ') WITHIN GROUP (ORDER BY ' : ' ORDER BY ');
  printOrder(p, orderBy ?? withinGroup ?? []);
  if (term.json) {
    const returning = typeName({ oid: term.type.oid, typmod: term.typmod ?? noTypmod }, p.at);
    page.write(`${jsonClausesText(term.json)} RETURNING ${returning}`);
  }
  if (filter) {
    page.write(') FILTER (WHERE ');
    printTerm(p, filter, false);
  }
  page.write(over === undefined ? ')' : ') OVER ');
  if (typeof over === 'string') page.write(quoteIdentifier(over));
  else if (over) printWindow(p, over);
}

function printOperation(p: Printer, term: Term, showsCast: boolean): void {
  const { page } = p;
  const { kind, args } = term;
  const text = 'text' in term ? term.text : kind.toUpperCase();
  const isLogical = kind === 'and' || kind === 'or' || kind === 'not';
  const shows = kind === 'collate' ? showsCast : !isLogical && (kind !== 'test' || text?.endsWith('NULL') === true);
  const operand = (arg: Term): void => printOperand(p, arg, term, shows);
  if (kind === 'test' || kind === 'collate') {
    operand(args[0]);
    page.write(kind === 'test' ? ` ${text}` : ` COLLATE ${text}`);
  } else if (kind === 'quantified') {
    operand(args[0]);
    page.write(` ${text} (`);
    operand(args[1]);
    // Without the cast, the subquery would be taken for the rows of ANY.
    if (args[1].kind === 'subquery' && args[1].form === 'scalar') printLabel(p, args[1]);
    page.write(')');
  } else {
    if (args.length === 1) page.write(`${text} `);
    page.list(args, operand, ` ${text} `);
  }
}

/** `showsCast`: whether to print an implicit cast at the top. */
export function printTerm(p: Printer, term: Term, showsCast: boolean): void {
  const { page } = p;
  const [first] = term.args;
  switch (term.kind) {
    case 'literal':
      printLiteral(p, term);
      break;
    case 'column':
      printColumn(p, term);
      break;
    case 'keyword':
      page.write(term.text);
      break;
    case 'cast':
      printCast(p, term, showsCast);
      break;
    case 'call':
      (term.form === 'standard' ? printStandardCall : printCall)(p, term);
      break;
    case 'case':
      printCase(p, term);
      break;
    case 'subquery':
      printSubquery(p, term);
      break;
    case 'array':
      page.write('ARRAY[');
      printList(p, term.args);
      page.write(']');
      if (!first) printLabel(p, term);
      break;
    case 'row':
      page.write('ROW(');
      page.list(term.args, (field) => printListed(p, field));
      page.write(')');
      if (term.cast) printLabel(p, term);
      break;
    case 'rows':
      page.enclose(true, () => page.list(term.args, (row) => printTerm(p, row, true), ` ${term.text} `));
      break;
    case 'field':
      page.enclose(first.kind !== 'subscript' && first.kind !== 'field', () => printTerm(p, first, true));
      page.write(`.${term.text}`);
      break;
    case 'subscript':
      page.enclose(first.kind !== 'column' && first.kind !== 'field', () => printTerm(p, first, showsCast));
      for (const { slice, lower, upper } of term.subscripts) {
        page.write('[');
        page.list(slice ? [lower, upper] : [upper], (bound) => bound && printTerm(p, bound, false), ':');
        page.write(']');
      }
      break;
    default:
      page.enclose(!p.pretty, () => printOperation(p, term, showsCast));
      break;
  }
}
