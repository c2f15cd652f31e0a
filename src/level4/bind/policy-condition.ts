/** Binds one stored condition of a policy, over a row of its table. */
import type { Source, TableDefinition } from '../../level2/definitions.ts';
import { parseExpression } from '../syntax/parse.ts';
import type { Binder } from './binder.ts';
import { asCondition } from './coerce.ts';
import { constant, type Expr, newVariable, read } from './expr.ts';
import type { Name } from './names.ts';
import { withCatalog } from './object-types.ts';
import { type Clause, type Range, Scope } from './scope.ts';

export const policyClause: Clause = { name: 'policy expressions' };

/** The name by which a condition knows its table. */
export function tableNameIn({ uses: [{ written }] }: Pick<Source, 'uses'>): Name {
  return { schema: written[0], name: written[1] };
}

/**
 * The table as a condition sees it: today's columns, by the names that they had. Naming one takes no right. `valueAt`
 * gives a column's value, if the row has one.
 */
export function policyRange(
  binder: Binder,
  table: TableDefinition,
  name: Name,
  valueAt?: (slot: number) => Expr | undefined,
): Range {
  const { names } = binder;
  const named = names.use(table, name);
  const known = new Map(names.columnsOf(table, name).map((each) => [each.column, each.name]));
  const taken = new Set(known.values());
  const columns = table.columns.map((column) => {
    const field = names.fieldOf(column);
    const [type, { typmod }] = [withCatalog(field.type, binder), field];
    const value = valueAt
      ? (valueAt(column.slot) ?? constant(type, null))
      : read(newVariable(field.name, { type, typmod }));
    const own = known.get(column) ?? (taken.has(column.name) ? `#${column.slot}` : column.name);
    return { name: own, expr: { ...value, type, typmod }, slot: column.slot, named };
  });
  return { name: name.name, columns, rowType: names.catalog.type(table.id) };
}

export function bindPolicyCondition(
  binder: Binder,
  table: TableDefinition,
  source: Source,
  valueAt?: (slot: number) => Expr | undefined,
): Expr {
  const inner = binder.stored(source);
  const ranges = [policyRange(inner, table, tableNameIn(source), valueAt)];
  const expr = inner.expression(parseExpression(source.text), new Scope(inner, { ranges, clause: policyClause }));
  return asCondition(inner, expr, 'POLICY');
}
