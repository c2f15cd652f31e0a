/** Reads a table through one of its indexes, and leaves the read constraint for what it traversed. */
import { pauseIsDue, spend } from '../../common/meter.ts';
import type { Row } from '../../level2/row.ts';
import { firstColumnSlot, versionSlot } from '../../level2/row.ts';
import type { InvertedKey } from '../../level3/inverted/inverted-key.ts';
import { searchRows } from '../../level3/inverted/search.ts';
import { finds } from '../../level3/inverted/token-class.ts';
import { isStored, type Tree } from '../../level3/key.ts';
import type { Access, RangeRead } from '../../level3/read-set.ts';
import { tableIn } from '../../level3/state.ts';
import type { Selection } from '../../level3/storage/layered-scan.ts';
import type { Index } from '../../level3/table.ts';
import { variablesOf } from '../bind/analysis.ts';
import type { Variable } from '../bind/expr.ts';
import type { IndexPath, Scan } from '../bind/relation.ts';
import type { Execution } from '../execution.ts';
import { isPointLookup } from '../plan/scan.ts';
import type { Batch } from '../prepared.ts';
import { allOf, cheapestFirst, compileExpression, compileTest } from './expression.ts';
import { compileSearch } from './inverted-scan.ts';
import { readOfKey } from './lookup.ts';
import {
  bytesPerValue,
  type Compiler,
  type Evaluator,
  evaluated,
  noBatch,
  noLayout,
  noRow,
  type Operator,
  type Outer,
  singleOperator,
} from './operator.ts';
import { compileStretches } from './ranges.ts';
import { conditionsDetail, detail, show } from './show.ts';

const wholeTable: IndexPath = { index: 0, equal: [], backward: false, ordered: false };

export function slotsOf(variables: Iterable<Variable>, slots: ReadonlyMap<Variable, number>): number[] {
  return [...variables].flatMap((variable) => slots.get(variable) ?? []);
}

/** Adds to `passed`, and gives the row to go on from after a pause. */
function select(rows: readonly Row[], from: number, test: Evaluator, execution: Execution, passed: Row[]): number {
  for (let i = from; i < rows.length; i++) {
    if (test(rows[i], execution) === true) passed.push(rows[i]);
    if (pauseIsDue()) return i + 1;
  }
  return rows.length;
}

/** Whether no commit can change what it reads. */
function isSettled({ past, pastIsOpen }: Scan): boolean {
  return past !== undefined && !pastIsOpen;
}

export function compileScan(scan: Scan, needs: ReadonlySet<Variable>, outer: Outer, compiler: Compiler): Operator {
  const {
    path = wholeTable,
    filters = [],
    laterFilters = [],
    slots,
    past,
    table: { id },
  } = scan;
  const { widen, indexes } = compiler.tables.of(scan).shape;
  const { key } = indexes[path.index];
  const { search } = path;
  // The planner has chosen it for being one.
  const inverted = search && (indexes[search.index].key as InvertedKey);
  const filtered = slotsOf(variablesOf([...filters, ...laterFilters]), slots);
  const access: Access = {
    table: id,
    key,
    used: new Set([...slotsOf(needs, slots), ...(path.ordered ? key.slots : [])]),
    tested: new Set([...key.slots, ...filtered, ...(inverted?.slots ?? [])]),
  };
  const [usedOfLocked] = outer.skipping ? [...slots.keys()].flatMap((each) => outer.skipping?.get(each) ?? []) : [];
  if (usedOfLocked) for (const slot of [...access.used, ...access.tested]) usedOfLocked.add(slot);
  const unread = usedOfLocked
    ? 'only the rows that are locked'
    : isSettled(scan) && 'none, since the past cannot change';
  const conditions = cheapestFirst(filters);
  const tests = conditions.map((expr) => compileExpression(expr, slots, outer, compiler));
  const [first, later] = [allOf(tests), compileTest(laterFilters, slots, outer, compiler)];
  const test: Evaluator | undefined =
    first && later ? (row, x) => first(row, x) === true && later(row, x) : (first ?? later);
  const describe = (): string[] => describeScan(scan, path, indexes[search?.index ?? path.index], access, unread);
  const treeFor = (execution: Execution): Tree => tableIn(past ?? execution.snapshot, id).trees[path.index];
  const filterFor = (execution: Execution): RangeRead['filter'] => {
    const then = test && execution.copyForValidation();
    // Others' rows lack the columns that this transaction has added.
    return then && ((row) => test(widen ? widen(row) : row, then) === true);
  };

  if (isPointLookup(indexes[path.index], path)) {
    const evaluators = path.equal.map(({ expr }) => compiler.expression(expr, noLayout, outer));
    const single = (execution: Execution): Row | undefined => {
      const values = evaluated(evaluators, noRow, execution);
      if (values.includes(null)) return undefined;
      if (!unread) execution.txn.writeSet.reads?.addRange(access, readOfKey(values, filterFor(execution)));
      const stored = key.first(treeFor(execution), values);
      const row = stored && widen ? widen(stored) : stored;
      return row && (!test || test(row, execution) === true) ? row : undefined;
    };
    return singleOperator(slots, single, describe);
  }

  const stretchesFor = compileStretches(path, key, (expr) => compiler.expression(expr, noLayout, outer));
  const maskOf = (...lists: Iterable<number>[]): boolean[] => {
    const wanted = new Set(lists.flatMap((list) => [...list]));
    return Array.from({ length: Math.max(firstColumnSlot - 1, ...wanted) + 1 }, (_, slot) => wanted.has(slot));
  };
  const columns = { tested: maskOf(filtered), used: maskOf(access.used), all: maskOf(access.used, access.tested) };
  const edge = path.backward ? 'low' : 'high';
  const testedSlots = conditions.map((expr) => slotsOf(variablesOf([expr]), slots));
  const selectionFor = (execution: Execution, wanted: readonly boolean[]): Selection => ({
    columns: wanted,
    blank: widen ? widen([]) : new Array(scan.table.width).fill(null),
    conditions: tests.map((each, i) => ({ slots: testedSlots[i], passes: (row) => each(row, execution) === true })),
  });

  const searchFor =
    inverted && compileSearch(search.conditions, inverted, (expr) => compiler.expression(expr, noLayout, outer));
  const isRetested = search?.conditions.every(({ condition }) => filters.includes(condition));

  /** The rows that an inverted index finds. Where a commit cannot test the conditions again, it tests the tokens. */
  function searched(execution: Execution, read: { filter: RangeRead['filter'] }): Iterable<Batch> | undefined {
    if (!searchFor) return undefined;
    const [sought, { filter }] = [searchFor(execution), read];
    if (!isRetested) read.filter = (row) => finds(sought, inverted.tokensOf(row)) && (!filter || filter(row));
    return searchRows(sought, tableIn(past ?? execution.snapshot, id), search.index);
  }

  function* open(execution: Execution, demand: number): Generator<Batch> {
    const tree = treeFor(execution);
    const reads = unread ? undefined : execution.txn.writeSet.reads;
    const stretches = stretchesFor(execution);
    const filter = reads && filterFor(execution);
    let given = 0;
    for (const stretch of stretches) {
      const read: RangeRead = { low: stretch.low, high: stretch.high, filter };
      reads?.addRange(access, read);
      const found = searched(execution, read);
      if (!found && demand === Infinity && isStored(tree)) {
        const passes = (row: Row): boolean => test?.(widen ? widen(row) : row, execution) === true;
        const selection = {
          ...selectionFor(execution, columns.used),
          filter: test && { columns: columns.tested, passes },
        };
        for (const rows of tree.range(stretch.low, stretch.high, path.backward, selection)) {
          execution.checkInterrupts();
          if (widen) spend(bytesPerValue * scan.table.width * rows.length);
          yield widen ? rows.map(widen) : rows;
        }
        continue;
      }
      const leaves =
        found ??
        (isStored(tree)
          ? tree.range(stretch.low, stretch.high, path.backward, selectionFor(execution, columns.all))
          : key.range(tree, stretch.low, stretch.high, path.backward));
      for (const leaf of leaves) {
        execution.checkInterrupts();
        if (widen) spend(bytesPerValue * scan.table.width * leaf.length);
        const rows = widen ? leaf.map(widen) : leaf;
        let batch: Row[] = [];
        if (demand === Infinity || (given >= demand && !reads)) {
          for (let next = 0; test && next < rows.length; ) {
            next = select(rows, next, test, execution, batch);
            if (next < rows.length) yield noBatch;
          }
          yield test ? batch : rows;
          continue;
        }
        // While the taker may stop, the read ends at the last row that it was given.
        for (const row of rows) {
          if (pauseIsDue()) yield noBatch;
          if (test && test(row, execution) !== true) continue;
          batch.push(row);
          if (++given < demand) continue;
          if (reads) read[edge] = { values: key.valuesOf(row), after: !path.backward };
          yield batch;
          read[edge] = stretch[edge];
          batch = [];
        }
        yield batch;
      }
    }
  }
  return { layout: slots, open, describe };
}

function describeScan(
  scan: Scan,
  path: IndexPath,
  { definition }: Index,
  access: Access,
  unread: string | false,
): string[] {
  const { table, alias } = scan;
  const filters = [...(scan.filters ?? []), ...(scan.laterFilters ?? [])];
  const names = (slots: Iterable<number>): string[] =>
    [...slots].flatMap((slot) =>
      slot === versionSlot
        ? '_version'
        : slot < firstColumnSlot
          ? []
          : (table.columns.find((each) => each.slot === slot)?.name ?? []),
    );
  const keys = definition?.keys.map((key) => key.expression?.text ?? names([key.slot ?? 0])[0]) ?? ['_id'];
  const next = keys[path.equal.length];
  const bounds = [
    ...path.equal.map(
      ({ expr, match }, i) =>
        `${keys[i]} ${match === 'null' ? 'IS NULL' : match === 'any' ? `= ANY (${show(expr)})` : `= ${show(expr)}`}`,
    ),
    ...(path.least ? [`${next} >${path.least.inclusive ? '=' : ''} ${show(path.least.expr)}`] : []),
    ...(path.greatest ? [`${next} <${path.greatest.inclusive ? '=' : ''} ${show(path.greatest.expr)}`] : []),
  ];
  const searched = path.search?.conditions.map(({ condition }) => show(condition)) ?? [];
  const indexed = path.search || bounds.length > 0 || path.ordered || path.index > 0;
  const how = indexed
    ? `${path.search ? 'Inverted ' : ''}Index Scan${path.backward ? ' Backward' : ''} using ${definition?.name ?? 'ctid'}`
    : 'Seq Scan';
  const selection = [...new Set([...bounds, ...searched, ...filters.map(show)])];
  const used = names(access.used);
  const what = used.length > 0 ? `${used.join(', ')} of` : 'the existence of';
  const constraint = unread || `${what} ${selection.length > 0 ? `rows where ${selection.join(' AND ')}` : 'all rows'}`;
  return [
    `${how} on ${table.name}${alias === table.name ? '' : ` ${alias}`}`,
    ...detail('Index Cond', [...bounds, ...searched], ' AND '),
    ...conditionsDetail('Filter', filters),
    `Read Constraint: ${constraint}`,
  ];
}
