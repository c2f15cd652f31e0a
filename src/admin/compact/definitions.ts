/** Removes from a definition the old column names and fill-in values that it still holds. */
import type { Column, Definition, Source, Use } from '../../level2/definitions.ts';
import { columnNumber } from '../../level2/row.ts';
import type { Catalog } from '../../level3/catalog.ts';
import { mentionsIn } from '../../level4/system/print/old-columns.ts';

/**
 * Stored SQL records the names that a table's columns had when it was written. A column that was dropped, or renamed
 * and not used by the text, gets a placeholder name. Placeholders are unique, so that no NATURAL JOIN matches them.
 */
function withoutOldNames(use: Use, text: string, catalog: Catalog): Use {
  const relation = catalog.get(use.id);
  if (!use.columns || !relation || !('columns' in relation)) return use;
  const columns = use.columns.map(({ slot, name }) => {
    const today = relation.columns.find((column) => column.slot === slot);
    const needed = today && (today.name === name || use.slots?.includes(slot) || mentionsIn(text).names.has(name));
    return { slot, name: needed ? name : `#${use.id}.${columnNumber(slot)}` };
  });
  return { ...use, columns };
}

function isSource(part: object): part is Source {
  return 'text' in part && 'uses' in part;
}

/** Walks every field, whatever the kind of definition, so that no stored SQL can be overlooked. */
function withCleanSources(part: unknown, catalog: Catalog): unknown {
  if (typeof part !== 'object' || part === null) return part;
  if (Array.isArray(part)) return part.map((each) => withCleanSources(each, catalog));
  // A value in a partition's bound.
  if (Object.getPrototypeOf(part) !== Object.prototype) return part;
  if (isSource(part)) return { ...part, uses: part.uses.map((use) => withoutOldNames(use, part.text, catalog)) };
  return Object.fromEntries(Object.entries(part).map(([name, each]) => [name, withCleanSources(each, catalog)]));
}

/** Rows are written at their full width, so no column needs a value for those that are older than it. */
function withoutMissing({ missing: _, ...column }: Column): Column {
  return column;
}

export function presentDefinition(object: Definition, catalog: Catalog): Definition {
  const whole = 'columns' in object ? { ...object, columns: object.columns.map(withoutMissing) } : object;
  return withCleanSources(whole, catalog) as Definition;
}
