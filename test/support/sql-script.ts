/**
 * SQL scripts with their answers, in test/scripts/. A statement ends at a line that ends in a semicolon, and the
 * lines after it say what it gives:
 *
 *     INSERT INTO t VALUES (1, 'a'), (2, NULL);
 *     --> INSERT 2
 *     SELECT * FROM t;
 *     --> id integer | name text
 *     --> 1 | a
 *     --> 2 | NULL
 *     SELECT * FROM nowhere;
 *     --> error 42P01
 *     \reopen
 *
 * `npm run scripts:record [files]` writes the `-->` lines from PostgreSQL's answers. Answers that begin `--!` are
 * kept as they are, for Varve's own SQL and its known differences, and PostgreSQL never sees those statements.
 * `\reopen` closes the database and opens its file again. Rows are sorted unless the statement has an ORDER BY or is a FETCH.
 */
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export type Answer =
  | { readonly code: string; readonly message: string }
  | {
      readonly command: string;
      readonly count: number;
      readonly columns: readonly { readonly name: string; readonly type: string }[];
      readonly rows: readonly (readonly (string | null)[])[];
    };

/** A database with one session on it. */
export interface Engine {
  execute(sql: string): Promise<Answer>;
  reopen(): Promise<void>;
}

export interface Step {
  /** The comments and blank lines before it. */
  readonly preamble: string[];
  /** Empty for what follows the last statement. */
  sql: string;
  line: number;
  readonly answer: string[];
  /** Its answer is Varve's alone. */
  own: boolean;
}

const folder = fileURLToPath(new URL('../scripts/', import.meta.url));
const reopen = '\\reopen';

export function scriptFiles(): string[] {
  return readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.sql'))
    .sort()
    .map((name) => join(folder, name));
}

function isComplete(sql: string): boolean {
  const bare = sql.replace(/--.*|(\$\w*\$)[\s\S]*?\1|\bE'(?:[^'\\]|\\.|'')*'|'[^']*'|"[^"]*"/gi, '');
  return sql === reopen || (!/'|\$(?:[a-z_]\w*)?\$/i.test(bare) && bare.trimEnd().endsWith(';'));
}

export function parseSteps(script: string): Step[] {
  const steps: Step[] = [];
  const blank = (): Step => ({ preamble: [], sql: '', line: 0, answer: [], own: false });
  let step = blank();
  for (const [i, line] of script.trimEnd().split(/\r?\n/).entries()) {
    const last = steps.at(-1);
    if (!step.sql && last && /^--[>!]/.test(line)) {
      last.answer.push(line.slice(4));
      last.own ||= line[2] === '!';
    } else if (!step.sql && /^\s*(--|$)/.test(line)) {
      step.preamble.push(line);
    } else {
      step.line ||= i + 1;
      step.sql += step.sql ? `\n${line}` : line;
      if (!isComplete(step.sql)) continue;
      steps.push(step);
      step = blank();
    }
  }
  if (step.sql) throw new Error(`the statement on line ${step.line} has no end`);
  return [...steps, step];
}

/** Quotes a value that could be taken for another, or that an editor might trim. */
function cell(value: string | null): string {
  if (value === null) return 'NULL';
  return /^$|^NULL$|^[\s"]|\s$| \| |\p{Cc}/u.test(value) ? JSON.stringify(value) : value;
}

function linesOf(sql: string, answer: Answer): string[] {
  if ('code' in answer) return [`error ${answer.code}`];
  const { command, count, columns } = answer;
  if (columns.length === 0)
    return [/^(INSERT|UPDATE|DELETE|SELECT|MOVE)$/.test(command) ? `${command} ${count}` : command];
  const rows = answer.rows.map((row) => row.map(cell).join(' | '));
  const header = columns.map(({ name, type }) => `${cell(name)} ${type}`).join(' | ');
  return [header, ...(/\border\s+by\b|^(explain|fetch)\b/i.test(sql) ? rows : rows.sort())];
}

async function perform({ sql }: Step, engine: Engine): Promise<{ lines: string[]; message?: string }> {
  if (sql === reopen) await engine.reopen();
  if (sql === reopen || !sql) return { lines: [] };
  const answer = await engine.execute(sql);
  return { lines: linesOf(sql, answer), message: 'code' in answer ? answer.message : undefined };
}

/** The script with the answers that `engine` gives. */
export async function record(script: string, engine: Engine): Promise<string> {
  const lines: string[] = [];
  for (const step of parseSteps(script)) {
    const answer = step.own ? step.answer : (await perform(step, engine)).lines;
    const marked = answer.map((line) => `${step.own ? '--!' : '-->'} ${line}`);
    lines.push(...step.preamble, ...(step.sql ? [step.sql] : []), ...marked);
  }
  return `${lines.join('\n')}\n`;
}

/** Each statement whose answer is not the one that is written after it, in words. */
export async function mismatches(script: string, engine: Engine): Promise<string[]> {
  const found: string[] = [];
  for (const step of parseSteps(script)) {
    const { lines, message } = await perform(step, engine);
    const [expected, actual] = [step.answer, lines].map((each) => each.join('\n            '));
    if (expected === actual) continue;
    found.push(`line ${step.line}: ${step.sql}\n  expected: ${expected}\n  got:      ${actual} ${message ?? ''}`);
  }
  return found;
}

/** Runs `work` on a new Varve database in a file of its own. */
export async function withVarve<T>(work: (engine: Engine) => Promise<T>): Promise<T> {
  // Recording needs only PostgreSQL, and so works while the engine does not load.
  const { open, VarveError } = await import('../../src/index.ts');
  const directory = mkdtempSync(join(tmpdir(), 'varve-script-'));
  const connect = () => open(join(directory, 'script.db'), { durability: 'relaxed', user: 'postgres' });
  let store = await connect();
  let session = store.session();
  const close = () => session.close().then(() => store.close());
  try {
    return await work({
      async execute(sql) {
        try {
          const result = await session.execute(sql, [], { rows: 'text' });
          return { ...result, rows: result.rows.map((row) => Object.values(row) as (string | null)[]) };
        } catch (error) {
          if (error instanceof VarveError) return { code: error.code, message: error.message };
          return { code: 'crash', message: error instanceof Error ? `${error.stack}` : String(error) };
        }
      },
      async reopen() {
        await close();
        store = await connect();
        session = store.session();
      },
    });
  } finally {
    await close();
    rmSync(directory, { recursive: true });
  }
}
