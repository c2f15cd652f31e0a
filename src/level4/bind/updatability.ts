/** Tells, without a statement, whether a view can be written through. It asks the code that would bind the write. */
import { VarveError } from '../../common/errors.ts';
import type { TableDefinition, ViewDefinition } from '../../level2/definitions.ts';
import type { Library } from './binder.ts';
import { createBinder } from './create-binder.ts';
import type { Names } from './names.ts';
import { notUpdatableCode } from './simple-view.ts';
import { type Event, targetNamed } from './write-target.ts';

/** The slots of the columns that can be given values, or the error that a write would get. */
export function writableSlots(
  { id, name }: TableDefinition | ViewDefinition,
  event: Event,
  { names, library }: { readonly names: Names; readonly library: Library },
  ignoresTriggers = false,
): number[] | VarveError {
  const binder = createBinder('', names.inert().another([{ id, written: [name] }]), library);
  try {
    return [...targetNamed(binder, { name: { name }, alias: name, event, ignoresTriggers }).places.keys()];
  } catch (error) {
    if (error instanceof VarveError && error.code === notUpdatableCode) return error;
    throw error;
  }
}
