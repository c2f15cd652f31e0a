/** What the scenarios for Node share. */
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { inspect } from 'node:util';

/** Prints a finding, which must be the same on both servers. */
export function show(title, value) {
  const whole = { depth: null, maxArrayLength: null, maxStringLength: null, sorted: true };
  console.log(`## ${title}\n${typeof value === 'string' ? value : inspect(value, whole)}`);
}

/**
 * Runs ten transactions at once, with no retry. Each must lock one counter that starts at 0, read it, write it back
 * one higher, and give the value that it read.
 */
export async function takeTurns(increment) {
  const turns = Array.from({ length: 10 }, (_, i) => i);
  const seen = await Promise.all(turns.map(() => increment()));
  assert.deepEqual(
    seen.toSorted((a, b) => a - b),
    turns,
  );
}

/** Gives the error of something that must fail. */
export async function failureOf(promise) {
  let failure;
  await assert.rejects(promise, (error) => {
    failure = error;
    return true;
  });
  return failure;
}

/** Runs one of this package's commands in the scratch folder, and gives what it printed. */
export function command(name, ...args) {
  const program = fileURLToPath(new URL(`node_modules/.bin/${name}`, import.meta.url));
  return execFileSync(process.execPath, [program, ...args], { cwd: process.env.SCRATCH, encoding: 'utf8' });
}

export function scratch(path) {
  return join(process.env.SCRATCH, path);
}

/** Waits for work in the background, for a minute at most. */
export async function until(condition) {
  const deadline = Date.now() + 60_000;
  while (!(await condition())) {
    assert.ok(Date.now() < deadline, `Timed out waiting for ${condition}`);
    await sleep(20);
  }
}
