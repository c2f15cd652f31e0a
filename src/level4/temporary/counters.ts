/** Temporary objects draw their ids and their sequences' values from their session, and others from the store. */
import { isTemporary, type SequenceDefinition } from '../../level2/definitions.ts';
import type { CounterState } from '../../level2/records.ts';
import type { Counters } from '../../level3/counters.ts';
import { counterOf } from '../../level3/write-set.ts';
import type { SessionState } from '../session-state.ts';
import type { Txn } from '../txn.ts';
import { TemporarySpace } from './space.ts';

export function spaceOf(session: SessionState): TemporarySpace {
  session.temporary ??= new TemporarySpace();
  return session.temporary;
}

export function countersOf({ id }: SequenceDefinition, { session, writeSet }: Txn): Counters {
  return isTemporary(id) ? spaceOf(session).counters : writeSet.counters;
}

export function liveCounter(sequence: SequenceDefinition, txn: Txn): CounterState {
  return counterOf(sequence, { counters: countersOf(sequence, txn), state: txn.writeSet.state });
}
