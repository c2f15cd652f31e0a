/**
 * Records and definitions in words, for conflicts, diffs and the inspector. The words hold users' names and values as
 * they are, so whoever shows them escapes them. A role's verifier is never among them.
 */

import { formatType } from '../common/types/catalog.ts';
import type { Locale, SqlType } from '../common/types/sql-type.ts';
import type { Value } from '../common/values/value.ts';
import type { Column, Definition, Id, IndexDefinition, PolicyDefinition, TypeRef } from './definitions.ts';
import { noId, ownerRoleId, publicSchemaId } from './definitions.ts';
import type { DeleteRecord, PhysicalRecord, UpdateRecord } from './records.ts';
import { columnNumber, type Row } from './row.ts';

/** The catalog as it stood before what is being described. */
export interface Names {
  object(id: Id): Definition | undefined;
  type(oid: number): SqlType | undefined;
  /** The slots by which records name a table's rows: its primary key, or none if they go by id. */
  keySlots(table: Id): readonly number[];
  sequenceOf(counter: Id): Definition | undefined;
}

export const describingLocale: Locale = { timeZone: 'UTC', now: 0 };

/** With its schema, unless that is `public`. */
export function nameOf(object: Definition, names: Names): string {
  const parent = object.parent === publicSchemaId || object.parent === noId ? undefined : names.object(object.parent);
  return parent?.kind === 'schema' ? `${parent.name}.${object.name}` : object.name;
}

function nameById(id: Id, names: Names): string {
  const object = names.object(id);
  return object ? nameOf(object, names) : `#${id}`;
}

function columnAt(table: Id, slot: number, names: Names): Column | undefined {
  const object = names.object(table);
  return object && 'columns' in object ? object.columns.find((column) => column.slot === slot) : undefined;
}

function columnName(table: Id, slot: number, names: Names): string {
  return columnAt(table, slot, names)?.name ?? `#${columnNumber(slot)}`;
}

function columnList(table: Id, slots: readonly number[], names: Names): string {
  return `(${slots.map((slot) => columnName(table, slot, names)).join(', ')})`;
}

function typeName({ oid, typmod, collation, collationId }: TypeRef, names: Names): string {
  const type = names.type(oid);
  const order = collationId ? nameById(collationId, names) : collation;
  return `${type ? formatType(type, typmod) : `#${oid}`}${order ? ` collate ${order}` : ''}`;
}

/** As a SQL literal would have it. */
export function describeValue(value: Value, type: SqlType | undefined): string {
  if (value === null || typeof value === 'boolean' || !type) return String(value);
  const text = type.print(value, describingLocale);
  return type.category === 'N' ? text : `'${text.replaceAll("'", "''")}'`;
}

function cell(table: Id, slot: number, value: Value, names: Names): string {
  const column = columnAt(table, slot, names);
  return describeValue(value, column && names.type(column.type.oid));
}

function describeColumn(column: Column, names: Names): string {
  const words = [column.name, typeName(column.type, names)];
  if (column.notNull) words.push('not null');
  if (column.identity) words.push('identity');
  else if (column.default) words.push(`default ${column.default.text}`);
  if (column.generated) words.push(`generated as (${column.generated.text})`);
  return words.join(' ');
}

function nounOf(object: Definition): string {
  switch (object.kind) {
    case 'index':
      if (object.constraint) return object.constraint === 'primary' ? 'primary key' : 'unique constraint';
      return object.unique ? 'unique index' : 'index';
    case 'check':
      return 'check constraint';
    case 'foreignKey':
      return 'foreign key';
    case 'enum':
    case 'composite':
      return 'type';
    case 'routine':
      return object.procedure ? 'procedure' : 'function';
    default:
      return object.kind;
  }
}

/** Such as `table account`, or `foreign key fk on invoice`. */
export function describeObject(object: Definition, names: Names): string {
  const role = (id: Id): string => (id === ownerRoleId ? 'the owner' : `role ${nameById(id, names)}`);
  if (object.kind === 'database') return 'the database';
  if (object.kind === 'settings') {
    if (object.parent === noId) return `settings of ${object.inDatabase ? 'the database' : 'all roles'}`;
    return `settings of ${role(object.parent)}${object.inDatabase ? ' in the database' : ''}`;
  }
  if (object.kind === 'defaultGrants') {
    const place = object.parent === noId ? '' : ` in schema ${nameById(object.parent, names)}`;
    return `default privileges on ${object.objects} of ${role(object.role)}${place}`;
  }
  const title = `${nounOf(object)} ${nameOf(object, names)}`;
  if (object.kind === 'index') return `${title} on ${nameById(object.table, names)}`;
  const attached = ['check', 'foreignKey', 'trigger', 'policy'].includes(object.kind);
  return attached ? `${title} on ${nameById(object.parent, names)}` : title;
}

function indexBody({ table, keys, where }: IndexDefinition, names: Names): string {
  const parts = keys.map(({ slot, expression, descending }) => {
    const part = slot === undefined ? `(${expression?.text})` : columnName(table, slot, names);
    return descending ? `${part} desc` : part;
  });
  return `(${parts.join(', ')})${where ? ` where ${where.text}` : ''}`;
}

function policyBody({ permissive, command, roles, using, check }: PolicyDefinition, names: Names): string {
  const role = (id: Id): string => (id === noId ? 'public' : id === ownerRoleId ? 'the owner' : nameById(id, names));
  const conditions = `${using ? ` using (${using.text})` : ''}${check ? ` with check (${check.text})` : ''}`;
  return `${permissive ? '' : 'as restrictive '}for ${command} to ${roles.map(role).join(', ')}${conditions}`;
}

const firing = { origin: '', replica: ', only in a replica', always: ', in a replica too' };

/** What follows the name when an object is created. */
function bodyOf(object: Definition, names: Names): string {
  switch (object.kind) {
    case 'table':
    case 'composite': {
      const by = object.kind === 'table' && object.partitionBy ? ` partitioned by ${object.partitionBy.strategy}` : '';
      return `(${object.columns.map((column) => describeColumn(column, names)).join(', ')})${by}`;
    }
    case 'index':
      return indexBody(object, names);
    case 'check':
      return `(${object.condition.text})`;
    case 'foreignKey': {
      const target = `${nameById(object.target, names)} ${columnList(object.target, object.targetSlots, names)}`;
      const onUpdate = object.onUpdate === 'no action' ? '' : ` on update ${object.onUpdate}`;
      const onDelete = object.onDelete === 'no action' ? '' : ` on delete ${object.onDelete}`;
      const off = `${object.checksOff ? ', with checks off' : ''}${object.actionsOff ? ', with actions off' : ''}`;
      return `${columnList(object.parent, object.slots, names)} references ${target}${onUpdate}${onDelete}${off}`;
    }
    case 'view':
      return `as ${object.query.text}`;
    case 'sequence':
      return `from ${object.first} by ${object.increment}`;
    case 'enum':
      return `as enum (${object.labels.map(({ label }) => `'${label.replaceAll("'", "''")}'`).join(', ')})`;
    case 'domain':
      return `as ${typeName(object.base, names)}${object.notNull ? ' not null' : ''}`;
    case 'routine':
      return `(${object.parameters.map(({ type }) => typeName(type, names)).join(', ')}) in ${object.language}`;
    case 'trigger':
      return `${object.timing} ${object.events.join(' or ')} runs ${nameById(object.routine, names)}${firing[object.firing ?? 'origin']}`;
    case 'policy':
      return policyBody(object, names);
    case 'collation':
      return `for ${object.locale}${object.deterministic ? '' : ', nondeterministic'}`;
    case 'role':
      return object.login ? 'with login' : '';
    case 'database':
      return object.template ? 'a template' : 'no template';
    case 'settings':
      return `(${object.values.map(({ name, value }) => `${name} = ${value}`).join(', ')})`;
    case 'schema':
    case 'defaultGrants':
      return '';
  }
}

function same(a: unknown, b: unknown): boolean {
  const text = (value: unknown): string =>
    JSON.stringify(value, (_, each) => (typeof each === 'bigint' ? String(each) : each));
  return a === b || text(a) === text(b);
}

function columnChanges(before: readonly Column[], after: readonly Column[], names: Names): string[] {
  const changes = before
    .filter((old) => !after.some(({ slot }) => slot === old.slot))
    .map(({ name }) => `drop column ${name}`);
  for (const column of after) {
    const old = before.find(({ slot }) => slot === column.slot);
    const words = describeColumn(column, names);
    if (!old) {
      changes.push(`add column ${words}`);
      continue;
    }
    if (old.name !== column.name) changes.push(`rename column ${old.name} to ${column.name}`);
    if (describeColumn({ ...old, name: column.name }, names) !== words) changes.push(`make column ${words}`);
    if (old.comment !== column.comment) changes.push(`change the comment on column ${column.name}`);
  }
  return changes;
}

/** Fields whose change is told without their values. */
const silentFields = new Map([
  ['comment', 'comment'],
  ['owner', 'owner'],
  ['grants', 'privileges'],
  ['verifier', 'password'],
  ['memberOf', 'memberships'],
  ['body', 'body'],
]);

/** Flags whose change is told as turning them on or off. */
const switches = new Map([
  ['rowSecurity', 'row security'],
  ['forceRowSecurity', 'row security for the owner'],
  ['bypassRowSecurity', 'BYPASSRLS'],
  ['securityBarrier', 'security_barrier'],
  ['securityInvoker', 'security_invoker'],
]);

function alterations(before: Definition, after: Definition, names: Names): string[] {
  const changes: string[] = [];
  if (before.name !== after.name) changes.push(`rename to ${after.name}`);
  if (before.parent !== after.parent) changes.push(`move to ${nameById(after.parent, names)}`);
  if ('columns' in before && 'columns' in after && after.kind !== 'view') {
    changes.push(...columnChanges(before.columns, after.columns, names));
  } else if (bodyOf(before, names) !== bodyOf(after, names)) {
    changes.push(`now ${bodyOf(after, names) || 'without login'}`);
  }
  const [was, is] = [before, after].map((each) => (each.kind === 'table' ? each.partitionOf?.table : undefined));
  if (was && was !== is) changes.push(`detach from ${nameById(was, names)}`);
  if (is && was !== is) changes.push(`attach to ${nameById(is, names)}`);
  for (const [field, words] of switches) {
    const isOn = Reflect.get(after, field) === true;
    if (isOn !== (Reflect.get(before, field) === true)) changes.push(`turn ${isOn ? 'on' : 'off'} ${words}`);
  }
  for (const [field, words] of silentFields) {
    if (!same(Reflect.get(before, field), Reflect.get(after, field))) changes.push(`change the ${words}`);
  }
  return changes;
}

/** An object was created if there is no `before`, and dropped if there is no `after`. */
export function describeSchemaChange(
  before: Definition | undefined,
  after: Definition | undefined,
  names: Names,
): string {
  if (!before) return after ? `create ${describeObject(after, names)} ${bodyOf(after, names)}`.trimEnd() : 'nothing';
  if (!after) return `drop ${describeObject(before, names)}`;
  const changes = alterations(before, after, names);
  return `alter ${describeObject(before, names)}${changes.length > 0 ? `: ${changes.join(', ')}` : ''}`;
}

function whichRow({ table, key }: UpdateRecord | DeleteRecord, names: Names): string {
  const slots = names.keySlots(table);
  if (slots.length === 0) return `the row inserted at ${key[0]}`;
  const parts = slots.map((slot, i) => `${columnName(table, slot, names)} = ${cell(table, slot, key[i], names)}`);
  return parts.join(' and ');
}

function wholeRow(table: Id, row: Row, names: Names): string {
  const object = names.object(table);
  const columns = object?.kind === 'table' ? object.columns : [];
  const cells = columns.map(({ name, slot, type }) => `${name} = ${describeValue(row[slot], names.type(type.oid))}`);
  return `(${cells.join(', ')})`;
}

function action(record: PhysicalRecord, names: Names, before: Row | undefined): string {
  switch (record.type) {
    case 'insert':
      return `insert into ${nameById(record.table, names)} ${wholeRow(record.table, record.row, names)}`;
    case 'update': {
      const { table, slots, values } = record;
      const cells = slots.map((slot, i) => {
        const old = before ? `${cell(table, slot, before[slot], names)} →` : '=';
        return `${columnName(table, slot, names)} ${old} ${cell(table, slot, values[i], names)}`;
      });
      return `update ${nameById(table, names)} where ${whichRow(record, names)}: ${cells.join(', ')}`;
    }
    case 'delete': {
      const old = before ? `: was ${wholeRow(record.table, before, names)}` : '';
      return `delete from ${nameById(record.table, names)} where ${whichRow(record, names)}${old}`;
    }
    case 'truncate':
      return `truncate ${nameById(record.table, names)}`;
    case 'define':
      return describeSchemaChange(names.object(record.definition.id), record.definition, names);
    case 'drop':
      return describeSchemaChange(names.object(record.id), undefined, names);
    case 'counter': {
      const sequence = names.sequenceOf(record.counter);
      const name = sequence ? nameOf(sequence, names) : `#${record.counter}`;
      return `sequence ${name} ${record.given ? 'has reached' : 'will next give'} ${record.value}`;
    }
  }
}

/** `before` is the row that an update or delete found, for showing its old values. */
export function describeRecord(record: PhysicalRecord, names: Names, before?: Row): string {
  const words = action(record, names, before);
  return 'origin' in record && record.origin !== 'statement' ? `${words} (by a ${record.origin})` : words;
}
