/** The value that each sequence last gave a session, for `currval` and `lastval`: an immutable list, newest first. */
import type { Int64 } from '../common/values/value.ts';
import type { Id } from '../level2/definitions.ts';

export interface SequenceValues {
  readonly sequence: Id;
  readonly value: Int64;
  readonly earlier: SequenceValues | undefined;
}

export function valueOfSequence(list: SequenceValues | undefined, sequence: Id): Int64 | undefined {
  for (let each = list; each; each = each.earlier) if (each.sequence === sequence) return each.value;
  return undefined;
}

function without(list: SequenceValues | undefined, sequence: Id): SequenceValues | undefined {
  if (list?.sequence === sequence) return list.earlier;
  const newer: SequenceValues[] = [];
  let found = list;
  for (; found && found.sequence !== sequence; found = found.earlier) newer.push(found);
  if (!found) return list;
  return newer.reduceRight<SequenceValues | undefined>((earlier, each) => ({ ...each, earlier }), found.earlier);
}

/** After `nextval`. */
export function withDrawn(list: SequenceValues | undefined, sequence: Id, value: Int64): SequenceValues {
  return { sequence, value, earlier: without(list, sequence) };
}

/** After `setval`, which does not change the sequence that `lastval` is about. */
export function withSet(list: SequenceValues | undefined, sequence: Id, value: Int64): SequenceValues {
  if (!list || list.sequence === sequence) return withDrawn(list, sequence, value);
  return { ...list, earlier: withDrawn(list.earlier, sequence, value) };
}
