/** Generated statements. Many are refused, which is their right: only what commits is judged. */
import { quoteLiteral } from '../../src/level4/syntax/quote.ts';
import { type Author, Nothing } from './author.ts';
import { jsonOf, literalOf, textOf } from './values.ts';

const labels = ['a', 'b', 'ab', 'A', 'c', 'x y'];
const actions = ['CASCADE', 'CASCADE', 'SET NULL', 'SET DEFAULT', 'NO ACTION', 'RESTRICT'];
const deferral = ({ dice }) => dice.maybe(4, () => ` DEFERRABLE${dice.maybe(2, () => ' INITIALLY DEFERRED')}`);
const actionsOf = (a) => `ON UPDATE ${a.dice.pick(actions)} ON DELETE ${a.dice.pick(actions)}${deferral(a)}`;
const notValid = ({ dice }) => dice.maybe(5, () => ' NOT VALID');
const someField = (a: Author, table) => a.pick(a.fieldsOf(table));
const plainFields = (a: Author, table) => a.fieldsOf(table).filter((_, i) => !table.columns[i].generated);
const onTable = (make) => (a: Author) => make(a, a.one('table'));
const alter = (make) => onTable((a, table) => `ALTER TABLE ${table.name} ${make(a, table)}`);
const alterColumn = (make) =>
  alter((a, table) => {
    const field = someField(a, table);
    return `ALTER ${field.name} ${make(a, field, table)}`;
  });
const onDomain = (make) => (a: Author) => {
  const domain = a.one('domain');
  return `ALTER DOMAIN ${domain.name} ${make(a, { name: 'VALUE', type: a.typeOf(domain.base) })}`;
};

function routine(a: Author, head, type, returns) {
  const { dice } = a;
  const inner = a.functions(type, 'text').filter(({ name }) => Number(name.slice(1)) < Number(/\d+/.exec(head)[0]));
  const text = inner.length > 0 && dice.oneIn(3) ? `${dice.pick(inner).name}($1)` : '$1::text';
  const result =
    returns === 'bool'
      ? dice.pick([`${text} <> 'a'`, `length(${text}) < 9`, `${text} > '0'`, 'true'])
      : dice.pick([text, `lower(${text})`, `left(${text}, 1)`, `(2 / (length(${text}) - 2))::text`]);
  const body = dice.oneIn(2) ? `sql AS $$ SELECT ${result} $$` : `plpgsql AS $$ BEGIN RETURN ${result}; END $$`;
  return `CREATE ${head}(${a.nameOf(type)}) RETURNS ${returns} ${dice.oneIn(8) ? '' : 'IMMUTABLE'} LANGUAGE ${body}`;
}

function trigger(a: Author, table) {
  const { dice } = a;
  const field = someField(a, table);
  const name = a.fresh('g');
  const body = dice.either(
    () => `IF coalesce(OLD.${field.name}::text, '') > '1' THEN RETURN NULL; END IF`,
    () => `IF TG_OP = 'UPDATE' THEN NEW.${field.name} := OLD.${field.name}; END IF`,
    () => `IF TG_OP <> 'DELETE' THEN NEW.${field.name} := ${a.value(field.type)}; END IF`,
    () => `NEW := (SELECT ROW(t.*) FROM (VALUES (1)) v LEFT JOIN ${table.name} t ON false)`,
    () => `IF pg_trigger_depth() < 2 THEN ${someWrite(a)}; END IF`,
    () => `IF pg_trigger_depth() < 2 THEN ${dice.pick(typeChanges)(a)}; END IF`,
  );
  return `CREATE FUNCTION ${name}() RETURNS trigger LANGUAGE plpgsql AS $g$ BEGIN ${body};
    IF TG_OP = 'DELETE' THEN RETURN OLD; END IF; RETURN NEW; END $g$;
    CREATE TRIGGER ${name} ${dice.pick(['BEFORE', 'BEFORE', 'AFTER'])} ${dice.pick(['INSERT', 'UPDATE', 'DELETE', 'UPDATE OR DELETE'])}
    ON ${table.name} FOR EACH ROW EXECUTE FUNCTION ${name}()`;
}

/** A new column that refers to a key, and has a type that is the key's or near it. */
function reference(a: Author) {
  const { dice } = a;
  const index = a.pick(
    a.all('index').filter(({ unique, keys, where }) => unique && !where && keys.length === 1 && keys[0].slot),
  );
  const parent = a.catalog.get(index.table);
  const column = parent.columns.find(({ slot }) => slot === index.keys[0].slot);
  const type = a.typeOf(column.type);
  const near = {
    N: ['int', 'int8', 'numeric(4,1)', 'float4'],
    S: ['text', 'varchar(2)', 'char(2)'],
    D: ['date', 'timestamp(0)'],
  }[type.category];
  const [child, name] = [a.one('table').name, a.fresh('c')];
  return `ALTER TABLE ${child} ADD ${name} ${near && dice.oneIn(2) ? dice.pick(near) : a.nameOf(type)}
    REFERENCES ${parent.name} (${column.name}) ${actionsOf(a)};
    UPDATE ${child} SET ${name} = (SELECT p.${column.name} FROM ${parent.name} p LIMIT 1 OFFSET ${dice.below(2)})`;
}

/** A new table whose columns refer to a key of any width. */
function referringTable(a: Author) {
  const { dice } = a;
  const index = a.pick(a.all('index').filter(({ constraint }) => constraint));
  const parent = a.catalog.get(index.table);
  const columns = index.keys.map(({ slot }) => parent.columns.find((column) => column.slot === slot).name);
  const name = a.fresh('t');
  return `CREATE TABLE ${name} AS SELECT ${columns} FROM ${parent.name};
    ALTER TABLE ${name} ADD FOREIGN KEY (${columns}) REFERENCES ${parent.name} (${columns})${dice.maybe(3, () => ' MATCH FULL')} ${actionsOf(a)}`;
}

function index(a: Author, table) {
  const { dice } = a;
  const key = () =>
    (dice.oneIn(3) ? someField(a, table).name : a.derived(someField(a, table))) + dice.maybe(4, () => ' DESC');
  const where = dice.maybe(3, () => ` WHERE ${a.condition(someField(a, table))}`);
  return `CREATE ${dice.maybe(3, () => 'UNIQUE')} INDEX ON ${table.name} (${dice.some(1, 2, key)})${dice.maybe(8, () => ' NULLS NOT DISTINCT')}${where}`;
}

function generated(a: Author, table) {
  const field = a.pick(plainFields(a, table));
  const type = a.dice.pick(['text', 'text', a.nameOf(field.type), a.typeName()]);
  return `ADD ${a.fresh('c')} ${type} GENERATED ALWAYS AS (${a.derived(field)}) STORED`;
}

function table(a: Author) {
  const { dice } = a;
  const columns = dice.some(2, 3, () => a.fresh('c'));
  const key = dice.oneIn(4)
    ? []
    : `PRIMARY KEY (${columns.slice(0, dice.oneIn(4) ? 2 : 1)})${dice.maybe(2, () => deferral(a))}`;
  return `CREATE TABLE ${a.fresh('t')} (${columns.map((name) => `${name} ${a.typeName()}`).concat(key)})`;
}

const where = (a: Author, table) =>
  a.dice.oneIn(3) ? '' : ` WHERE ${a.dice.maybe(2, () => 'NOT')} (${a.condition(someField(a, table))})`;

function assignment(a: Author, table) {
  const { name, type } = a.pick(plainFields(a, table));
  const part = type.fields?.length > 0 && a.dice.pick(type.fields);
  if (part && a.dice.oneIn(2)) return `${name}.${part.name} = ${a.value(part.type)}`;
  if (type.element && a.dice.oneIn(2)) return `${name}[${a.dice.below(4)}] = ${a.value(type.element)}`;
  return `${name} = ${a.dice.oneIn(8) ? 'DEFAULT' : a.value(type)}`;
}

/** A column that refers to another is given one of that one's values. */
function valueFor(a: Author, table, { name, type }) {
  const { slot } = table.columns.find((column) => column.name === name);
  const key = a.all('foreignKey').find(({ parent, slots }) => parent === table.id && slots[0] === slot);
  if (!key || a.dice.oneIn(6)) return a.value(type);
  const parent = a.catalog.get(key.target);
  const column = parent.columns.find((each) => each.slot === key.targetSlots[0]);
  return `(SELECT p.${column.name} FROM ${parent.name} p LIMIT 1 OFFSET ${a.dice.below(3)})`;
}

function insert(a: Author, table) {
  const { dice } = a;
  const fields = plainFields(a, table).filter((_, i) => i === 0 || !dice.oneIn(8));
  const names = fields.map(({ name }) => name);
  const row = () => `(${fields.map((field) => valueFor(a, table, field))})`;
  const json = () =>
    quoteLiteral(JSON.stringify([jsonOf(dice, { fields, base: undefined })].filter((each) => each instanceof Object)));
  const source = dice.oneIn(6)
    ? `SELECT ${names} FROM jsonb_populate_recordset(NULL::${table.name}, ${json()})`
    : `VALUES ${dice.some(1, dice.oneIn(4) ? 2 : 1, row)}`;
  const conflict = dice.maybe(6, () => ` ON CONFLICT (${names[0]}) DO UPDATE SET ${assignment(a, table)}`);
  return `INSERT INTO ${table.name} (${names}) ${source}${conflict}`;
}

function insertParameters(a: Author, table) {
  const fields = plainFields(a, table);
  const sql = `INSERT INTO ${table.name} (${fields.map(({ name }) => name)}) VALUES (${fields.map((_, i) => `$${i + 1}`)})`;
  return [sql, fields.map(({ type }) => textOf(a.dice, type))];
}

const update = (a: Author, table) => `UPDATE ${table.name} SET ${assignment(a, table)}${where(a, table)}`;
const remove = (a: Author, table) => `DELETE FROM ${table.name} WHERE NOT (${a.condition(someField(a, table))})`;

const someWrite = (a: Author) => a.dice.pick([update, remove, insert])(a, a.one('table'));

const newTypes = [
  (a) => `CREATE TYPE ${a.fresh('e')} AS ENUM ('a', 'b')`,
  (a) => `CREATE TYPE ${a.fresh('r')} AS (${a.dice.some(1, 2, () => `${a.fresh('c')} ${a.typeName()}`)})`,
  (a) => `CREATE DOMAIN ${a.fresh('d')} AS ${a.typeName()}${a.dice.maybe(3, () => ' NOT NULL')}`,
  (a) => `CREATE DOMAIN ${a.fresh('d')} AS ${a.dice.pick(['int', 'text'])} CHECK (VALUE::text <> '1')`,
];

function newRoutine(a: Author) {
  const type = a.typeOf(
    a.pick([
      ...a.all('table').flatMap(({ columns }) => columns.map(({ type }) => type)),
      ...a.all('domain').map(({ base }) => base),
    ]),
  );
  return routine(a, `FUNCTION ${a.fresh('f')}`, type, a.dice.pick(['text', 'text', 'bool']));
}

function replaceRoutine(a: Author) {
  const { name, parameters, returns } = a.pick(a.all('routine').filter((each) => each.parameters.length > 0));
  return routine(a, `OR REPLACE FUNCTION ${name}`, a.typeOf(parameters[0].type), a.typeOf(returns).name);
}

const typeChanges = [
  onDomain((a, value) => `ADD CHECK (${a.condition(value)})${notValid(a)}`),
  onDomain((a) => `${a.dice.pick(['SET', 'DROP'])} NOT NULL`),
  (a) => `ALTER TYPE ${a.one('enum').name} ADD VALUE '${a.dice.pick(labels)}'${a.dice.maybe(2, () => " BEFORE 'b'")}`,
  (a) => {
    const type = a.one('enum');
    return `ALTER TYPE ${type.name} RENAME VALUE '${a.dice.pick(type.labels).label}' TO '${a.dice.pick(labels)}'`;
  },
  replaceRoutine,
  replaceRoutine,
];

const newRules = [
  newRoutine,
  newRoutine,
  onTable(index),
  onTable(index),
  onTable(trigger),
  reference,
  reference,
  referringTable,
  alter(generated),
  alter((a, table) => `ADD CHECK (${a.condition(someField(a, table))})${notValid(a)}`),
  alter(
    (a, table) => `ADD ${a.dice.pick(['UNIQUE', 'UNIQUE', 'PRIMARY KEY'])} (${someField(a, table).name})${deferral(a)}`,
  ),
  onDomain((a, value) => `ADD CHECK (${a.condition(value)})`),
  onTable(
    (a, table) => `CREATE VIEW ${a.fresh('v')} AS SELECT ${a.derived(someField(a, table))} AS x FROM ${table.name}`,
  ),
];

function onConstraint(a: Author) {
  const constraint = a.one('check', 'foreignKey');
  const { kind, name } = a.catalog.get(constraint.parent);
  return `ALTER ${kind} ${name} ${a.dice.pick(['DROP', 'VALIDATE'])} CONSTRAINT ${constraint.name}`;
}

const nouns = { enum: 'TYPE', composite: 'TYPE', routine: 'FUNCTION' };
const titleOf = ({ kind, name }) => `${nouns[kind] ?? kind} ${name}`;
const someObject = (a: Author) => a.one('enum', 'domain', 'composite', 'routine', 'table', 'index');

const otherChanges = [
  ...newTypes,
  table,
  onConstraint,
  alter((a) => `ADD ${a.fresh('c')} ${a.dice.pick(['serial', 'int GENERATED BY DEFAULT AS IDENTITY'])}`),
  (a) => `WITH other AS (${someWrite(a)}) ${someWrite(a)}`,
  (a) =>
    `DO $d$ BEGIN ${a.dice.pick(typeChanges)(a)}; ${someWrite(a)}; EXCEPTION WHEN integrity_constraint_violation THEN ${someWrite(a)}; END $d$`,
  onDomain((a, { type }) => `SET DEFAULT ${literalOf(a.dice, type)}`),
  alter((a) => `ADD ${a.fresh('c')} ${a.typeName()}`),
  alter((a, table) => {
    const { type } = someField(a, table);
    return `ADD ${a.fresh('c')} ${a.nameOf(type)} DEFAULT ${literalOf(a.dice, type)}`;
  }),
  alter((a, table) => `DROP ${someField(a, table).name}${a.dice.maybe(2, () => ' CASCADE')}`),
  alter((a, table) => `RENAME ${someField(a, table).name} TO ${a.fresh('c')}`),
  alterColumn((a) => `${a.dice.pick(['SET', 'DROP'])} NOT NULL`),
  alterColumn((a, { type }) => `SET DEFAULT ${literalOf(a.dice, type)}`),
  alterColumn((a) => `TYPE ${a.typeName()}`),
  alterColumn((a, { name }) => {
    const type = a.typeName();
    return `TYPE ${type} USING ${a.dice.pick([`${name}::text::${type}`, `${name}::${type}`, 'NULL'])}`;
  }),
  alterColumn((a, _, table) => `SET EXPRESSION AS (${a.derived(someField(a, table))})`),
  (a) => {
    const type = a.one('composite');
    return `ALTER TYPE ${type.name} RENAME ATTRIBUTE ${someField(a, type).name} TO ${a.fresh('c')}`;
  },
  (a) => {
    const object = someObject(a);
    // A function keeps its number, which is what keeps calls from going in a circle.
    return `ALTER ${titleOf(object)} RENAME TO ${object.kind === 'routine' ? `h${object.name.slice(1)}` : a.fresh('n')}`;
  },
  (a) => `DROP ${titleOf(someObject(a))}${a.dice.maybe(3, () => ' CASCADE')}`,
  onTable(
    (a, { name }) =>
      `CREATE TABLE ${a.fresh('t')} AS SELECT t.* FROM (VALUES (1)) v LEFT JOIN ${name} t ON ${a.dice.oneIn(2)}`,
  ),
  onTable((a, { name }) => `CREATE TABLE ${a.fresh('t')} (LIKE ${name} INCLUDING ALL)`),
  onTable((a, { name }) => `TRUNCATE ${name}${a.dice.maybe(2, () => ' CASCADE')}`),
  (a) => `SET CONSTRAINTS ALL ${a.dice.pick(['DEFERRED', 'IMMEDIATE'])}`,
];

const writes = [insert, insert, insert, insert, insertParameters, update, update, update, remove].map(onTable);

/** By what a database needs at each stage of its life. */
export const menus = {
  types: [newTypes],
  tables: [[table]],
  rows: [[onTable(insert)]],
  rules: [newRules, writes],
  life: [writes, writes, writes, newRules, typeChanges, otherChanges],
  changes: [typeChanges, typeChanges, newRules, otherChanges],
  writes: [writes],
};

/** A statement's text and its parameters. */
export function statementFrom(menu, a: Author) {
  try {
    return [a.dice.pick(a.dice.pick(menu))(a)].flat();
  } catch (error) {
    if (error instanceof Nothing) return ['SELECT'];
    throw error;
  }
}
