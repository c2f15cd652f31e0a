/** Names and words for what history shows. They come from level 2's descriptions, which never hold a verifier. */
import type { Definition } from '../../level2/definitions.ts';
import { describeSchemaChange, describeValue, type Names, nameOf } from '../../level2/describe.ts';
import type { Catalog } from '../catalog.ts';
import { findType } from '../catalog-types.ts';
import { namesIn } from '../names.ts';
import type { State } from '../state.ts';

/** Names as `state` has them, and as `fallback` does for what is not there. */
export function namesAcross(state: State, fallback: Catalog): Names {
  const names = namesIn(state);
  return {
    ...names,
    object: (id) => names.object(id) ?? fallback.get(id),
    type: (oid) => names.type(oid) ?? findType(fallback, oid),
  };
}

/** The name of the table or view that an object is, or belongs to. */
export function relationName(object: Definition | undefined, names: Names): string | undefined {
  if (!object) return undefined;
  if (object.kind === 'table' || object.kind === 'view') return nameOf(object, names);
  const holder =
    object.kind === 'index' ? object.table : object.kind === 'sequence' ? object.ownedBy?.table : object.parent;
  return holder === undefined ? undefined : relationName(names.object(holder), names);
}

/** ADD COLUMN changes no row, so its words tell what the rows hold wherever the default does not. */
export function schemaChangeInWords(
  before: Definition | undefined,
  after: Definition | undefined,
  names: Names,
): string {
  const words = describeSchemaChange(before, after, names);
  if (before?.kind !== 'table' || after?.kind !== 'table') return words;
  const filled = after.columns.flatMap(({ slot, name, type, missing = null, default: source }) => {
    if (before.columns.some((column) => column.slot === slot)) return [];
    const value = describeValue(missing, names.type(type.oid));
    return value === (source?.text ?? 'null') ? [] : `${name} = ${value}`;
  });
  return filled.length > 0 ? `${words}; existing rows have ${filled.join(', ')}` : words;
}
