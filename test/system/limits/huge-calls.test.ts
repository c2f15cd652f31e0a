/** `VARVE_SEED` gives other arguments, and `VARVE_ROUNDS` gives each call more time to fill the heap. */
import { expect, test } from 'vitest';
import { firstSeed, rounds } from '../../differential/dice.ts';
import { callables } from './callables.ts';
import { bundled, runChild } from './child.ts';

const processes = 2;
/** Of CPU time past the timeout. It allows for one pass through the largest value, and for collecting garbage. */
const graceMs = 5000;

/** A process that dies is started again after the call that killed it, so that one run finds every fault. */
async function callAll(program: string, first: number) {
  const args = ['--max-old-space-size=256', program, ...[firstSeed, first, processes].map(String)];
  const { lines, death } = await runChild(process.execPath, args);
  const outcomes = lines.filter((line) => 'code' in line);
  if (!death) return outcomes;
  const last = lines.at(-1);
  if (!last) throw new Error(death);
  return [...outcomes, { ...last, code: death }, ...(await callAll(program, last.index + processes))];
}

test('under a 256 MB heap, no built-in aborts or outlasts its timeout', { timeout: 900_000 * rounds }, async () => {
  const program = bundled('huge-calls');
  const outcomes = (await Promise.all(Array.from({ length: processes }, (_, n) => callAll(program, n)))).flat();
  const faults = outcomes.filter(
    ({ code, cpuMs, timeoutMs }) => !/^((?!XX)\w{5})?$/.test(code) || cpuMs > timeoutMs + graceMs,
  );
  expect(faults).toEqual([]);
  expect(new Set(outcomes.map(({ index }) => index)).size).toBe(callables().length);
  // The arguments must be large enough to meet each limit, and must not be refused out of hand.
  for (const code of ['', '53200', '57014']) {
    expect(outcomes.filter((outcome) => outcome.code === code).length, code).toBeGreaterThan(200);
  }
});
