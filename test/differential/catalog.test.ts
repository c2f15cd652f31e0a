/** Varve's catalog beside PostgreSQL's, on one rich schema. Oids are compared by what they name. */
import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { open } from '../../src/index.ts';
import { Oracle } from '../support/script-oracle.ts';
import { systemColumns } from '../support/system-columns.ts';

const schema = readFileSync(new URL('../support/rich-schema.sql', import.meta.url), 'utf8');
const oracle = new Oracle();
const store = await open(undefined, { user: 'postgres' });
const session = store.session();

const inVarve = async (sql) => (await session.execute(sql, [], { rows: 'text' })).rows;
async function inPostgres(sql) {
  const answer = await oracle.execute(sql);
  if ('code' in answer) throw new Error(`PostgreSQL: ${answer.message}`);
  return answer.rows;
}
const both = (sql) => Promise.all([inVarve(sql), inPostgres(sql)]);
const lines = (rows) => rows.map((row) => JSON.stringify(row)).sort();

/** Shows only the rows that differ. */
function expectSame([ours, theirs]) {
  const [a, b] = [lines(ours), lines(theirs)];
  expect(a.filter((line) => !b.includes(line))).toEqual(b.filter((line) => !a.includes(line)));
  expect(a.length).toBe(b.length);
}

beforeAll(async () => {
  await oracle.empty();
  await inPostgres(`COMMENT ON SCHEMA public IS 'standard public schema'`);
  await both(schema);
}, 120_000);
afterAll(() => Promise.all([oracle.close(), store.close()]));

// PGlite is a later release than the one that Varve poses as. test/system/psql.test.ts looks for missing columns.
test('the columns of the system tables are in the order, and of the types, that PostgreSQL gives them', async () => {
  const [own, theirs] = (await both(systemColumns)).map((rows) => rows.map((row) => row.join(' ')));
  const known = new Set(own.filter((column) => !column.includes(' sync_error_count ')));
  expect([...known]).toEqual(theirs.filter((column) => known.has(column)));
});

/** How to name what a column's oid stands for. */
const namings: [RegExp, (column: string) => string][] = [
  [/^(conpfeqop|conppeqop|conffeqop)$/, (c) => `${c}::regoperator[]`],
  [
    /^indclass$/,
    (c) =>
      `ARRAY(SELECT opcname FROM unnest(${c}) WITH ORDINALITY k (id, n) JOIN pg_opclass o ON o.oid = id ORDER BY n)`,
  ],
  [/^(proargtypes|proallargtypes)$/, (c) => `${c}::oid[]::regtype[]`],
  [/^(att|typ)collation$/, (c) => `${c}::regcollation`],
  [/^indcollation$/, (c) => `${c}::oid[]::regcollation[]`],
  [/^prolang$/, (c) => `(SELECT lanname FROM pg_language l WHERE l.oid = ${c})`],
  [/^tgconstraint$/, (c) => `(SELECT conname FROM pg_constraint k WHERE k.oid = ${c})`],
  [/relid$|^(conindid|ev_class)$/, (c) => `${c}::regclass`],
  [/typid$|^(reltype|typelem|typarray|typbasetype|prorettype|provariadic)$/, (c) => `${c}::regtype`],
  [/namespace$/, (c) => `${c}::regnamespace`],
  [/^(rel|typ|pro|nsp)owner$|^(roleid|member|grosysid|defaclrole|setrole)$/, (c) => `${c}::regrole`],
  [/^grolist$/, (c) => `${c}::regrole[]`],
  [/^tgfoid$/, (c) => `${c}::regprocedure`],
  [/^(adbin|conbin|indexprs|indpred|tgqual|proargdefaults|typdefaultbin|ev_action)$/, (c) => `${c} IS NULL`],
  [/^specific_name$/, (c) => `regexp_replace(${c}, '_\\d+$', '')`],
  [/^object_name$/, (c) => `regexp_replace(${c}, '_\\d+$', '')`],
  [/_catalog$|^catalog_name$/, (c) => `${c} = current_database()`],
];

async function compare(table: string, where: string, leftOut = '') {
  const columns = (
    await inVarve(
      `SELECT attname FROM pg_attribute WHERE attrelid = '${table}'::regclass AND attnum > 0 ORDER BY attnum`,
    )
  )
    .map(([name]) => name)
    .filter((name) => name !== 'oid' && !leftOut.split(' ').includes(name));
  const shown = columns.map((name) => namings.find(([pattern]) => pattern.test(name))?.[1](name) ?? name);
  const answers = await both(`SELECT ${shown} FROM ${table} t WHERE ${where}`);
  const named = (row) => columns.flatMap((name, i) => (row[i] === null ? [] : `${name}=${row[i]}`)).join(' ');
  expectSame(answers.map((rows) => rows.map(named)));
  return answers[0].length;
}

const ours = `IN ('public', 'shop', 'Back Office')`;
const inOurs = `IN (SELECT oid FROM pg_namespace WHERE nspname ${ours})`;
const ofOurs = `IN (SELECT oid FROM pg_class WHERE relnamespace ${inOurs})`;

describe('pg_catalog', () => {
  const storage = 'relfilenode relpages reltuples relallvisible relallfrozen reltoastrelid relfrozenxid relminmxid';
  const steps = 'typsubscript typmodin typmodout typanalyze';
  test.each([
    ['pg_class', `relnamespace ${inOurs}`, storage],
    ['pg_attribute', `attrelid ${ofOurs} AND attnum > 0`, 'attoptions'],
    ['pg_attrdef', `adrelid ${ofOurs}`],
    ['pg_index', `indrelid ${ofOurs}`],
    ['pg_sequence', 'true'],
    ['pg_rewrite', `ev_class ${ofOurs}`],
    ['pg_constraint', `connamespace ${inOurs}`],
    ['pg_trigger', 'NOT tgisinternal'],
    ['pg_type', `typnamespace ${inOurs}`, steps],
    ['pg_enum', 'true'],
    ['pg_proc', `pronamespace ${inOurs}`],
    ['pg_namespace', `nspname ${ours} OR nspname = 'pg_catalog'`],
    ['pg_auth_members', 'member >= 16384', 'grantor'],
    ['pg_roles', 'oid >= 16384'],
    ['pg_group', 'grosysid >= 16384'],
    ['pg_default_acl', 'true'],
    ['pg_db_role_setting', 'true'],
    ['pg_extension', 'true', 'extowner'],
    ['pg_tables', `schemaname ${ours}`],
    ['pg_views', `schemaname ${ours}`],
    ['pg_indexes', `schemaname ${ours}`],
    ['pg_sequences', 'true'],
    ['pg_statio_user_sequences', 'true', 'blks_read blks_hit'],
    ['pg_statio_user_indexes', 'true', 'idx_blks_read idx_blks_hit'],
  ])('%s', async (table, where, leftOut?) => {
    expect(await compare(table, where, leftOut)).toBeGreaterThan(0);
  });

  const described = (prefix) => `pg_describe_object(${prefix}classid, ${prefix}objid, ${prefix}objsubid)`;
  test.each([
    `SELECT pg_describe_object(classoid, objoid, objsubid), description FROM pg_description WHERE objoid >= 16384 OR objoid = 2200`,
    `SELECT pg_describe_object(classoid, objoid, 0), description FROM pg_shdescription WHERE objoid >= 16384`,
    `SELECT ${described('')}, refobjid::regrole, deptype FROM pg_shdepend WHERE refobjid >= 16384`,
    // Keys are not made of triggers here, there is no TOAST, and PL/pgSQL is built in. A check is listed once for each
    // column, and a literal makes nothing depend on its type.
    `SELECT DISTINCT * FROM (SELECT ${described('')} AS a, ${described('ref')} AS b, deptype FROM pg_depend WHERE objid >= 16384) d
      WHERE a !~ 'ConstraintTrigger|toast' AND b !~ '^language' AND NOT (b = 'type mood' AND a ~ '^(default|rule)') AND NOT (a ~ '^constraint (in_stock|heavy|customer_name_check)' AND deptype = 'n')`,
    `SELECT conname, pg_get_constraintdef(oid) FROM pg_constraint WHERE contype IN ('n', 't') AND connamespace ${inOurs}`,
    `SELECT relid::regclass, schemaname, relname, n_dead_tup >= 0, vacuum_count FROM pg_stat_user_tables`,
    `SELECT relname, a.grantor::regrole, grantee::regrole, privilege_type, is_grantable
      FROM pg_class, aclexplode(coalesce(relacl, acldefault('r', relowner))) a WHERE relnamespace ${inOurs}`,
    `SELECT k, acldefault(k::"char", 10) FROM unnest('{c,r,s,d,f,l,L,n,p,t,F,S,T}'::text[]) k`,
    `SELECT relname, t, pg_relation_is_updatable(oid, t), pg_column_is_updatable(oid, 1::int2, t), pg_column_is_updatable(oid, 3::int2, t)
      FROM pg_class, unnest('{t,f}'::bool[]) t WHERE relnamespace ${inOurs} AND relname <> 'nothing'`,
    `SELECT indexrelid::regclass, n, p, pg_index_column_has_property(indexrelid, n, p) FROM pg_index, generate_series(0, 3) n,
      unnest('{asc,desc,nulls_first,nulls_last,orderable,distance_orderable,returnable,search_array,search_nulls,other}'::text[]) p
      WHERE indrelid ${ofOurs}`,
    `SELECT indexrelid::regclass, (information_schema._pg_expandarray(indkey)).*, information_schema._pg_index_position(indexrelid, 2::int2)
      FROM pg_index WHERE indrelid ${ofOurs}`,
    `SELECT attrelid::regclass, attname, information_schema._pg_truetypid(a, t)::regtype, information_schema._pg_truetypmod(a, t),
        information_schema._pg_char_max_length(atttypid, atttypmod), information_schema._pg_numeric_precision(atttypid, atttypmod),
        information_schema._pg_datetime_precision(atttypid, atttypmod)
      FROM pg_attribute a JOIN pg_type t ON t.oid = atttypid WHERE attrelid ${ofOurs} AND attnum > 0`,
    `SELECT seqrelid::regclass, last_value, is_called FROM pg_sequence, pg_get_sequence_data(seqrelid) d`,
    `SELECT * FROM pg_get_keywords() WHERE catcode <> 'U'`,
    `SELECT c.tableoid::regclass, i.tableoid::regclass FROM pg_class c LEFT JOIN pg_index i ON indexrelid = c.oid WHERE relnamespace ${inOurs}`,
  ])('%s', async (sql) => {
    const answers = await both(sql);
    expectSame(answers);
    expect(answers[0].length).toBeGreaterThan(0);
  });
});

describe('what is built in is a part of what PostgreSQL has', () => {
  const known = (rows, pattern) => lines(rows).filter((line) => !pattern.test(line));
  test.each([
    [
      `SELECT oid, typname, typlen, typbyval, typtype, typcategory, typispreferred, typarray, typinput, typoutput, typalign, typstorage,
        typcollation FROM pg_type WHERE oid < 10000`,
      /^\["\d+","(cstring|internal|(int2|oid)vector)"/,
    ],
    [
      `SELECT opcname, opcintype::regtype, opcdefault, opfname FROM pg_opclass JOIN pg_opfamily f ON f.oid = opcfamily`,
      /"(xid|aclitem|gin_trgm|gist_trgm)_ops"/,
    ],
    [`SELECT opcname, oid FROM pg_opclass WHERE oid < 6000`, /^$/],
    [`SELECT proname, oid FROM pg_proc WHERE oid < 6000`, /^$/],
    [`SELECT castsource::regtype, casttarget::regtype, castcontext FROM pg_cast`, /^$/],
    [`SELECT amopopr::regoperator, amopstrategy FROM pg_amop WHERE amopmethod = 403`, /\((xid|aclitem),/],
    [
      `SELECT oid::regoperator, oprresult::regtype, oprnegate::regoperator FROM pg_operator WHERE oprname IN ('=', '<')`,
      /\((xid|aclitem),/,
    ],
    [`SELECT oid, amname, amtype FROM pg_am`, /^$/],
  ])('%s', async (sql, except) => {
    const [own, theirs] = await both(sql);
    const all = new Set(lines(theirs));
    expect(own.length).toBeGreaterThan(0);
    expect(known(own, except).filter((line) => !all.has(line))).toEqual([]);
  });
});

describe('information_schema', async () => {
  const views = await inVarve(`SELECT DISTINCT ON (table_name) table_name, column_name FROM information_schema.columns
    WHERE table_schema = 'information_schema' AND table_name !~ '^sql_|collation|^character_sets$'
    ORDER BY table_name, column_name !~ '_schema$|^(schema|role)_name$', ordinal_position`);
  const filters = { role_name: `role_name !~ '^pg_'` };
  const check = (view, column) => {
    const where = /_schema$|^schema_name$/.test(column) ? `${column} ${ours}` : (filters[column] ?? 'true');
    return compare(`information_schema.${view}`, where);
  };
  test.each(views)('%s', (view, column) => check(view, column));

  test.each([
    'tables',
    'columns',
    'table_privileges',
    'role_table_grants',
    'enabled_roles',
    'applicable_roles',
    'routines',
  ])('%s, as a role with few rights sees it', async (view) => {
    await both('SET ROLE ann');
    try {
      expect(await check(view, views.find(([name]) => name === view)[1])).toBeGreaterThan(0);
    } finally {
      await both('RESET ROLE');
    }
  });
});
