/** The long run of the property: `npm run soak:histories -- [HISTORIES [FIRST_SEED]]`. */
import { throughSession, throughValues } from './driver.ts';
import { checkHistories, Tally } from './property.ts';

const historiesPerSeed = 10_000;

const [total = 1_000_000, firstSeed = 0] = process.argv.slice(2).map(Number);
if (!(Number.isInteger(total) && total > 0 && Number.isInteger(firstSeed))) {
  throw new Error('usage: soak:histories [HISTORIES [FIRST_SEED]]');
}

const tally = new Tally();
for (let seed = firstSeed; tally.histories < total; seed++) {
  const histories = Math.min(historiesPerSeed, total - tally.histories);
  const driver = seed % 5 === 4 ? throughSession : throughValues;
  await checkHistories({ seed, histories, schemaChangePercent: 2, driver }, tally).catch((cause) => {
    throw new Error(`To see this again: npm run soak:histories -- ${histories} ${seed}`, { cause });
  });
  console.error(`${tally.histories} histories, ${Math.round(performance.now() / 1000)} s`);
}
const { user, system } = process.cpuUsage();
const seconds = [performance.now() / 1e3, (user + system) / 1e6].map(Math.round);
console.log(`Clean, in ${seconds[0]} s (${seconds[1]} s of processor time):`, tally);
