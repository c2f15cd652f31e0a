/** Varve's own view of the schema: what was created, by name, with no joins to write. */

import { typeName } from '../bind/object-names.ts';
import { constraints, foreignKeyOf } from './constraints.ts';
import { bool, int4, type Listing, listing, oid, text, texts } from './define-table.ts';
import type { Inspection } from './inspection.ts';
import { printConstraint, printIndex, printKey } from './print/constraint.ts';
import { printDefinition } from './print/definition.ts';
import { asWritten } from './print/expression.ts';
import { writtenDefault, writtenExpression } from './print/written.ts';
import { attributesOf, columnNames, userTablesAndViews } from './relations.ts';

const tables = (): Listing =>
  listing('_tables', (at: Inspection) => at.every('table', 'view'), {
    id: oid((t) => t.id),
    schema: text((t, at) => at.schemaName(t.parent)),
    name: text((t) => t.name),
    kind: text((t) => t.kind),
    owner: text((t, at) => at.roleName(t.owner)),
    comment: text((t) => t.comment),
    definition: text(printDefinition),
  });

const columns = (): Listing =>
  listing('_columns', (at: Inspection) => userTablesAndViews(at).flatMap((r) => attributesOf(r, at)), {
    schema: text((a, at) => at.schemaName(a.relation.schema)),
    table_name: text((a) => a.relation.name),
    name: text((a) => a.name),
    position: int4((a) => a.number),
    type: text((a, at) => typeName(a.type, at)),
    nullable: bool((a) => !a.notNull),
    default_value: text((a, at) => (a.default && !a.identity ? writtenDefault(a.default, a.type, at) : undefined)),
    generated: text((a, at) => a.generated && writtenExpression(a.generated, at, true)),
    identity: text((a) => (a.identity === 'default' ? 'by default' : a.identity)),
    comment: text((a) => a.comment),
  });

const indexes = (): Listing =>
  listing('_indexes', (at: Inspection) => at.every('index'), {
    schema: text((i, at) => at.schemaName(i.parent)),
    table_name: text((i, at) => at.catalog.get(i.table, 'table').name),
    name: text((i) => i.name),
    keys: texts((i, at) => i.keys.map((key) => printKey(i, key, asWritten(at), true))),
    is_unique: bool((i) => i.unique),
    is_primary: bool((i) => i.constraint === 'primary'),
    predicate: text((i, at) => i.where && writtenExpression(i.where, at, true)),
    definition: text((i, at) => printIndex(i, asWritten(at), true)),
  });

const tableConstraints = (): Listing =>
  listing('_constraints', (at: Inspection) => constraints(at).filter(({ holder }) => holder.kind === 'table'), {
    schema: text((c, at) => at.schemaName(c.holder.parent)),
    table_name: text((c) => c.holder.name),
    name: text((c) => c.name),
    kind: text((c) => c.kind.toLowerCase()),
    columns: texts((c, at) => columnNames(c.holder.id, c.slots, at)),
    referenced_table: text((c, at) => at.find(foreignKeyOf(c)?.target ?? 0, 'table')?.name),
    definition: text((c, at) => printConstraint(c.definition, asWritten(at), true)),
  });

export const ownTables = [tables, columns, indexes, tableConstraints];
