/**
 * Groups rows in a hash table, or in one for each grouping set, and runs the aggregates over each group. Once a table
 * has filled its allowance, the rows of further groups go to disk, and are grouped afterwards a part at a time.
 */

import { pauseIsDue, reserveEntry, spend } from '../../common/meter.ts';
import type { HashKey } from '../../common/types/sql-type.ts';
import type { Value } from '../../common/values/value.ts';
import type { Row } from '../../level2/row.ts';
import { anatomy, isVolatile, variablesOf } from '../bind/analysis.ts';
import { read, type Variable } from '../bind/expr.ts';
import type { Aggregate, AggregateCall } from '../bind/relation.ts';
import type { Execution } from '../execution.ts';
import type { Accumulator } from '../functions/builtin.ts';
import type { Batch } from '../prepared.ts';
import { BufferedFolder } from './buffered-aggregate.ts';
import { type Hasher, hasher } from './hash.ts';
import {
  batchSize,
  type Compiler,
  type Evaluator,
  evaluated,
  type Layout,
  layoutOf,
  noBatch,
  noRow,
  type Operator,
  type Outer,
} from './operator.ts';
import { detail, show } from './show.ts';
import { Allowance, deepestSplit, Partitions } from './spill.ts';

/** One aggregate, compiled. `S` is its state for one group. */
export interface Folder<S = unknown> {
  start(execution: Execution): S;
  add(state: S, row: Row, execution: Execution): void;
  /** False if the row cannot be taken back. The state is then of no use. */
  remove(state: S, row: Row, execution: Execution): boolean;
  result(state: S, execution: Execution): Value;
  /** Present if `result` goes through the rows: the same, with pauses. */
  resultInSteps?(state: S, execution: Execution): Generator<Batch, Value>;
}

const nothing: Evaluator = () => null;

export function compileFolder(call: AggregateCall, layout: Layout, outer: Outer, compiler: Compiler): Folder {
  const args = call.args.map((arg) => compiler.expression(arg, layout, outer));
  const [first = nothing, second] = args;
  const filter = call.filter && compiler.expression(call.filter, layout, outer);
  const { acceptsNull, distinct, order } = call;
  if (!distinct && order.length === 0) {
    const repeatable = !call.args.some(isVolatile) && !(call.filter && isVolatile(call.filter));
    const direct: Folder<Accumulator> = {
      start: call.start,
      add(accumulator, row, x): void {
        if (filter && filter(row, x) !== true) return;
        const value = first(row, x);
        if (value !== null || acceptsNull) accumulator.add(value, second ? second(row, x) : null);
      },
      remove(accumulator, row, x): boolean {
        if (!accumulator.remove || !repeatable) return false;
        if (filter && filter(row, x) !== true) return true;
        const value = first(row, x);
        return (value === null && !acceptsNull) || accumulator.remove(value);
      },
      result: (accumulator) => accumulator.result(),
    };
    return direct;
  }
  const parts = [...order.map(({ expr }) => compiler.expression(expr, layout, outer)), first, second ?? nothing];
  return new BufferedFolder({ call, filter, parts });
}

interface Group {
  /** Any of its rows. */
  readonly row: Row;
  readonly states: unknown[];
}

const bytesPerState = 128;

function newGroup(folders: readonly Folder[], row: Row, x: Execution): Group {
  spend(bytesPerState * folders.length);
  return { row, states: folders.map((folder) => folder.start(x)) };
}

class GroupTable {
  readonly #groups = new Map<unknown, Group>();
  readonly #hash: Hasher | undefined;
  readonly #folders: readonly Folder[];
  readonly #x: Execution;
  readonly #depth: number;
  readonly #allowance: Allowance | undefined;
  #overflow: Partitions | undefined;

  /** Without `hash` there is one group, even if there are no rows. */
  constructor(hash: Hasher | undefined, folders: readonly Folder[], x: Execution, depth = 0) {
    this.#hash = hash;
    const sharers = folders.reduce((count, folder) => count + Number(folder instanceof BufferedFolder), 0);
    this.#folders = folders.map((folder) => (folder instanceof BufferedFolder ? folder.spilling(x, sharers) : folder));
    this.#x = x;
    this.#depth = depth;
    if (!hash) this.#groups.set(null, newGroup(this.#folders, noRow, x));
    else if (depth < deepestSplit) this.#allowance = new Allowance(x, bytesPerState * (folders.length + 2));
  }

  /** Gives the row to go on from after a pause. */
  absorb(batch: Batch, from: number): number {
    const [hash, folders, groups, x] = [this.#hash, this.#folders, this.#groups, this.#x];
    const only = hash ? undefined : groups.get(null);
    for (let r = from; r < batch.length; r++) {
      const row = batch[r];
      const key = hash ? hash(row, x) : null;
      const group = only ?? groups.get(key) ?? this.#admit(key, row);
      for (let i = 0; group && i < folders.length; i++) folders[i].add(group.states[i], row, x);
      if (pauseIsDue()) return r + 1;
    }
    return batch.length;
  }

  *results(head: readonly Evaluator[]): Generator<Batch> {
    yield* results(this.#groups.values(), head, this.#folders, this.#x);
    this.#groups.clear();
    this.#closeFolders();
    for (const spool of this.#overflow?.spools ?? []) {
      const table = new GroupTable(this.#hash, this.#folders, this.#x, this.#depth + 1);
      try {
        for (const batch of spool.batches()) {
          this.#x.checkInterrupts();
          for (let next = 0; next < batch.length; yield noBatch) next = table.absorb(batch, next);
        }
        yield* table.results(head);
      } finally {
        table.close();
      }
    }
  }

  close(): void {
    this.#overflow?.close();
    this.#closeFolders();
  }

  #closeFolders(): void {
    for (const folder of this.#folders) if (folder instanceof BufferedFolder) folder.close();
  }

  #admit(key: HashKey | null, row: Row): Group | undefined {
    if (this.#overflow) {
      this.#overflow.add(key, row);
      return undefined;
    }
    const group = newGroup(this.#folders, row, this.#x);
    reserveEntry(this.#groups.set(key, group));
    const workspace = this.#allowance?.take(row);
    if (workspace) this.#overflow = new Partitions(workspace, this.#depth);
    return group;
  }
}

function* results(
  groups: Iterable<Group>,
  head: readonly Evaluator[],
  folders: readonly Folder[],
  x: Execution,
): Generator<Batch> {
  let out: Row[] = [];
  for (const { row, states } of groups) {
    const values = evaluated(head, row, x);
    for (let i = 0; i < folders.length; i++) {
      const folder = folders[i];
      values.push(folder.resultInSteps ? yield* folder.resultInSteps(states[i], x) : folder.result(states[i], x));
    }
    if (pauseIsDue()) yield noBatch;
    if (out.push(values) < batchSize) continue;
    x.checkInterrupts();
    yield out;
    out = [];
  }
  yield out;
}

export function compileAggregate(
  whole: Aggregate,
  needs: ReadonlySet<Variable>,
  outer: Outer,
  compiler: Compiler,
): Operator {
  const node = { ...whole, calls: whole.calls.filter(({ variable }) => needs.has(variable)) };
  const { keys, carried, calls } = node;
  const input = compiler.operator(node.input, variablesOf(anatomy(node).exprs, new Set(carried)), outer);
  const parts = keys.map(({ expr, ordering }) => ({ ordering, value: compiler.expression(expr, input.layout, outer) }));
  const folders = calls.map((call) => compileFolder(call, input.layout, outer, compiler));
  const carry = carried.map((variable) => compiler.expression(read(variable), input.layout, outer));
  const sets = (node.sets?.keys ?? [[...keys.keys()]]).map((set, number) => ({
    hash: set.length > 0 ? hasher(set.map((key) => parts[key])) : undefined,
    head: [...parts.map(({ value }, key) => (set.includes(key) ? value : nothing)), ...carry, () => number],
  }));

  function* open(x: Execution): Generator<Batch> {
    const tables = sets.map(({ hash }) => new GroupTable(hash, folders, x));
    try {
      for (const batch of input.open(x, Infinity)) {
        spend(batch.length * sets.length * folders.length);
        for (let i = 0; i < sets.length; i++) {
          for (let next = 0; next < batch.length; ) {
            next = tables[i].absorb(batch, next);
            if (next < batch.length) yield noBatch;
          }
        }
        yield noBatch;
      }
      for (const [i, { head }] of sets.entries()) yield* tables[i].results(head);
    } finally {
      for (const table of tables) table.close();
    }
  }

  const layout = layoutOf([...keys.map(({ variable }) => variable), ...carried]);
  const numbered = keys.length + carried.length;
  if (node.sets) layout.set(node.sets.variable, numbered);
  for (const [i, { variable }] of calls.entries()) layout.set(variable, numbered + 1 + i);
  return {
    layout,
    open,
    describe: () => [
      keys.length > 0 ? 'Hash Aggregate' : 'Aggregate',
      ...detail(
        'Group Key',
        keys.map(({ expr }) => show(expr)),
      ),
    ],
  };
}
