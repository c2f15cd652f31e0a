/** Where a query of the catalog has a quoted number that can be a parameter, as in `WHERE c.oid = '16384'`. */

import { isSystemName } from '../level4/bind/names.ts';
import type { Expression } from '../level4/syntax/tree/expression.ts';
import type { TableReference } from '../level4/syntax/tree/query.ts';
import type { Statement } from '../level4/syntax/tree/statement.ts';
import { walk } from '../level4/syntax/walk.ts';
import { library } from '../level4/system/library.ts';

function tablesIn(node: unknown): TableReference[] {
  if (typeof node !== 'object' || node === null) return [];
  return 'kind' in node && node.kind === 'table' ? [node as TableReference] : Object.values(node).flatMap(tablesIn);
}

/** Such a query meets no type, operator or index that a user has made. */
export function readsOnlyCatalog(statement: Statement): boolean {
  const tables = statement.kind === 'select' || statement.kind === 'setOperation' ? tablesIn(statement) : [];
  return (
    !('with' in statement && statement.with) &&
    tables.length > 0 &&
    tables.every(({ name }) => name.schema === 'pg_catalog')
  );
}

const isOidType = ({ name }: { readonly name: string }): boolean => name === 'oid' || name === 'regclass';

/** The operands whose type the node settles, whether they are literals or parameters. */
function typedBy(node: Expression): readonly Expression[] {
  switch (node.kind) {
    case 'operator':
      return node.operator === '=' && node.left?.kind === 'column' ? [node.right] : [];
    case 'cast':
      return isSystemName(node.type) && isOidType(node.type) ? [node.operand] : [];
    case 'call': {
      const [only, another] = node.name.schema === 'pg_catalog' ? library.functions(node.name.name) : [];
      return only && !another && only.params.every(isOidType) ? node.args : [];
    }
    case 'quantifiedQuery':
      return oidPlacesIn(node.query, true);
    default:
      return [];
  }
}

/** A result column of the statement itself stays as it is, and so does one that another clause might repeat. */
export function oidPlacesIn(query: Statement, nested = false): Expression[] {
  if (query.kind === 'setOperation') return [query.left, query.right].flatMap((each) => oidPlacesIn(each, nested));
  const roots = query.kind === 'values' && nested ? query.rows.flat() : [];
  if (query.kind === 'select') {
    if (query.where) roots.push(query.where);
    if (nested && query.groupBy.length === 0 && !query.distinct && !query.distinctOn)
      roots.push(...query.targets.map(({ expression }) => expression));
  }
  const places: Expression[] = [];
  for (const root of roots) walk(root, (node) => places.push(...typedBy(node)));
  return places;
}
