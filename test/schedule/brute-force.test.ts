/** Compares the checker with the definitions, applied by running the history and every serial order of it. */
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { classify } from '../../src/schedule/classify.ts';
import { formatStep, parseHistory } from '../../src/schedule/history.ts';

const choice = fc.record({
  transaction: fc.integer({ min: 1, max: 4 }),
  kind: fc.constantFrom(...'rrrrrwwwwwwwcca'),
  item: fc.constantFrom('x', 'y'),
  pick: fc.nat(),
});

/** A well-formed history from any list of choices. Most transactions that are left open commit at the end. */
function histories(versioned) {
  const choices = fc.array(choice, { minLength: 3, maxLength: 12, size: 'max' });
  return fc.tuple(choices, fc.shuffledSubarray([1, 2, 3, 4], { minLength: 3 })).map(([choices, closing]) => {
    const ended = new Set();
    const writers = { x: [0], y: [0] };
    const steps = [];
    for (const { transaction, kind, item, pick } of choices) {
      if (ended.has(transaction)) continue;
      if (kind === 'w') writers[item].push(transaction);
      const version = versioned && kind === 'r' ? writers[item][pick % writers[item].length] : '';
      if ('ca'.includes(kind)) ended.add(transaction);
      steps.push(ended.has(transaction) ? `${kind}${transaction}` : `${kind}${transaction}(${item}${version})`);
    }
    return [...steps, ...closing.filter((id) => !ended.has(id)).map((id) => `c${id}`)].join(' ');
  });
}

function permutations(list) {
  if (list.length === 0) return [[]];
  return list.flatMap((first, i) => permutations(list.toSpliced(i, 1)).map((rest) => [first, ...rest]));
}

/** Runs steps symbolically: a write stores a term made of its name and of all that its transaction has read. */
function run(steps, history, obeyVersions = false) {
  const sources = new Map();
  const seen = new Map();
  let writes = [];
  const latest = (item, list = writes) => list.findLast((write) => write.step.item === item);
  const everWritten = [];
  for (const step of steps) {
    const inputs = seen.get(step.transaction) ?? [];
    if (step.kind === 'abort') writes = writes.filter((write) => write.step.transaction !== step.transaction);
    if (step.kind === 'write') {
      writes.push({ step, term: `f${history.indexOf(step)}(${inputs})` });
      everWritten.push(writes.at(-1));
    }
    if (step.kind === 'read') {
      const named = everWritten.filter((write) => write.step.transaction === step.version);
      const source = latest(step.item, obeyVersions && step.version !== undefined ? named : writes);
      sources.set(step, source?.step);
      seen.set(step.transaction, [...inputs, source?.term ?? step.item]);
    }
  }
  return { sources, state: ['x', 'y'].map((item) => latest(item)?.term).join(' ') };
}

/** For each class, the serial orders that satisfy its definition. */
function witnesses(history, versioned) {
  const commits = history.filter((step) => step.kind === 'commit').map((step) => step.transaction);
  const steps = history.filter((step) => commits.includes(step.transaction));
  const actual = run(versioned ? history : steps, history, true);
  const pairs = steps.flatMap((a, i) => steps.slice(i + 1).map((b) => [a, b]));
  const conflicts = pairs.filter(([a, b]) => a.item === b.item && [a.kind, b.kind].includes('write'));
  const isFirst = (step) => steps.find((other) => other.transaction === step.transaction) === step;
  const apart = pairs.filter(([a, b]) => a.kind === 'commit' && isFirst(b));

  const result = { CSR: [], OCSR: [], COCSR: [], VSR: [], FSR: [], MVSR: [] };
  for (const order of permutations(commits)) {
    const serial = order.flatMap((id) => steps.filter((step) => step.transaction === id));
    const keeps = (list) => list.every(([a, b]) => serial.indexOf(a) < serial.indexOf(b));
    const { sources, state } = run(serial, history);
    const MVSR = [...sources].every(([read, write]) => actual.sources.get(read) === write);
    const FSR = state === actual.state;
    const CSR = keeps(conflicts);
    const holds = {
      CSR,
      OCSR: CSR && keeps(apart),
      COCSR: CSR && `${order}` === `${commits}`,
      VSR: MVSR && FSR,
      FSR,
      MVSR,
    };
    for (const name of Object.keys(result)) if (holds[name]) result[name].push(`${order}`);
  }
  return versioned ? { MVSR: result.MVSR } : result;
}

function recoveryClasses(history) {
  const { sources } = run(history, history, true);
  const foreign = [...sources].filter(([read, write]) => write && write.transaction !== read.transaction);
  const committed = new Set();
  const result = { RC: true, ACA: true };
  for (const step of history) {
    const dirty = foreign.filter(([, write]) => !committed.has(write.transaction)).map(([read]) => read);
    if (dirty.includes(step)) result.ACA = false;
    if (step.kind !== 'commit') continue;
    if (dirty.some((read) => read.transaction === step.transaction)) result.RC = false;
    committed.add(step.transaction);
  }
  return result;
}

function checkCycle(cycle, history) {
  expect(cycle.map(({ to }) => to)).toEqual([...cycle.slice(1), cycle[0]].map(({ from }) => from));
  for (const { from, to, steps } of cycle) {
    expect(steps.map((step) => history.includes(step) && step.transaction)).toEqual([from, to]);
  }
}

test.each([
  { versioned: false, numRuns: 1500, classes: 8 },
  { versioned: true, numRuns: 700, classes: 3 },
])('verdicts and evidence agree with brute force (versions: $versioned)', ({ versioned, numRuns, classes }) => {
  const outcomes = new Set();
  const agrees = (text) => {
    const history = parseHistory(text);
    const { verdicts } = classify(history);
    expect(history.map(formatStep).join(' ')).toBe(text);
    for (const [name, orders] of Object.entries(witnesses(history, versioned && /\d\)/.test(text)))) {
      const verdict = verdicts[name];
      expect(verdict.holds, name).toBe(orders.length > 0);
      if (verdict.holds) expect(orders, name).toContain(`${verdict.order}`);
      if (verdict.kind === 'cycle') checkCycle(verdict.cycle, history);
    }
    expect({ RC: verdicts.RC.holds, ACA: verdicts.ACA.holds }).toEqual(recoveryClasses(history));
    if (versioned && verdicts.CSR.kind !== 'inapplicable') return;
    for (const [name, { holds }] of Object.entries(verdicts)) if (holds !== undefined) outcomes.add(name + holds);
  };
  fc.assert(fc.property(histories(versioned), agrees), { seed: 3, numRuns });
  expect(outcomes.size, 'each class both held and failed').toBe(2 * classes);
});
