/** Turns a condition on `ctid` into one on the key that the table is kept by, with the read constraint of that key. */
import { spend } from '../../common/meter.ts';
import { arrayOf } from '../../common/types/array.ts';
import { SqlArray } from '../../common/values/sql-array.ts';
import type { Value } from '../../common/values/value.ts';
import { type Row, rowId } from '../../level2/row.ts';
import { indexEnd, indexStart } from '../../level3/key.ts';
import { tableIn } from '../../level3/state.ts';
import type { Index } from '../../level3/table.ts';
import { ctidOf, hintedKey, idOf } from '../bind/ctid.ts';
import { call, contains, type Expr } from '../bind/expr.ts';
import type { Scan } from '../bind/relation.ts';
import type { Execution } from '../execution.ts';
import type { IndexMatch } from './index-match.ts';
import { restrictionsBy } from './restriction.ts';

type Locator = (tid: number, execution: Execution) => readonly Value[] | undefined;

const bytesPerEntry = 64;

/** Goes through the table, once for each statement. An id that is not there is a read of there being no such row. */
function searcher({ table: { id: table }, past }: Scan): (id: number, execution: Execution) => Row | undefined {
  const searches = new WeakMap<Execution, { rows: Map<number, Row>; missing: Set<number> }>();
  return (id, execution) => {
    const { rows, key } = tableIn(past ?? execution.snapshot, table);
    const search = searches.get(execution) ?? { rows: new Map<number, Row>(), missing: new Set<number>() };
    if (!searches.has(execution)) {
      searches.set(execution, search);
      for (const row of rows) {
        spend(bytesPerEntry);
        search.rows.set(rowId(row), row);
      }
      const access = { table, key, used: new Set<number>(), tested: new Set(key.slots) };
      const filter = (row: Row): boolean => search.missing.has(rowId(row));
      execution.txn.writeSet.reads?.addRange(access, { low: indexStart, high: indexEnd, filter });
    }
    const row = search.rows.get(id);
    if (!row) search.missing.add(id);
    return row;
  };
}

function locator(scan: Scan, { definition, key }: Index): Locator {
  if (!definition) return (tid) => [idOf(tid)];
  const search = searcher(scan);
  return (tid, execution) => {
    const id = idOf(tid);
    const hinted = hintedKey(definition, id);
    const found = hinted && key.find(tableIn(scan.past ?? execution.snapshot, scan.table.id).rows, hinted);
    const row = found && rowId(found) === id ? found : search(id, execution);
    return row && key.valuesOf(row);
  };
}

function isCtid(expr: Expr): boolean {
  return expr.kind === 'call' && expr.name === 'ctid';
}

/** `index` is the one that holds the table's rows. */
export function matchCtid(index: Index, scan: Scan, conditions: readonly Expr[]): IndexMatch | undefined {
  const naming = conditions.filter((condition) => contains(condition, isCtid));
  if (naming.length === 0) return undefined;
  const ctid = ctidOf(scan.slots, index.definition);
  const restrictions = naming.flatMap((condition) => restrictionsBy(condition, ctid, scan));
  const [found] = ['=', 'any'].flatMap((wanted) => restrictions.filter(({ operator }) => operator === wanted));
  if (!found) return undefined;
  const locate = locator(scan, index);
  const types = ctid.args.slice(index.definition ? 1 : 0).map(({ type }) => type);
  const traits = { volatility: 'reading' } as const;
  // A list can fix only the first part of a key.
  const match = { met: found.meets && types.length === 1 ? [found.meets] : [], backward: false, ordered: false };
  if (found.operator === '=') {
    const part = (i: number): Expr =>
      call('key_of', types[i], [found.value], (tid: number, at: Execution) => locate(tid, at)?.[i] ?? null, traits);
    return { ...match, equal: types.map((_, i) => ({ expr: part(i), match: 'value' })) };
  }
  const firstParts = ({ elements }: SqlArray, at: Execution): Value =>
    new SqlArray(elements.map((tid) => (tid === null ? null : (locate(Number(tid), at)?.[0] ?? null))));
  const expr = call('keys_of', arrayOf(types[0]), [found.value], firstParts, traits);
  return { ...match, equal: [{ expr, match: 'any' }] };
}
