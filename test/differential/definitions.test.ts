/**
 * The text of `pg_get_…` against PostgreSQL's, plain and pretty. Each printed text is then used to make the object again,
 * which must print alike in both once more, and for a view give the same rows.
 */
import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { Oracle } from '../support/script-oracle.ts';
import { type Engine, withVarve } from '../support/sql-script.ts';
import { Dice, firstSeed, rounds } from './dice.ts';
import { expression, sampleTable } from './expressions.ts';
import { Queries } from './queries.ts';
import { schema } from './tables.ts';

const setting = [
  sampleTable,
  'CREATE SCHEMA app',
  `CREATE TYPE mood AS ENUM ('sad', 'glad')`,
  `CREATE TYPE app.size AS ENUM ('big')`,
  'CREATE TYPE pair AS (a int, b text)',
  'CREATE DOMAIN positive AS int CHECK (VALUE > 0)',
  'CREATE DOMAIN code AS varchar(5)',
  'CREATE SEQUENCE counter',
  'CREATE SEQUENCE app.counter',
  `CREATE FUNCTION twice(n int) RETURNS int IMMUTABLE LANGUAGE sql AS 'SELECT n * 2'`,
  `CREATE FUNCTION app.total(VARIADIC n int[]) RETURNS int LANGUAGE sql AS 'SELECT 1'`,
  `CREATE FUNCTION public.md5(text) RETURNS text LANGUAGE sql AS 'SELECT $1'`,
  `CREATE FUNCTION fire() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RETURN NEW; END'`,
  `ALTER TABLE sample ADD mo mood, ADD mos mood[], ADD pa pair, ADD po positive, ADD co code, ADD id uuid, ADD by bytea,
     ADD na name, ADD ip inet, ADD ne cidr, ADD bi bit(3), ADD vb varbit, ADD "Odd name" int, ADD "select" int`,
  'CREATE TABLE r (id int, a int, s text)',
  `INSERT INTO r VALUES (1, 2, 'a')`,
];

interface Kind {
  make(text: string): string[];
  /** Its first two columns are plain and pretty text. */
  show: string;
  /** The statements that make it again from one of those. */
  remake?(printed: string, text: string): string[];
  rows?: string;
}

const both = (call: string) => `${call}), ${call}, true)`;
const shownColumn = `SELECT ${both('pg_get_expr(adbin, adrelid')}, column_default, generation_expression
  FROM pg_attrdef, information_schema.columns
  WHERE adrelid = 'sample'::regclass AND table_name = 'sample' AND column_name = 'made'`;
const addCheck = (check: string) => [
  `ALTER TABLE sample ADD CONSTRAINT made ${check.replace(/ NOT VALID$/, '')} NOT VALID`,
];
const addGenerated = (text: string) => [`ALTER TABLE sample ADD made text GENERATED ALWAYS AS (${text}) STORED`];
const view: Kind = {
  make: (text) => [`CREATE VIEW made AS ${text}`],
  show: `SELECT ${both(`pg_get_viewdef('made'::regclass`)}, pg_get_viewdef('made'::regclass, 40)`,
  remake: (printed) => [`CREATE VIEW made AS ${printed}`],
  rows: 'SELECT made::text FROM made ORDER BY 1',
};
const changesIn = (text: string) => text.split(' | ')[1].split('; ');

const kinds: Record<string, Kind> = {
  check: {
    make: (text) => addCheck(`CHECK (${text})`),
    show: `SELECT ${both('pg_get_constraintdef(oid')}, ${both('pg_get_expr(conbin, conrelid')}, check_clause
      FROM pg_constraint JOIN information_schema.check_constraints ON constraint_name = conname WHERE conname = 'made'`,
    remake: addCheck,
  },
  default: {
    make: (text) => [`ALTER TABLE sample ADD made ${text}`],
    show: shownColumn,
    remake: (printed, text) => [
      `ALTER TABLE sample ADD made ${text}`,
      `ALTER TABLE sample ALTER made SET DEFAULT ${printed}`,
    ],
  },
  generated: { make: addGenerated, show: shownColumn, remake: addGenerated },
  index: {
    make: (text) => [`CREATE INDEX made ON sample ${text}`],
    show: `SELECT pg_get_indexdef(indexrelid), pg_get_indexdef(indexrelid, 0, true), pg_get_indexdef(indexrelid, 1, false),
        pg_get_indexdef(indexrelid, 3, true), ${both('pg_get_expr(indexprs, indrelid')}, ${both('pg_get_expr(indpred, indrelid')}
      FROM pg_index WHERE indexrelid = 'made'::regclass`,
    remake: (printed) => [printed],
  },
  domain: {
    make: (text) => [`CREATE DOMAIN made AS ${text}`],
    show: `SELECT ${both('pg_get_constraintdef(c.oid')}, pg_get_expr(conbin, 0, true), typdefault, domain_default
      FROM pg_constraint c JOIN pg_type t ON t.oid = contypid JOIN information_schema.domains ON domain_name = typname
      WHERE typname = 'made'`,
    remake: (printed, text) => [`CREATE DOMAIN made AS ${text.split('CHECK')[0]} ${printed}`],
  },
  trigger: {
    make: (text) => [
      `CREATE TRIGGER made BEFORE UPDATE ON sample FOR EACH ROW WHEN (${text}) EXECUTE FUNCTION fire('a\\b')`,
    ],
    show: `SELECT ${both('pg_get_triggerdef(oid')}, action_condition
      FROM pg_trigger JOIN information_schema.triggers ON trigger_name = tgname WHERE tgname = 'made'`,
    remake: (printed) => [printed],
  },
  function: {
    make: (text) => [
      `CREATE FUNCTION made(${text}) RETURNS int STABLE STRICT SET search_path = app, public LANGUAGE sql AS 'SELECT 1'`,
    ],
    show: `SELECT pg_get_functiondef(oid), pg_get_functiondef(oid), pg_get_function_arguments(oid),
      pg_get_function_arg_default(oid, 1), pg_get_function_arg_default(oid, 2) FROM pg_proc WHERE proname = 'made'`,
    remake: (printed) => [printed],
  },
  view,
  'changed view': {
    ...view,
    make: (text) => [...view.make(text.split(' | ')[0]), ...changesIn(text)],
    remake: (printed, text) => [...changesIn(text).filter((each) => !each.includes('made')), ...view.make(printed)],
  },
};

interface Outcome {
  readonly error?: string;
  readonly texts: readonly unknown[];
  readonly rows?: string;
}

async function attempt(engine: Engine, kind: Kind, statements: readonly string[], reads: boolean): Promise<Outcome> {
  await engine.execute('BEGIN');
  try {
    let texts: readonly unknown[] = [];
    for (const sql of [...statements, kind.show]) {
      const answer = await engine.execute(sql);
      if ('code' in answer) return { error: `${answer.message} in ${sql}`, texts: [] };
      texts = answer.rows[0] ?? [];
    }
    const answer = reads && kind.rows ? await engine.execute(kind.rows) : undefined;
    return { texts, rows: answer && JSON.stringify('code' in answer ? answer.code : answer.rows) };
  } finally {
    await engine.execute('ROLLBACK');
  }
}

const oracle = new Oracle();
beforeAll(() => oracle.empty(), 120_000);
afterAll(() => oracle.close());

/** `refusal` says why one of the two does not take the definition. */
async function faultsOf(varve: Engine, kind: Kind, text: string): Promise<{ refusal?: string; faults: string[] }> {
  const compare = async (statements: string[]) => {
    const ours = await attempt(varve, kind, statements, true);
    const theirs = ours.error ? ours : await attempt(oracle, kind, statements, false);
    const place = theirs.texts.findIndex((each, i) => each !== ours.texts[i]);
    const faults =
      place < 0 ? [] : [`${statements}\nPostgreSQL:\n${theirs.texts[place]}\nVarve:\n${ours.texts[place]}`];
    return { ours, refusal: theirs.error ?? (theirs.texts.length === 0 ? 'nothing is shown' : undefined), faults };
  };
  const first = await compare(kind.make(text));
  if (first.refusal || first.faults.length > 0) return first;
  for (const printed of new Set(first.ours.texts.slice(0, 2))) {
    const statements = kind.remake?.(`${printed}`, text) ?? [];
    const { ours, refusal, faults } = await compare(statements);
    const isOurs = refusal && !(await attempt(oracle, kind, statements, false)).error;
    if (isOurs) faults.push(`${text}\ndoes not read back: ${refusal}`);
    if (!refusal && ours.rows !== first.ours.rows) faults.push(`${text}\ngives other rows as\n${printed}`);
    if (faults.length > 0) return { faults };
  }
  return { faults: [] };
}

/** `share` of the cases must be valid in both. */
function printsAlike(title: string, kind: Kind, share: number, cases: (dice: Dice) => string[], seeds = rounds) {
  test(`${title} are printed as PostgreSQL prints them`, { timeout: 120_000 * seeds }, async () => {
    const faults: string[] = [];
    for (let seed = firstSeed; seed < firstSeed + seeds; seed++) {
      const dice = new Dice(seed);
      await oracle.empty();
      await withVarve(async (varve) => {
        for (const sql of [...setting, ...schema(dice)]) {
          for (const engine of [varve, oracle]) expect(await engine.execute(sql)).not.toHaveProperty('code');
        }
        const texts = cases(dice);
        const refusals: string[] = [];
        for (const text of texts) {
          const { refusal, faults: found } = await faultsOf(varve, kind, text);
          if (refusal) refusals.push(refusal);
          else faults.push(...found);
        }
        if (refusals.length > texts.length * (1 - share)) faults.push(...refusals);
      });
    }
    if (faults.length > 0) expect.fail(faults.sort((a, b) => a.length - b.length).join('\n\n'));
  });
}

const listed = readFileSync(new URL('definitions.txt', import.meta.url), 'utf8').split(/^\[(.+)\]$/m);
for (let i = 1; i < listed.length; i += 2) {
  printsAlike(`listed cases of ${listed[i]}`, kinds[listed[i]], 1, () => listed[i + 1].trim().split('\n'), 1);
}

printsAlike('generated expressions', view, 0.2, (dice) =>
  dice.some(150, 150, () => `SELECT ${expression(dice, 2)} AS e FROM sample`),
);

printsAlike('generated queries', view, 0.5, (dice) => dice.some(30, 30, () => new Queries(dice).read()));
