/** The long run of the crash simulation: `npm run soak:crashes -- [CRASHES [FIRST_SEED]]`. */
import { CrashSimulation, livesPerSeed } from './crash-simulation.ts';

const [crashes = 100_000, firstSeed = 0] = process.argv.slice(2).map(Number);
if (!(crashes > 0 && Number.isInteger(firstSeed))) throw new Error('usage: soak:crashes [CRASHES [FIRST_SEED]]');

const tally = {};
for (let seed = firstSeed; seed < firstSeed + crashes / livesPerSeed; seed++) {
  await new CrashSimulation(seed, tally).run().catch((cause) => {
    throw new Error(`To see this again: npm run soak:crashes -- ${livesPerSeed} ${seed}`, { cause });
  });
  if (tally.crashes % 10_000 === 0) console.error(`${tally.crashes} crashes`);
}
console.log(`Clean, in ${Math.round(performance.now() / 1000)} s:`, tally);
