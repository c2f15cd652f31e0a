/** WITH and recursion. A member's rows are made as its readers ask for them, and kept for the readers behind. */
import { invariant } from '../../common/errors.ts';
import { addNew, append } from '../../common/meter.ts';
import type { Row } from '../../level2/row.ts';
import type { Variable } from '../bind/expr.ts';
import type { Recursion, Shared, SharedScan, With } from '../bind/relation.ts';
import type { Execution } from '../execution.ts';
import type { Batch } from '../prepared.ts';
import { type Compiler, filtered, layoutOf, memosOf, noBatch, type Operator, type Outer } from './operator.ts';
import { compileRows, rowHasher } from './set-operation.ts';

class Spool {
  readonly #batches: Batch[] = [];
  readonly #open: () => Iterable<Batch>;
  #source: Iterator<Batch> | undefined;

  constructor(open: () => Iterable<Batch>) {
    this.#open = open;
  }

  *read(): Generator<Batch> {
    for (let next = 0; ; ) {
      while (next < this.#batches.length) yield this.#batches[next++];
      this.#source ??= this.#open()[Symbol.iterator]();
      const step = this.#source.next();
      if (step.done) return;
      if (step.value.length > 0) append(this.#batches, step.value);
      else yield noBatch;
    }
  }
}

export function compileWith(node: With, needs: ReadonlySet<Variable>, around: Outer, compiler: Compiler): Operator {
  const compiled = new Map<Shared, { memo: number; operator: Operator }>();
  const compileMember = (member: Shared): number => {
    invariant(member.rows, 'a member of WITH has no query');
    const known = compiled.get(member) ?? {
      memo: compiler.newMemo(),
      operator: compileRows({ ...member.rows, relation: compiler.planned(member.rows.relation) }, outer, compiler),
    };
    compiled.set(member, known);
    return known.memo;
  };
  const outer: Outer = {
    ...around,
    shared: new Map([...around.shared, ...node.members.map((each) => [each, () => compileMember(each)] as const)]),
  };
  const writes = node.members.filter((member) => member.writes).map(compileMember);
  const input = compiler.operator(node.input, needs, outer);
  if (compiled.size === 0) return { ...input, describe: () => [] };

  function* open(execution: Execution, demand: number): Generator<Batch> {
    const memos = memosOf(execution);
    for (const { memo, operator } of compiled.values())
      memos[memo] = new Spool(() => operator.open(execution, Infinity));
    yield* input.open(execution, demand);
    // A write happens whether or not its rows are read.
    for (const memo of writes) for (const _ of (memos[memo] as Spool).read()) yield noBatch;
  }
  return {
    layout: input.layout,
    open,
    describe: () => [`With ${[...compiled.keys()].map(({ name }) => name).join(', ')}`],
  };
}

export function compileSharedScan({ shared, columns }: SharedScan, outer: Outer): Operator {
  const memo = outer.shared.get(shared)?.();
  invariant(memo !== undefined, `${shared.name} is out of reach`);
  const open = (execution: Execution): Iterable<Batch> => (memosOf(execution)[memo] as Spool).read();
  return {
    layout: layoutOf(columns),
    open,
    describe: () => [`${shared.rows ? 'CTE' : 'WorkTable'} Scan on ${shared.name}`],
  };
}

export function compileRecursion(node: Recursion, outer: Outer, compiler: Compiler): Operator {
  const memo = compiler.newMemo();
  const seed = compileRows(node.seed, outer, compiler);
  const step = compileRows(
    node.step,
    { ...outer, shared: new Map(outer.shared).set(node.working, () => memo) },
    compiler,
  );
  const hash = node.all ? undefined : rowHasher(node.columns);

  function* open(execution: Execution): Generator<Batch> {
    const seen = new Set<unknown>();
    const isNew = (row: Row): boolean => !hash || addNew(seen, hash(row, execution));
    for (let source = seed; ; source = step) {
      const found: Batch[] = [];
      for (const batch of source.open(execution, Infinity)) {
        const fresh = hash ? yield* filtered(batch, isNew) : batch;
        if (fresh.length > 0) found.push(fresh);
        yield fresh;
      }
      if (found.length === 0) return;
      execution.checkInterrupts();
      memosOf(execution)[memo] = new Spool(() => found);
    }
  }
  return { layout: layoutOf(node.columns), open, describe: () => ['Recursive Union'] };
}
