/**
 * ALTER COLUMN … TYPE. A slot holds one type for good, so that a row's history can always be read. The column stays
 * in its slot only if its values and their order are the same in the new type; otherwise it moves to a new one.
 */

import { VarveError } from '../../../common/errors.ts';
import { sqlState } from '../../../common/sql-state.ts';
import { findCast } from '../../../common/types/casts.ts';
import { typeByName } from '../../../common/types/catalog.ts';
import { collatorOf } from '../../../common/types/collation.ts';
import type { SqlType } from '../../../common/types/sql-type.ts';
import { baseOf } from '../../../common/types/user.ts';
import type { Value } from '../../../common/values/value.ts';
import type { Column, Id, Source, TableDefinition, TypeRef } from '../../../level2/definitions.ts';
import type { Row } from '../../../level2/row.ts';
import { typeOwner } from '../../../level3/dependencies.ts';
import { isUntyped, tryCoerce } from '../../bind/coerce.ts';
import { familyOf } from '../../bind/compare.ts';
import { mistake } from '../../bind/mistake.ts';
import { bindForStorage } from '../../bind/row-expression.ts';
import { quoteIdentifier } from '../../syntax/quote.ts';
import type { Identifier } from '../../syntax/tree/name.ts';
import type { ColumnChange } from '../../syntax/tree/table.ts';
import { dependentsOf, describe } from '../doomed.ts';
import type { Editor } from '../editor.ts';
import { rebind, rowScope } from '../expressions.ts';
import { columnNamed } from '../lookup.ts';
import { refuseSelfContainment, refuseStoredRowType } from '../row-type.ts';
import { altered, identitySequence } from '../sequence.ts';
import { declaredType } from './column.ts';
import { type ColumnRewrite, rewriteColumns } from './rewrite.ts';

export interface Retyping {
  readonly name: Identifier;
  readonly type: TypeRef;
  readonly convert: (row: Row) => Value;
  /** Whether values of the old type are held and ordered as those of the new. */
  readonly alike: boolean;
}

/** Binds the conversion to the table as it is before the statement, which is what USING refers to. */
export function planRetyping(
  editor: Editor,
  table: TableDefinition,
  name: Identifier,
  change: ColumnChange & { kind: 'setType' },
): Retyping {
  const column = columnNamed(table, name);
  if (column.generated && change.using) {
    throw mistake(
      sqlState.invalid_column_definition,
      'cannot specify USING when altering type of generated column',
      change.using,
    );
  }
  const type = declaredType(editor, { ...change, name: column.name });
  refuseSelfContainment(editor, table, { type });
  const binder = editor.newBinder();
  const row = rowScope(editor, table);
  const using = change.using ?? { ...name, kind: 'column', qualifiers: [] };
  const target = binder.names.typeOf(type);
  const expr = tryCoerce(
    binder,
    bindForStorage(binder, using, 'transform expressions', row.range).expr,
    target,
    'assignment',
  );
  if (!expr) {
    const what = `${change.using ? 'result of USING clause for ' : ''}column "${column.name}"`;
    throw mistake(
      sqlState.datatype_mismatch,
      `${what} cannot be cast automatically to type ${target.type.label}`,
      using,
      {
        hint: change.using
          ? 'You might need to add an explicit cast.'
          : `You might need to specify "USING ${quoteIdentifier(column.name)}::${target.type.label}".`,
      },
    );
  }
  const [from, to] = [editor.catalog.type(column.type.oid), target.type].map(baseOf);
  const cast = findCast(from, to);
  const alike =
    cast !== undefined &&
    !cast.apply &&
    familyOf(from) === familyOf(to) &&
    collatorOf(binder.names.typeOf(column.type)) === collatorOf(target);
  return { name, type, convert: editor.compileStored(expr, row.slots), alike };
}

/** Spells out the type that a literal had, which it would otherwise take from its column anew. */
function withCast({ catalog }: Editor, source: Source, type: SqlType): Source {
  const { name } = type.element ?? type;
  const id = typeOwner(type.oid);
  const owner = id === undefined ? undefined : catalog.find(id);
  const written = owner && typeByName(name) ? [catalog.get(owner.parent, 'schema').name, name] : [name];
  const text = `${source.text}::${written.map((part) => quoteIdentifier(part)).join('.')}${type.element ? '[]' : ''}`;
  return { ...source, text, uses: owner ? [...source.uses, { id: owner.id, written }] : source.uses };
}

/** A default or generation expression for the new type. USING does not apply to it. */
function retypedSource(
  editor: Editor,
  table: TableDefinition,
  column: Column,
  source: Source,
  { type, alike }: Retyping,
): Source {
  const row = rowScope(editor, table);
  const literal = !alike && isUntyped(rebind(editor, source, (_, expr) => expr, row).expr);
  const typed = literal ? withCast(editor, source, baseOf(editor.catalog.type(column.type.oid))) : source;
  const target = editor.names.typeOf(type);
  const what = `${column.generated ? 'generation expression' : 'default'} for column "${column.name}"`;
  return rebind(
    editor,
    typed,
    (binder, expr) => {
      const cast = tryCoerce(binder, expr, target, 'assignment');
      if (!cast)
        throw new VarveError(
          sqlState.datatype_mismatch,
          `${what} cannot be cast automatically to type ${target.type.label}`,
        );
      return cast;
    },
    row,
  ).source;
}

/** Indexes, constraints and sequences follow the column. Nothing else can. */
function refuseDependents({ catalog }: Editor, table: TableDefinition, { slot, name }: Column): void {
  for (const { target } of dependentsOf(catalog, { object: table, slot })) {
    if (['index', 'check', 'foreignKey', 'sequence'].includes(target.object.kind)) continue;
    const user = target.object.id === table.id ? 'generated column' : target.object.kind;
    throw new VarveError(sqlState.feature_not_supported, `cannot alter type of a column used by a ${user}`, {
      detail: `${describe(catalog, target)} depends on column "${name}"`,
    });
  }
}

function retypedColumn(editor: Editor, table: TableDefinition, column: Column, retyping: Retyping): Column {
  const { type } = retyping;
  refuseDependents(editor, table, column);
  const sequence = identitySequence(editor, column);
  if (sequence) editor.define(altered(editor, sequence, type, {}));
  const [byDefault, generated] = [column.default, column.generated].map(
    (source) => source && retypedSource(editor, table, column, source, retyping),
  );
  return { ...column, type, default: byDefault, generated };
}

/** The columns of one statement change together, since a constraint across two of them may need both new types. */
export function retypeColumns(editor: Editor, id: Id, rows: readonly Row[], retypings: readonly Retyping[]): void {
  const table = editor.table(id);
  refuseStoredRowType(editor, table);
  let nextSlot = table.width;
  const rewrites = retypings.map((retyping, i): ColumnRewrite => {
    const { name } = retyping;
    if (retypings.findIndex((other) => other.name.name === name.name) < i) {
      throw mistake(sqlState.feature_not_supported, `cannot alter type of column "${name.name}" twice`, name);
    }
    const column = retypedColumn(editor, table, columnNamed(table, name), retyping);
    const from = column.slot;
    const values = rows.map(retyping.convert);
    // A partitioned table's values are not at hand, and who may read their past depends on its slots.
    if (retyping.alike && !table.partitionBy && values.every((value, n) => Object.is(value, rows[n][from])))
      return { from, column };
    return { from, column: { ...column, slot: nextSlot++, missing: null }, values };
  });
  rewriteColumns(editor, id, rows, rewrites);
}
