/** The long run of the property: `npm run soak:histories -- [HISTORIES [FIRST_SEED]]`. */
import { throughSession, throughValues } from './driver.ts';
import { checkHistories, Tally } from './property.ts';

const historiesPerSeed = 10_000;

const [total = 1_000_000, firstSeed = 0] = process.argv.slice(2).map(Number);
if (!(Number.isInteger(total) && total > 0 && Number.isInteger(firstSeed))) {
  throw new Error('usage: soak:histories [HISTORIES [FIRST_SEED]]');
}

const tally = new Tally();
let failures = 0;
for (let done = 0, seed = firstSeed; done < total; done += historiesPerSeed, seed++) {
  const histories = Math.min(historiesPerSeed, total - done);
  const driver = seed % 5 === 4 ? throughSession : throughValues;
  await checkHistories(
    { seed, histories, schemaChangePercent: 2, driver, waits: seed % 5 < 2, partitioned: seed % 7 === 0 },
    tally,
  ).catch((cause) => {
    failures++;
    console.error(cause, `\nTo see this again: npm run soak:histories -- ${histories} ${seed}`);
  });
  console.error(`${tally.histories} histories, ${Math.round(performance.now() / 1000)} s`);
}
if (failures > 0) throw new Error(`${failures} seeds failed`);
const { user, system } = process.cpuUsage();
const seconds = [performance.now() / 1e3, (user + system) / 1e6].map(Math.round);
console.log(`Clean, in ${seconds[0]} s (${seconds[1]} s of processor time):`, tally);
