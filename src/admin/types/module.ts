/** The module that `varve types` prints. It imports nothing, and the same schema always gives the same text. */
import type { Definition, Id } from '../../level2/definitions.ts';
import type { Catalog } from '../../level3/catalog.ts';
import { typeOwner } from '../../level3/dependencies.ts';
import { supporting } from './builtin-types.ts';
import type { ColumnRules, RelationRules, Writing } from './relations.ts';
import { Identifiers, interfaceOf, type Member } from './syntax.ts';
import { type Driver, ValueTypes } from './value-types.ts';

const reserved = ['DB', 'ColumnType', 'Date', 'Uint8Array', ...supporting.keys()];

const columnType = `/** The same as Kysely's: what is read, inserted and updated. */
export type ColumnType<Select, Insert, Update> = {
  readonly __select__: Select;
  readonly __insert__: Insert;
  readonly __update__: Update;
};
`;

function suffixesOf(object: Definition, usedAsType: boolean): string[] {
  if (object.kind === 'enum' || object.kind === 'domain') return [''];
  if (object.kind === 'composite') return ['', 'Input'];
  if (object.kind !== 'table' && object.kind !== 'view') return [];
  return ['Row', 'Insert', 'Update', 'Table', ...(usedAsType ? ['', 'Input'] : [])];
}

/** If two names collide, the older object keeps the plain one, so that a new object never renames an interface. */
function stemsIn(catalog: Catalog): Map<Id, string> {
  const identifiers = new Identifiers(reserved);
  const objects = catalog.all();
  const typeIds = objects.flatMap((object) => {
    if (object.kind === 'domain') return [typeOwner(object.base.oid)];
    return 'columns' in object ? object.columns.map(({ type }) => typeOwner(type.oid)) : [];
  });
  const usedAsTypes = new Set(typeIds);
  return new Map(
    objects.map((object) => {
      const schema = catalog.get(object.parent)?.name;
      const text = schema === 'public' ? object.name : `${schema} ${object.name}`;
      return [object.id, identifiers.claim(text, suffixesOf(object, usedAsTypes.has(object.id)))];
    }),
  );
}

/** Undefined if Kysely cannot name it: it splits a name at each dot and " as ", and trims the parts. */
export function kyselyName({ schema, definition: { name } }: RelationRules): string | undefined {
  const qualified = schema === 'public' ? name : `${schema}.${name}`;
  if (/\.| as /.test(schema) || /\.| as /.test(name)) return undefined;
  return schema === 'public' || (schema === schema.trim() && name === name.trim()) ? qualified : undefined;
}

function readType({ column, nullable }: ColumnRules, types: ValueTypes, driver: Driver): string {
  return `${types.of(column.type.oid, driver, 'read')}${nullable ? ' | null' : ''}`;
}

function writeType({ column }: ColumnRules, writing: Writing | undefined, types: ValueTypes, driver: Driver): string {
  return writing ? `${types.of(column.type.oid, driver, 'write')}${writing.nullable ? ' | null' : ''}` : 'never';
}

function kyselyType(rules: ColumnRules, types: ValueTypes): string {
  const read = readType(rules, types, 'pg');
  const omissible = rules.insert?.optional && !rules.insert.nullable;
  const insert = `${writeType(rules, rules.insert, types, 'pg')}${omissible ? ' | undefined' : ''}`;
  const update = writeType(rules, rules.update, types, 'pg');
  return read === insert && read === update ? read : `ColumnType<${read}, ${insert}, ${update}>`;
}

function interfacesOf(relation: RelationRules, stem: string, types: ValueTypes, driver: Driver): string[] {
  const { columns, definition } = relation;
  const declare = (suffix: string, member: (rules: ColumnRules) => Pick<Member, 'type' | 'optional'>): string => {
    const members = columns.map((rules) => ({
      name: rules.column.name,
      comment: rules.column.comment,
      ...member(rules),
    }));
    return interfaceOf(stem + suffix, members, definition.comment);
  };
  const written = (suffix: string, event: 'insert' | 'update'): string[] => {
    if (definition.kind === 'view' && !columns.some((rules) => rules[event])) return [];
    const member = (rules: ColumnRules): Pick<Member, 'type' | 'optional'> => ({
      type: writeType(rules, rules[event], types, driver),
      optional: rules[event]?.optional ?? true,
    });
    return [declare(suffix, member)];
  };
  return [
    declare('Row', (rules) => ({ type: readType(rules, types, driver) })),
    ...written('Insert', 'insert'),
    ...written('Update', 'update'),
    declare('Table', (rules) => ({ type: kyselyType(rules, types) })),
  ];
}

function byName<T>([a]: readonly [string, T], [b]: readonly [string, T]): number {
  return a < b ? -1 : 1;
}

export function moduleOf(catalog: Catalog, relations: readonly RelationRules[], driver: Driver): string {
  const stems = stemsIn(catalog);
  const types = new ValueTypes(catalog, stems, driver);
  const named = relations.map((relation) => [`${stems.get(relation.definition.id)}`, relation] as const).sort(byName);
  const interfaces = named.flatMap(([stem, relation]) => interfacesOf(relation, stem, types, driver));
  const tables = named.flatMap(([stem, relation]) => {
    const name = kyselyName(relation);
    return name === undefined ? [] : [{ name, type: `${stem}Table` }];
  });
  const values = driver === 'pg' ? 'node-postgres' : 'the library';
  return [
    `// Written by "varve types". Run it again when the schema changes.
// The interfaces ending in Row, Insert and Update have the values of ${values}.
// Those ending in Table are for Kysely, which runs on node-postgres.\n`,
    ...[...types.declarations].sort(byName).map(([, declaration]) => declaration),
    columnType,
    ...interfaces,
    interfaceOf('DB', tables, 'For `new Kysely<DB>(…)`.'),
  ].join('\n');
}
