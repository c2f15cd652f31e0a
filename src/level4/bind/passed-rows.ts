import type { Value } from '../../common/values/value.ts';
import type { Row } from '../../level2/row.ts';
import { type Expr, newVariable, read } from './expr.ts';
import type { FromTree } from './table-source.ts';

/** A table that a routine hands to its statements. See `External.table`. */
export function bindPassedRows(rows: Expr, name: string): FromTree {
  const columns = (rows.type.fields ?? []).map((field) => newVariable(field.name, field));
  const produce = ([list]: readonly Value[]): readonly Row[] => list as readonly Row[];
  const named = columns.map((variable) => ({ name: variable.name, expr: read(variable) }));
  return {
    relation: { kind: 'generated', label: name, columns, args: [rows], volatility: 'reading', estimate: 100, produce },
    ranges: [{ name, columns: named, rowType: rows.type }],
  };
}
