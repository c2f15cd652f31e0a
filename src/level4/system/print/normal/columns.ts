/** The typed trees of columns, whole rows, fields and stars. */
import { recordType } from '../../../../common/types/record.ts';
import { rangeMeant } from '../../../bind/containers.ts';
import type { Range, ScopeColumn } from '../../../bind/scope.ts';
import { tableNamed } from '../../../bind/system-columns.ts';
import { quoteIdentifier } from '../../../syntax/quote.ts';
import type { ColumnReference, FieldSelection, Star } from '../../../syntax/tree/expression.ts';
import { type Analysis, NoNormalForm, traced } from './analysis.ts';
import type { Output, RangeEntry, Term } from './tree.ts';

function columnTerm(analysis: Analysis, bound: ScopeColumn): Term {
  let column = traced(analysis.columns, bound);
  while (column.same && column.range.alias === undefined) column = column.same;
  analysis.mentions.push(column.range);
  const { type, typmod } = bound.expr;
  return { kind: 'column', type, typmod, range: column.range, column, args: [] };
}

function mentioned(analysis: Analysis, range: Range | undefined): RangeEntry {
  const entry = traced(analysis.ranges, range?.columns);
  analysis.mentions.push(entry);
  return entry;
}

function wholeRow(analysis: Analysis, range: Range | undefined): Term {
  if (range?.scalar) return columnTerm(analysis, range.columns[0]);
  const entry = mentioned(analysis, range);
  // The row has the columns that its table had when the text was stored, and `t.*` would mean today's.
  const isOfTable = entry.source.kind === 'relation' && entry.source.qualified !== undefined;
  if (isOfTable && !range?.rowType && range?.columns.some(({ slot }) => slot !== undefined)) throw new NoNormalForm();
  return { kind: 'column', type: range?.rowType ?? recordType, range: entry, args: [] };
}

export function referenceTerm(analysis: Analysis, node: ColumnReference): Term {
  const scope = traced(analysis.trace.scopes, node);
  const column = scope.column(node);
  if (column) return columnTerm(analysis, column);
  const whole = node.qualifiers.length === 0 ? scope.range(node.name, node) : undefined;
  if (whole) return wholeRow(analysis, whole);
  const range = mentioned(analysis, tableNamed(node, scope));
  const { type } = traced(analysis.trace.expressions, node);
  return { kind: 'column', type, range, column: { range, name: node.name }, args: [] };
}

function fieldOf(row: Term, name: string): Term {
  const field = row.type.fields?.find((each) => each.name === name);
  if (!field) throw new NoNormalForm();
  return { kind: 'field', type: field.type, typmod: field.typmod, text: quoteIdentifier(name), args: [row] };
}

function outputsOf(analysis: Analysis, range: Range): Output[] {
  return range.columns.flatMap((each) => (each.hidden ? [] : { name: each.name, term: columnTerm(analysis, each) }));
}

export function fieldTerm(analysis: Analysis, node: FieldSelection): Term {
  const range = rangeMeant(node.operand, traced(analysis.trace.scopes, node));
  const column = range?.columns.find(({ name }) => name === node.name);
  return column ? columnTerm(analysis, column) : fieldOf(analysis.term(node.operand), node.name);
}

/** Where a star stands for several values. */
export function starOutputs(analysis: Analysis, star: Star): Output[] {
  const scope = traced(analysis.trace.scopes, star);
  const range = rangeMeant(star.operand ?? star, scope);
  if (range) return outputsOf(analysis, range);
  if (star.operand) {
    const row = analysis.term(star.operand);
    return (row.type.fields ?? []).map(({ name }) => ({ name, term: fieldOf(row, name) }));
  }
  const qualifier = star.qualifiers.at(-1);
  const ranges =
    qualifier === undefined ? scope.ranges.filter((each) => !each.qualifiedOnly) : [scope.range(qualifier, star)];
  return ranges.flatMap((each) => (each ? outputsOf(analysis, each) : []));
}

/** Where a star is one value. */
export function starTerm(analysis: Analysis, star: Star): Term {
  if (star.operand) throw new NoNormalForm();
  return wholeRow(analysis, traced(analysis.trace.scopes, star).range(star.qualifiers.at(-1) ?? '', star));
}
