/** How definitions are stored. The order of kinds, fields and words here is part of the format: only add at the end. */
import type { ByteReader } from '../level1/reader.ts';
import type { ByteWriter } from '../level1/writer.ts';
import type { Codec, Fields } from './codec.ts';
import { flag, int64, list, number, oneOf, optional, slot, struct, text, uint, unknown, value } from './codec.ts';
import type {
  Column,
  Definition,
  DefinitionOf,
  Grant,
  IndexKey,
  Kind,
  Membership,
  Parameter,
  PartitionBound,
  PartitionKey,
  PartitionScheme,
  RangeEdge,
  Setting,
  Source,
  TypeRef,
  Use,
} from './definitions.ts';

const slots = list(slot);
const type = struct<TypeRef>({ oid: uint, typmod: number, collation: optional(text), collationId: optional(uint) });
const deferral = oneOf('never', 'immediate', 'deferred');
const action = oneOf('no action', 'restrict', 'cascade', 'set null', 'set default');

const use = struct<Use>({
  id: uint,
  written: list(text),
  columns: optional(list(struct<{ slot: number; name: string }>({ slot, name: text }))),
  slots: optional(slots),
});
const source = struct<Source>({ text, uses: list(use), slots });
const grant = struct<Grant>({ grantee: uint, grantor: uint, privilege: text, slot: optional(slot), grantable: flag });

const columns = list(
  struct<Column>({
    slot,
    name: text,
    type,
    notNull: flag,
    default: optional(source),
    generated: optional(source),
    identity: optional(oneOf('always', 'default')),
    missing: optional(value),
    comment: optional(text),
  }),
);

const indexKey = struct<IndexKey>({
  slot: optional(slot),
  expression: optional(source),
  type,
  descending: flag,
  nullsFirst: flag,
  operatorClass: optional(text),
  collated: optional(flag),
});

const parameter = struct<Parameter>({
  name: text,
  mode: oneOf('in', 'out', 'inout', 'variadic', 'table'),
  type,
  default: optional(source),
});

const settings = list(struct<Setting>({ name: text, value: text }));

const partitionBy = struct<PartitionScheme>({
  strategy: oneOf('list', 'range', 'hash'),
  keys: list(
    struct<PartitionKey>({ slot: optional(slot), expression: optional(source), type, collated: optional(flag) }),
  ),
});
const edge = list(struct<RangeEdge>({ value: optional(value), infinite: optional(oneOf('min', 'max')) }));
const partitionOf = struct<PartitionBound>({
  table: uint,
  values: optional(list(value)),
  from: optional(edge),
  to: optional(edge),
  modulus: optional(uint),
  remainder: optional(uint),
});
const inherits = optional(uint);

const named = { id: uint, name: text, parent: uint, comment: optional(text) };
const owned = { ...named, owner: uint, grants: optional(list(grant)) };

const fieldsByKind: { readonly [K in Kind]: Fields<Omit<DefinitionOf<K>, 'kind'>> } = {
  schema: owned,
  table: {
    ...owned,
    columns,
    width: slot,
    partitionBy: optional(partitionBy),
    partitionOf: optional(partitionOf),
    rowSecurity: optional(flag),
    forceRowSecurity: optional(flag),
  },
  index: {
    ...named,
    table: uint,
    keys: list(indexKey),
    include: slots,
    where: optional(source),
    unique: flag,
    nullsDistinct: flag,
    constraint: optional(oneOf('primary', 'unique')),
    deferral,
    inherits,
    method: optional(oneOf('hash', 'brin', 'gin', 'gist', 'spgist')),
    options: optional(settings),
    nondeterministic: optional(flag),
  },
  check: { ...named, condition: source, validated: flag, inherits },
  foreignKey: {
    ...named,
    slots,
    target: uint,
    targetSlots: slots,
    targetIndex: uint,
    onUpdate: action,
    onDelete: action,
    onDeleteSlots: optional(slots),
    matchFull: flag,
    deferral,
    validated: flag,
    checksOff: optional(flag),
    actionsOff: optional(flag),
    wasValidated: optional(flag),
    inherits,
  },
  view: {
    ...owned,
    columns,
    query: source,
    checkOption: optional(oneOf('local', 'cascaded')),
    securityBarrier: optional(flag),
    securityInvoker: optional(flag),
  },
  sequence: {
    ...owned,
    type,
    start: int64,
    increment: int64,
    min: int64,
    max: int64,
    cycle: flag,
    counter: uint,
    first: int64,
    ownedBy: optional(struct<{ table: number; slot: number }>({ table: uint, slot })),
    cache: optional(int64),
  },
  enum: { ...owned, labels: list(struct<{ label: string; key: number }>({ label: text, key: number })) },
  domain: { ...owned, base: type, notNull: flag, default: optional(source) },
  composite: { ...owned, columns },
  routine: {
    ...owned,
    procedure: flag,
    parameters: list(parameter),
    returns: type,
    returnsSet: flag,
    language: oneOf('sql', 'plpgsql'),
    body: text,
    volatility: oneOf('immutable', 'stable', 'volatile'),
    strict: flag,
    securityDefiner: flag,
    settings,
  },
  trigger: {
    ...named,
    timing: oneOf('before', 'after', 'instead of'),
    events: list(oneOf('insert', 'update', 'delete', 'truncate')),
    updateOf: slots,
    forEachRow: flag,
    when: optional(source),
    oldTable: optional(text),
    newTable: optional(text),
    routine: uint,
    arguments: list(text),
    enabled: flag,
    deferral: optional(deferral),
    firing: optional(oneOf('replica', 'always')),
    inherits,
  },
  role: {
    ...named,
    login: flag,
    superuser: flag,
    inherit: flag,
    createRole: flag,
    verifier: optional(text),
    memberOf: list(struct<Membership>({ role: uint, admin: flag, inherit: flag, set: flag })),
    createDatabase: optional(flag),
    bypassRowSecurity: optional(flag),
  },
  database: { ...owned, template: flag },
  settings: { ...named, inDatabase: flag, values: settings },
  defaultGrants: {
    ...named,
    role: uint,
    objects: oneOf('tables', 'sequences', 'functions', 'types', 'schemas'),
    grants: list(grant),
  },
  policy: {
    ...named,
    command: oneOf('all', 'select', 'insert', 'update', 'delete'),
    permissive: flag,
    roles: list(uint),
    using: optional(source),
    check: optional(source),
  },
  collation: { ...owned, locale: text, deterministic: flag },
};

export const kinds = Object.keys(fieldsByKind) as readonly Kind[];
const codecs = kinds.map((kind) => struct<object>(fieldsByKind[kind]));

export const definition: Codec<Definition> = {
  write(writer: ByteWriter, object: Definition): void {
    const code = kinds.indexOf(object.kind);
    writer.uint(code);
    codecs[code].write(writer, object);
  },
  read(reader: ByteReader): Definition {
    const code = reader.uint();
    if (code >= kinds.length) throw unknown('an object of kind', code);
    // `fieldsByKind` is checked against each kind's interface, and `struct` against `fieldsByKind`.
    return { kind: kinds[code], ...codecs[code].read(reader) } as Definition;
  },
};
