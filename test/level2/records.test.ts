import fc from 'fast-check';
import { expect, test } from 'vitest';
import { VarveError } from '../../src/common/errors.ts';
import { Decimal } from '../../src/common/values/decimal.ts';
import { Interval } from '../../src/common/values/interval.ts';
import { SqlArray } from '../../src/common/values/sql-array.ts';
import { toInt64 } from '../../src/common/values/value.ts';
import { ByteReader } from '../../src/level1/reader.ts';
import { ByteWriter } from '../../src/level1/writer.ts';
import { kinds } from '../../src/level2/definition-codec.ts';
import { describeRecord } from '../../src/level2/describe.ts';
import { readRecord, recordTypes, writeRecord } from '../../src/level2/records.ts';

/** Fields whose names end in `?` may be absent. */
function struct(fields) {
  const model = Object.fromEntries(Object.entries(fields).map(([name, each]) => [name.replace('?', ''), each]));
  const requiredKeys = Object.keys(fields).filter((name) => !name.endsWith('?'));
  return fc.record(model, { requiredKeys, noNullPrototype: true });
}

const list = (item) => fc.array(item, { maxLength: 3 });
const oneOf = fc.constantFrom;
const flag = fc.boolean();
const text = fc.string({ unit: 'grapheme', maxLength: 8 });
const id = fc.maxSafeNat();
const slot = fc.integer({ min: 3, max: 1602 });
const slots = list(slot);
const int64 = fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n).map(toInt64);
const scalar = fc.oneof(
  oneOf(null),
  flag,
  fc.double(),
  fc.integer(),
  int64,
  text,
  fc.uint8Array(),
  fc.tuple(fc.bigInt(), fc.nat(40)).map(([units, scale]) => Decimal.of(units, scale)),
  fc.tuple(fc.integer(), fc.integer(), int64).map((parts) => new Interval(...parts)),
);
const value = fc.oneof(
  scalar,
  list(scalar),
  list(scalar).map((items) => new SqlArray(items)),
);

const type = struct({ oid: id, typmod: fc.integer(), 'collation?': text, 'collationId?': id });
const use = struct({ id, written: list(text), 'columns?': list(struct({ slot, name: text })), 'slots?': slots });
const source = struct({ text, uses: list(use), slots });
const named = { id, name: text, parent: id, 'comment?': text };
const grant = struct({ grantee: id, grantor: id, privilege: text, 'slot?': slot, grantable: flag });
const owned = { ...named, owner: id, 'grants?': list(grant) };
const deferral = oneOf('never', 'immediate', 'deferred');
const action = oneOf('no action', 'restrict', 'cascade', 'set null', 'set default');
const columns = list(
  struct({
    ...{ slot, name: text, type, notNull: flag, 'default?': source, 'generated?': source },
    ...{ 'identity?': oneOf('always', 'default'), 'missing?': value, 'comment?': text },
  }),
);
const indexKey = struct({ 'slot?': slot, 'expression?': source, type, descending: flag, nullsFirst: flag });
const mode = oneOf('in', 'out', 'inout', 'variadic', 'table');

const definitions = {
  schema: owned,
  table: {
    ...{ ...owned, columns, width: slot },
    'partitionBy?': struct({ strategy: oneOf('list', 'range', 'hash'), keys: list(struct({ 'slot?': slot, type })) }),
    'partitionOf?': struct({
      table: id,
      'values?': list(value),
      'to?': list(struct({ 'value?': value })),
      'modulus?': id,
    }),
  },
  index: {
    ...{ ...named, table: id, keys: list(indexKey), include: slots, 'where?': source, unique: flag },
    ...{ nullsDistinct: flag, 'constraint?': oneOf('primary', 'unique'), deferral },
  },
  check: { ...named, condition: source, validated: flag, 'inherits?': id },
  foreignKey: {
    ...{ ...named, slots, target: id, targetSlots: slots, targetIndex: id, onUpdate: action, onDelete: action },
    ...{ 'onDeleteSlots?': slots, matchFull: flag, deferral, validated: flag },
  },
  view: { ...owned, columns, query: source, 'checkOption?': oneOf('local', 'cascaded') },
  sequence: {
    ...{ ...owned, type, start: int64, increment: int64, min: int64, max: int64, cycle: flag },
    ...{ counter: id, first: int64, 'ownedBy?': struct({ table: id, slot }) },
  },
  enum: { ...owned, labels: list(struct({ label: text, key: fc.double({ noNaN: true }) })) },
  domain: { ...owned, base: type, notNull: flag, 'default?': source },
  composite: { ...owned, columns },
  routine: {
    ...{ ...owned, procedure: flag, parameters: list(struct({ name: text, mode, type, 'default?': source })) },
    ...{ returns: type, returnsSet: flag, language: oneOf('sql', 'plpgsql'), body: text, strict: flag },
    ...{ volatility: oneOf('immutable', 'stable', 'volatile'), securityDefiner: flag },
    settings: list(struct({ name: text, value: text })),
  },
  trigger: {
    ...{ ...named, timing: oneOf('before', 'after', 'instead of'), updateOf: slots, forEachRow: flag },
    ...{ events: list(oneOf('insert', 'update', 'delete', 'truncate')), 'when?': source, routine: id },
    ...{ 'oldTable?': text, 'newTable?': text, arguments: list(text), enabled: flag },
    'firing?': oneOf('replica', 'always'),
  },
  role: {
    ...{ ...named, login: flag, superuser: flag, inherit: flag, createRole: flag },
    ...{
      'verifier?': text.map((salt) => `SCRAM-SHA-256$${salt}`),
      memberOf: list(struct({ role: id, admin: flag, inherit: flag, set: flag })),
      'createDatabase?': flag,
    },
  },
  database: { ...owned, template: flag },
  settings: { ...named, inDatabase: flag, values: list(struct({ name: text, value: text })) },
  defaultGrants: { ...named, role: id, objects: oneOf('tables', 'types', 'schemas'), grants: list(grant) },
  collation: { ...owned, locale: text, deterministic: flag },
  policy: {
    ...{ ...named, command: oneOf('all', 'select', 'insert', 'update', 'delete'), permissive: flag },
    ...{ roles: list(id), 'using?': source, 'check?': source },
  },
};

const definitionOf = (kind) => struct({ kind: oneOf(kind), ...definitions[kind] });
const onTable = { origin: oneOf('statement', 'cascade', 'trigger'), table: id };
const onRow = { ...onTable, key: list(value), previous: id };

const records = {
  insert: struct({ type: oneOf('insert'), ...onTable, row: list(value).map((row) => [null, null, null, ...row]) }),
  update: fc.tuple(struct({ type: oneOf('update'), ...onRow }), list(fc.tuple(slot, value))).map(([record, set]) => ({
    ...record,
    slots: set.map(([each]) => each),
    values: set.map(([, each]) => each),
  })),
  delete: struct({ type: oneOf('delete'), ...onRow }),
  truncate: struct({ type: oneOf('truncate'), ...onTable }),
  define: struct({ type: oneOf('define'), definition: fc.oneof(...kinds.map(definitionOf)) }),
  drop: struct({ type: oneOf('drop'), id }),
  counter: struct({ type: oneOf('counter'), counter: id, value: int64, given: flag }),
};
const anyRecord = fc.oneof(...Object.values(records));
const seeded = { seed: 2, numRuns: 60 };

function encode(...all) {
  const writer = new ByteWriter();
  for (const record of all) writeRecord(writer, record);
  return writer.view();
}

function expectToSurvive(...all) {
  const reader = new ByteReader(encode(...all));
  expect(all.map(() => readRecord(reader))).toStrictEqual(all);
  expect(reader.done).toBe(true);
}

test.each(recordTypes)('records of type %s survive encoding', (name) => {
  fc.assert(fc.property(records[name], anyRecord, expectToSurvive), seeded);
});

test.each(kinds)('definitions of kind %s survive encoding', (kind) => {
  const survives = (definition) => expectToSurvive({ type: 'define', definition });
  fc.assert(fc.property(definitionOf(kind), survives), seeded);
});

test('a record that is cut short is refused', () => {
  const refused = (record, cut) => {
    const bytes = encode(record);
    expect(() => readRecord(new ByteReader(bytes, 0, cut % bytes.length))).toThrow(VarveError);
  };
  fc.assert(fc.property(anyRecord, fc.nat(), refused), { ...seeded, numRuns: 300 });
});

test('a record of an unknown type is refused by its number', () => {
  expect(() => readRecord(new ByteReader(Uint8Array.of(63)))).toThrow(/a record of type 63/);
});

test("no description shows a role's verifier", () => {
  const hidden = (before, definition) => {
    for (const known of [before, undefined]) {
      const names = { object: () => known, type: () => undefined, keySlots: () => [], sequenceOf: () => undefined };
      const words = describeRecord({ type: 'define', definition }, names);
      expect(words).toMatch(known ? /^alter role/ : /^create role/);
      expect(words).not.toContain('SCRAM');
    }
  };
  fc.assert(fc.property(definitionOf('role'), definitionOf('role'), hidden), seeded);
});
