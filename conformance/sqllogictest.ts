/** Runs one file of the sqllogictest corpus. The data's README gives the format. */
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { open, VarveError } from '../src/index.ts';

function* recordsOf(text) {
  let lines = [];
  let first = 0;
  for (const [i, line] of [...text.split(/\r?\n/), ''].entries()) {
    if (line.startsWith('#')) continue;
    if (line !== '') {
      if (lines.push(line) === 1) first = i + 1;
      continue;
    }
    const conditions = lines.filter((each) => /^(skipif|onlyif) /.test(each)).map((each) => each.split(' '));
    const applies = conditions.every(([word, name]) => (name === 'postgresql') === (word === 'onlyif'));
    const body = lines.slice(conditions.length);
    lines = [];
    if (applies && body[0] === 'halt') return;
    if (applies && /^(statement|query) /.test(body[0] ?? '')) yield { line: first, body };
  }
}

function render(text, type) {
  if (text === null) return 'NULL';
  const number = text === 't' ? 1 : Number.parseFloat(text) || 0;
  if (type === 'I')
    return /^-?\d+(\.\d*)?$/.test(text) ? String(BigInt(text.split('.')[0])) : String(Math.trunc(number) + 0);
  if (type === 'R') return number.toFixed(3);
  return text === ''
    ? '(empty)'
    : Buffer.from(text)
        .toString('latin1')
        .replace(/[^ -~]/g, '@');
}

const byBytes = (a, b) => (a < b ? -1 : a > b ? 1 : 0);

async function answerTo(store, [head, ...rest]) {
  const [kind, types, sort] = head.split(' ');
  const divider = rest.includes('----') ? rest.indexOf('----') : rest.length;
  const sql = rest.slice(0, divider).join('\n');
  const expected = kind === 'statement' ? types : rest.slice(divider + 1).join('\n');
  try {
    const result = await store.execute(sql, [], { rows: 'text' });
    if (kind === 'statement') return { sql, expected, actual: 'ok' };
    const rows = result.rows.map((row) => row.map((value, i) => render(value, types[i])));
    if (sort === 'rowsort') rows.sort((a, b) => byBytes(a.join('\0'), b.join('\0')));
    const values = sort === 'valuesort' ? rows.flat().sort(byBytes) : rows.flat();
    if (!/^\d+ values hashing to /.test(expected)) return { sql, expected, actual: values.join('\n') };
    const digest = createHash('md5').update(values.map((value) => `${value}\n`).join(''));
    return { sql, expected, actual: `${values.length} values hashing to ${digest.digest('hex')}` };
  } catch (error) {
    if (!(error instanceof VarveError) || error.code === 'XX000')
      return { sql, expected, actual: String(error.stack), crashed: true };
    return { sql, expected, actual: kind === 'statement' ? 'error' : `${error.code} ${error.message}`, refused: true };
  }
}

/** On the lines in `differs`, PostgreSQL refuses what the file expects to work, or the reverse. Either answer will do. */
export async function runFile(path, differs) {
  const store = await open();
  const failures = [];
  let passed = 0;
  for (const { line, body } of recordsOf(readFileSync(path, 'utf8'))) {
    const answer = await answerTo(store, body);
    const right = answer.actual === answer.expected;
    if (differs.has(line) ? answer.crashed : !right) failures.push({ line, ...answer });
    else if (!differs.has(line)) passed++;
  }
  await store.close();
  return { passed, failures };
}
