/** Draws from sequences. The live values stand outside transactions, in `Counters`; a commit records those that moved. */

import { VarveError } from '../../../common/errors.ts';
import { sqlState } from '../../../common/sql-state.ts';
import { boolType } from '../../../common/types/boolean.ts';
import { int8Type } from '../../../common/types/integer.ts';
import { regclassType } from '../../../common/types/object.ts';
import type { Int64 } from '../../../common/values/value.ts';
import { type Id, isTemporary, ownerRoleId, type SequenceDefinition } from '../../../level2/definitions.ts';
import type { CounterState } from '../../../level2/records.ts';
import { CatalogReader } from '../../../level3/catalog-reader.ts';
import { permissionDenied, Rights } from '../../../level3/rights.ts';
import type { WriteSet } from '../../../level3/write-set.ts';
import type { Execution } from '../../execution.ts';
import type { Builtin } from '../../functions/builtin.ts';
import { generic, scalar } from '../../functions/define.ts';
import { valueOfSequence, withDrawn, withSet } from '../../sequence-values.ts';
import { rightsIn } from '../../session-role.ts';
import type { Outside } from '../../tape.ts';
import { countersOf, liveCounter } from '../../temporary/counters.ts';
import type { Txn } from '../../txn.ts';

function sequenceIn(catalog: CatalogReader, id: Id): SequenceDefinition {
  const object = catalog.find(id);
  if (!object) throw new VarveError(sqlState.undefined_table, `relation with OID ${id} does not exist`);
  if (object.kind !== 'sequence')
    throw new VarveError(sqlState.wrong_object_type, `"${object.name}" is not a sequence`);
  return object;
}

/** Any one of the privileges is enough. */
function permitted(sequence: SequenceDefinition, rights: Rights, ...privileges: string[]): SequenceDefinition {
  if (privileges.some((privilege) => rights.has(sequence, privilege))) return sequence;
  throw permissionDenied(sequence);
}

function sequenceFor(txn: Txn, id: Id, ...privileges: string[]): SequenceDefinition {
  return permitted(sequenceIn(txn.writeSet.catalog, id), rightsIn(txn), ...privileges);
}

/** Remembers its last answer and what that read, as a cached plan does, so that a load looks its sequence up once. */
function sequenceFinder(): (writeSet: WriteSet, id: Id, role: Id) => SequenceDefinition {
  let last: { reader: CatalogReader; sequence: SequenceDefinition; role: Id } | undefined;
  return (writeSet, id, role) => {
    const { catalog } = writeSet.state;
    if (last?.reader.catalog !== catalog || last.sequence.id !== id || last.role !== role) {
      const find = (reader: CatalogReader): SequenceDefinition =>
        permitted(sequenceIn(reader, id), new Rights(reader, role), 'usage', 'update');
      // A refusal has read the catalog too.
      find(writeSet.catalog);
      const reader = new CatalogReader(catalog);
      last = { reader, sequence: find(reader), role };
    }
    writeSet.reads?.topics.add(last.reader.topics);
    return last.sequence;
  };
}

function move(
  { counter }: SequenceDefinition,
  source: Outside,
  { writeSet, session }: Txn,
  to: () => CounterState,
): Int64 {
  if (!isTemporary(counter)) writeSet.reads?.counters.add(counter);
  return session.take(source, () => to().value);
}

function checkWritable({ id }: SequenceDefinition, txn: Txn, action: string): void {
  if (txn.readOnly && !isTemporary(id))
    throw new VarveError(sqlState.read_only_sql_transaction, `cannot execute ${action} in a read-only transaction`);
}

function nextval(sequence: SequenceDefinition, txn: Txn): Int64 {
  checkWritable(sequence, txn, 'nextval()');
  const { writeSet, session } = txn;
  const value = move(sequence, sequence.counter, txn, () =>
    countersOf(sequence, txn).draw(sequence, writeSet.state, writeSet.reads),
  );
  session.sequenceValues = withDrawn(session.sequenceValues, sequence.id, value);
  return value;
}

function currval(id: Id, { txn }: Execution): Int64 {
  const { name } = sequenceFor(txn, id, 'usage', 'select');
  const value = valueOfSequence(txn.session.sequenceValues, id);
  if (value !== undefined) return value;
  throw new VarveError(
    sqlState.object_not_in_prerequisite_state,
    `currval of sequence "${name}" is not yet defined in this session`,
  );
}

function lastval(execution: Execution): Int64 {
  const { txn } = execution;
  const last = txn.session.sequenceValues?.sequence;
  if (last !== undefined && txn.writeSet.catalog.find(last)) return currval(last, execution);
  throw new VarveError(sqlState.object_not_in_prerequisite_state, 'lastval is not yet defined in this session');
}

function setval(id: Id, value: Int64, given: boolean, { txn }: Execution): Int64 {
  const sequence = sequenceFor(txn, id, 'update');
  const { name, min, max } = sequence;
  checkWritable(sequence, txn, 'setval()');
  if (value < min || value > max) {
    throw new VarveError(
      sqlState.numeric_value_out_of_range,
      `setval: value ${value} is out of bounds for sequence "${name}" (${min}..${max})`,
    );
  }
  txn.requireTurn();
  const [counters, { reads }] = [countersOf(sequence, txn), txn.writeSet];
  move(sequence, `setval ${id} ${value} ${given}`, txn, () => counters.move(sequence, { value, given }, reads));
  if (given) txn.session.sequenceValues = withSet(txn.session.sequenceValues, id, value);
  return value;
}

function lastValue(id: Id, { txn }: Execution): Int64 | null {
  return visibleLastValue(sequenceIn(txn.writeSet.catalog, id), txn) ?? null;
}

/** Undefined if it has given none, or if the current role may not know. */
export function visibleLastValue(sequence: SequenceDefinition, txn: Txn): Int64 | undefined {
  const rights = rightsIn(txn);
  if (!rights.has(sequence, 'usage') && !rights.has(sequence, 'select')) return undefined;
  const { value, given } = liveCounter(sequence, txn);
  return given ? value : undefined;
}

export function identity(id: Id): (execution: Execution) => Int64 {
  const find = sequenceFinder();
  return ({ txn }) => nextval(find(txn.writeSet, id, ownerRoleId), txn);
}

export function sequenceFunctions(): Builtin[] {
  const volatility = 'volatile';
  const drawing = (): ((id: Id, execution: Execution) => Int64) => {
    const find = sequenceFinder();
    return (id, { txn }) => nextval(find(txn.writeSet, id, txn.session.settings.role), txn);
  };
  return [
    generic('nextval', [regclassType], int8Type, drawing, { volatility }),
    scalar('currval', [regclassType], int8Type, currval, { volatility }),
    scalar('lastval', [], int8Type, lastval, { volatility }),
    scalar('setval', [regclassType, int8Type, boolType], int8Type, setval, { volatility, defaults: [true] }),
    scalar('pg_sequence_last_value', [regclassType], int8Type, lastValue, { volatility }),
  ];
}
