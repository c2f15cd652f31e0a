import { expect, test } from 'vitest';
import { SimulatedDisk } from '../support/simulated-disk.ts';
import { CrashSimulation } from './crash-simulation.ts';

test('whole databases keep their promises through faults and crashes', async () => {
  const tally = {};
  for (let seed = 0; seed < 25; seed++) await new CrashSimulation(seed, tally).run();
  expect(Object.keys(tally).sort()).toEqual([
    'checkpoints read',
    'crashes',
    'failed recoveries',
    'failed stores',
    'manifests written',
    'relaxed answers taken back',
    'segments removed',
    'sights by followers',
    'survivors without an answer',
    'transactions',
  ]);
});

class LyingDisk extends SimulatedDisk {
  override open(path, mode) {
    const file = super.open(path, mode);
    return path === 'db' ? { ...file, flushAsync: async () => undefined } : file;
  }
}

test('the simulation catches a disk that only claims to flush', async () => {
  const simulate = async () => {
    for (let seed = 0; seed < 40; seed++) {
      const disk = new LyingDisk(seed);
      disk.now = (
        (ticks) => () =>
          (ticks += 10)
      )(0);
      await new CrashSimulation(seed, {}, disk).run();
    }
  };
  await expect(simulate()).rejects.toThrow(/"lost"|is corrupt|sequence|commits that the log does not/);
});
