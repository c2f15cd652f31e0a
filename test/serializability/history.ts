/** Generates histories: a schema, its first rows, a few transactions, and the order in which they take their steps. */

import fc from 'fast-check';
import type { Cell } from './model.ts';
import { commands, themes } from './operations/commands.ts';
import { cursorReads, cursorWrites } from './operations/cursors.ts';
import { increments, lockingReads } from './operations/locks.ts';
import type { Operation } from './operations/operation.ts';
import { pastReads } from './operations/past.ts';
import { policyReads, policyWrites } from './operations/policies.ts';
import { reads as presentReads } from './operations/reads.ts';
import { routineReads, routineWrites } from './operations/routines.ts';
import { insertChild, insertItem, insertNote, insertUnread, writes as plainWrites } from './operations/writes.ts';
import { type Schema, sampleSchemas } from './schemas.ts';

const reads = [...presentReads, ...pastReads, ...routineReads, ...cursorReads, ...policyReads];
const writes = [...plainWrites, ...routineWrites, ...cursorWrites, ...policyWrites];

export interface Statement {
  readonly operation: Operation;
  readonly params: Cell[];
}

/** `rollback` returns to the newest savepoint, or else to the start. */
export type Step = Statement | 'savepoint' | 'rollback';

export interface History {
  readonly schema: Schema;
  readonly changesSchema: boolean;
  readonly setup: Statement[];
  /** Each begins at its first turn, and tries to commit at the turn after its last step. */
  readonly transactions: Step[][];
  /** Whose turn it is. When these run out, the transactions take turns in order. */
  readonly turns: number[];
}

function statements(operations: Operation[]): fc.Arbitrary<Statement> {
  return fc.oneof(
    ...operations.map((operation) => fc.tuple(...operation.params).map((params) => ({ operation, params }))),
  );
}

function weighted<T>(...choices: [number, fc.Arbitrary<T>][]): fc.Arbitrary<T> {
  return fc.oneof(...choices.filter(([weight]) => weight > 0).map(([weight, arbitrary]) => ({ weight, arbitrary })));
}

function stepsOf(reading: Operation[], writing: Operation[]): fc.Arbitrary<Step> {
  return weighted<Step>(
    [20, statements(reading)],
    [26, statements(writing)],
    [1, statements(commands)],
    [3, fc.constantFrom('savepoint', 'rollback')],
  );
}

const anyStep = stepsOf(reads, writes);

/** Among all the operations, a given three seldom meet. In a history that has only a few to choose from, they do. */
function narrowSteps(seed: number): fc.Arbitrary<Step>[] {
  const few = (operations: Operation[]) => fc.subarray(operations, { minLength: 2, maxLength: 4 });
  const mixes = fc.sample(fc.noBias(fc.tuple(few(reads), few(writes))), { seed, numRuns: 40 });
  // A transaction's own update can move a row into or out of its later read. Few random mixes have all that this takes.
  const byColumn = reads.filter(({ sql }) => /^select [bc] from item where a /.test(sql));
  const ofColumn = writes.filter(({ sql }) => /^update item set [abc] = \$2 where id/.test(sql));
  return [...mixes, ...Array(4).fill([byColumn, ofColumn])].map(([reading, writing]) => stepsOf(reading, writing));
}

function transactions(step: fc.Arbitrary<Step>): fc.Arbitrary<Step[][]> {
  const last = fc.constantFrom<Step[]>([], [{ operation: insertUnread, params: [] }]);
  const one = fc.tuple(fc.array(step, { minLength: 1, maxLength: 4 }), last).map((parts) => parts.flat());
  return fc.array(one, { minLength: 2, maxLength: 4 });
}

const setup = fc
  .tuple(
    fc.array(statements([insertItem]), { maxLength: 10 }),
    fc.array(statements([insertChild, insertNote]), { maxLength: 6 }),
  )
  .map((parts) => parts.flat());

const lockingSteps = [statements(lockingReads), statements(increments)];

/** `schemaChangePercent` of the histories change the schema. They cost the most, since plans must be made anew. */
export function histories(
  seed: number,
  schemaChangePercent: number,
  locks = false,
  partitioned = false,
): fc.Arbitrary<History> {
  const turns = fc.array(fc.nat(3), { maxLength: locks ? 20 : 10, size: locks ? 'max' : undefined });
  const mixed = (step: fc.Arbitrary<Step>) =>
    locks ? weighted([3, step], [1, lockingSteps[0]], [1, lockingSteps[1]]) : step;
  const schema = fc.constantFrom(...sampleSchemas(seed, 10, partitioned));
  const of = (step: fc.Arbitrary<Step>, changesSchema: boolean) =>
    fc.tuple(transactions(mixed(step)), turns, setup, schema).map(([transactions, turns, setup, schema]): History => {
      return { schema, changesSchema, setup, transactions, turns };
    });
  const narrow = fc.oneof(...narrowSteps(seed).map((step) => of(step, false)));
  const themed = [...themes, themes.flat()].map((theme) => of(fc.oneof(anyStep, statements(theme)), true));
  return fc.noBias(
    weighted(
      [100 - schemaChangePercent, fc.oneof(of(anyStep, false), narrow)],
      [schemaChangePercent, fc.oneof(...themed)],
    ),
  );
}
