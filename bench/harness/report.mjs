/** Compares the samples' answers, and prints their figures as Markdown. */
import { readFileSync } from 'node:fs';
import { arch, cpus, loadavg, release, totalmem, type } from 'node:os';
import { isDeepStrictEqual } from 'node:util';
import { engines } from '../engines/index.mjs';

export function disagreements(samples) {
  const first = new Map();
  return samples.flatMap((sample) => {
    if (sample.column) return [];
    const key = `${sample.name}, round ${sample.round}, ${sample.operations} operations`;
    if (!first.has(key)) first.set(key, sample);
    const pair = [first.get(key), sample];
    if (isDeepStrictEqual(pair[0].answer, sample.answer)) return [];
    return `${key}: ${pair.map(({ engine, answer }) => `${engine} answers ${JSON.stringify(answer)}`).join(', but ')}`;
  });
}

const figure = (value) => value.toLocaleString('en', { maximumSignificantDigits: 3 });

function summary(samples) {
  if (samples.length === 0) return undefined;
  const values = samples.map(({ value }) => value).sort((a, b) => a - b);
  const median = (values[(values.length - 1) >> 1] + values[values.length >> 1]) / 2;
  return { median, range: values.at(-1) - values[0], highest: values.at(-1), operations: samples[0].operations };
}

function cell(result) {
  if (result === undefined) return '';
  const { median, range, highest } = result;
  if (range === 0) return figure(median);
  return median === 0 ? `0 (up to ${figure(highest)})` : `${figure(median)} ±${Math.round((50 * range) / median)}%`;
}

/** How many times as fast Varve is as the fastest peer that also writes to disk. Below 1, Varve is the slower. */
function ratio(results, unit) {
  const speed = (name) => (unit === 'ms' ? 1 / results[name].median : results[name].median);
  const peers = Object.keys(results).filter((name) => name !== 'varve' && engines[name].durable && results[name]);
  if (!results.varve || peers.length === 0) return '';
  return `${figure(speed('varve') / Math.max(...peers.map(speed)))}×`;
}

/** A row for each name, with a column for each engine, the ratio, and then Varve's further figures. */
export function table(samples) {
  const counted = samples.filter(({ round = 1 }) => round >= 1);
  const main = counted.filter(({ column }) => !column);
  const further = counted.filter(({ column, engine }) => column && engine === 'varve');
  const present = Object.keys(engines).filter((name) => main.some(({ engine }) => engine === name));
  const compared = present.includes('varve') && present.some((name) => name !== 'varve' && engines[name].durable);
  const columns = [...new Set(further.map(({ column }) => column))];
  const lines = [['', ...present.map((name) => engines[name].title), ...(compared ? ['Ratio'] : []), ...columns]];
  lines.push(lines[0].map((_, place) => (place > 0 ? '--:' : '---')));

  const fewer = [];
  for (const name of new Set(counted.map(({ name }) => name))) {
    const own = main.filter((sample) => sample.name === name);
    const unit = own[0]?.unit;
    const results = Object.fromEntries(
      present.map((one) => [one, summary(own.filter(({ engine }) => engine === one))]),
    );
    lines.push([
      unit ? `${name} (${unit})` : name,
      ...present.map((engine) => cell(results[engine])),
      ...(compared ? [ratio(results, unit)] : []),
      ...columns.map((column) => cell(summary(further.filter((one) => one.name === name && one.column === column)))),
    ]);
    const most = Math.max(...own.map(({ operations }) => operations));
    const share = results.pglite?.operations;
    if (share < most) fewer.push(`${name}, ${share.toLocaleString('en')} of ${most.toLocaleString('en')}`);
  }
  const note = fewer.length > 0 ? `\n\nPGlite does fewer operations a round than the others: ${fewer.join('; ')}.` : '';
  return lines.map((cells) => `| ${cells.join(' | ')} |`).join('\n') + note;
}

export function setting({ rounds, quick }) {
  const version = (name) =>
    JSON.parse(readFileSync(new URL(`../node_modules/${name}/package.json`, import.meta.url), 'utf8')).version;
  return [
    `- ${cpus().length} × ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GiB, ${type()} ${release()} ${arch()}`,
    `- Load average at the start: ${loadavg()[0].toFixed(1)}`,
    `- Node ${process.versions.node}, better-sqlite3 ${version('better-sqlite3')}, PGlite ${version('@electric-sql/pglite')}`,
    `- Each figure is the median of ${rounds} round${rounds === 1 ? '' : 's'}, ± half their range`,
    '- Ratio is the speed of Varve over that of the faster SQLite on a file; SQLite :memory: and PGlite write nothing to disk',
    ...(quick ? ['- A quick run checks the answers; its figures are too brief to quote'] : []),
  ].join('\n');
}
