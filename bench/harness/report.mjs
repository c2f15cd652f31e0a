/** Compares the samples' answers, and prints their figures as Markdown. */
import { readFileSync } from 'node:fs';
import { arch, cpus, loadavg, release, totalmem, type } from 'node:os';
import { isDeepStrictEqual } from 'node:util';
import { engines } from '../engines/index.mjs';

export function disagreements(samples) {
  const first = new Map();
  return samples.flatMap((sample) => {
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

function ratio(results, peer) {
  return results.varve && results[peer] ? results.varve.median / results[peer].median : undefined;
}

/** A target is `{ times, of }` a peer, or Varve's own figure `atLeast` or `under` a bound, or `never` above zero. */
function judge({ times, of = 'sqlite', atLeast, under, never }, results) {
  const { median, highest } = results.varve;
  if (never) return { text: '0', met: highest === 0 };
  if (atLeast !== undefined) return { text: `≥ ${figure(atLeast)}`, met: median >= atLeast };
  if (under !== undefined) return { text: `< ${figure(under)}`, met: median < under };
  return results[of] && { text: `≥ ${times}× ${engines[of].title}`, met: ratio(results, of) >= times };
}

export function table(samples, targets) {
  const counted = samples.filter(({ round = 1 }) => round >= 1);
  const present = Object.keys(engines).filter((name) => counted.some(({ engine }) => engine === name));
  const peers = present.includes('varve') ? present.filter((name) => name !== 'varve') : [];
  const titles = (names, prefix) => names.map((name) => prefix + engines[name].title);
  const lines = [['', ...titles(present, ''), ...titles(peers, 'Varve ÷ '), 'Target', 'Met']];
  lines.push(lines[0].map((_, column) => (column > 0 && column < lines[0].length - 2 ? '--:' : '---')));

  const fewer = [];
  for (const [name, unit] of new Map(counted.map(({ name, unit }) => [name, unit]))) {
    const own = counted.filter((sample) => sample.name === name);
    const results = Object.fromEntries(
      present.map((one) => [one, summary(own.filter(({ engine }) => engine === one))]),
    );
    const goals = results.varve ? (targets[name] ?? []).flatMap((target) => judge(target, results) ?? []) : [];
    lines.push([
      unit ? `${name} (${unit})` : name,
      ...present.map((engine) => cell(results[engine])),
      ...peers.map((peer) => ratio(results, peer)).map((value) => (unit && value ? `${figure(value)}×` : '')),
      goals.map(({ text }) => text).join('; '),
      goals.map(({ met }) => (met ? 'yes' : '**no**')).join('; '),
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
    '- SQLite :memory: and PGlite write nothing to disk',
    ...(quick ? ['- A quick run checks the answers; its figures are too brief to quote'] : []),
  ].join('\n');
}
