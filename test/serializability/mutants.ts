/**
 * `npm run mutants [NAME…]` shows that the property can fail. It bundles the engine with one kind of validation cut out
 * of its source, and expects a history that is not serializable. The sound engine must then pass the same histories.
 */
import { readFileSync } from 'node:fs';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { build, type Plugin } from 'esbuild';

type Mix = 'schema changes' | 'sessions' | 'waits';

interface Mutant {
  readonly name: string;
  readonly file: string;
  /** It must occur in the file exactly once. */
  readonly find: string;
  readonly replace: string;
  /** The histories that can catch it, if the plain ones cannot. */
  readonly needs?: Mix;
}

const validator = 'src/level3/validate.ts';
const reexecutor = 'src/txn/reexecute.ts';
const entersOrLeaves = 'selected !== selects(access, range, after)';

const mutants: Mutant[] = [
  {
    name: 'gaps',
    file: validator,
    find: entersOrLeaves,
    replace: `${entersOrLeaves} && (selected || range.filter || access.uniqueParts)`,
  },
  { name: 'predicates', file: validator, find: entersOrLeaves, replace: `${entersOrLeaves} && !range.filter` },
  { name: 'columns', file: validator, find: 'used.length > 0 ? used : undefined', replace: 'undefined' },
  { name: 'written rows', file: validator, find: 'changedAmong(relied, effect.before, effect.after)', replace: '[]' },
  { name: 'own writes', file: validator, find: ', ...readThrough(reads, table, modification.written)', replace: '' },
  { name: 'limits', file: 'src/level4/run/scan.ts', find: 'after: !path.backward', replace: 'after: path.backward' },
  { name: 'tokens', file: 'src/level4/run/scan.ts', find: 'finds(sought,', replace: '!Boolean(sought,' },
  { name: 'unique keys', file: 'src/level4/run/unique.ts', find: '.reads?.addClaim(', replace: '.nothing?.(' },
  { name: 'foreign keys', file: 'src/level4/run/foreign-key.ts', find: '.reads?.addRange(', replace: '.nothing?.(' },
  { name: 'catalog', file: validator, find: 'read.has(topic)', replace: 'false', needs: 'schema changes' },
  {
    name: 'existing rows',
    file: 'src/level4/run/whole-table.ts',
    find: '.reads?.addRange(',
    replace: '.nothing?.(',
    needs: 'schema changes',
  },
  {
    name: 're-executed rows',
    file: reexecutor,
    find: '!sameRow(shown,',
    replace: 'false && (shown,',
    needs: 'sessions',
  },
  {
    name: 're-executed counts',
    file: reexecutor,
    find: 'again.outcome === first.outcome',
    replace: 'true',
    needs: 'sessions',
  },
  {
    name: 'refresh',
    file: 'src/txn/refresh.ts',
    find: 'findConflict(readsOf(txn), laterCommitsFrom(since))',
    replace: 'undefined',
    needs: 'waits',
  },
  {
    name: 'refreshed savepoints',
    file: 'src/level4/txn.ts',
    find: 'this.marks && marks !== this.marks',
    replace: 'false',
    needs: 'waits',
  },
  {
    name: 'locked rows',
    file: 'src/level4/run/lock-rows.ts',
    find: '.reads?.addModified(',
    replace: '.nothing?.(',
    needs: 'waits',
  },
];

/** Locks are only advice, so this one must pass. */
const lostLocks: Mutant = {
  name: 'lost locks',
  file: 'src/level4/locks/table.ts',
  find: '!excludes(hold.lock.mode, lock.mode)) continue;',
  replace:
    '!excludes(hold.lock.mode, lock.mode) || (hold.isLost ??= (globalThis.dice = ((globalThis.dice ?? 1) * 48271) % 2147483647) % 2)) continue;',
};
const lostLockHistories = 5000;

const mostHistories = 200_000;
const pathOf = (file: string) => fileURLToPath(new URL(`../../${file}`, import.meta.url));

function mutating({ name, file, find, replace }: Mutant): Plugin {
  const pieces = readFileSync(pathOf(file), 'utf8').split(find);
  if (pieces.length !== 2) throw new Error(`${name}: "${find}" occurs ${pieces.length - 1} times in ${file}, not once`);
  const mutated = { contents: pieces.join(replace), loader: 'ts' } as const;
  return {
    name,
    setup: (bundler) => bundler.onLoad({ filter: /\.ts$/ }, ({ path }) => (path === pathOf(file) ? mutated : null)),
  };
}

type Property = typeof import('./property.ts');

async function propertyWith(mutant?: Mutant): Promise<Property> {
  const outfile = pathOf(`node_modules/.cache/mutants/${mutant?.name ?? 'sound'}.mjs`);
  await build({
    entryPoints: [pathOf('test/serializability/property.ts')],
    outfile,
    bundle: true,
    format: 'esm',
    platform: 'node',
    packages: 'external',
    plugins: mutant ? [mutating(mutant)] : [],
  });
  return import(pathToFileURL(outfile).href);
}

function trialOf({ throughSession }: Property, mix: Mix | undefined, histories: number) {
  const driver = mix === 'sessions' ? throughSession : undefined;
  return {
    seed: 1,
    histories,
    schemaChangePercent: mix === 'schema changes' ? 100 : 0,
    driver,
    waits: mix === 'waits',
    shrink: false,
  };
}

/** How many histories it took. */
async function hunt(mutant: Mutant): Promise<number> {
  const property = await propertyWith(mutant);
  const { checkHistories, Anomaly, Tally } = property;
  const tally = new Tally();
  try {
    await checkHistories(trialOf(property, mutant.needs, mostHistories), tally);
  } catch (error) {
    // A record that does not fit the newest database is refused as malformed, after validation has let it through.
    if (!(error instanceof Anomaly) && error.code !== 'XX001') throw error;
    console.log(`${mutant.name.padEnd(20)} caught at ${error.message.split('\n')[0]}`);
    return tally.histories + 1;
  }
  throw new Error(`${mutant.name}: survived ${mostHistories} histories`);
}

const names = process.argv.slice(2);
const unknown = names.find((name) => !mutants.some((mutant) => mutant.name === name));
if (unknown !== undefined) throw new Error(`there is no mutant "${unknown}"`);

const needed = new Map<Mix | undefined, number>();
for (const mutant of mutants.filter(({ name }) => names.length === 0 || names.includes(name))) {
  needed.set(mutant.needs, Math.max(needed.get(mutant.needs) ?? 0, await hunt(mutant)));
}
const sound = await propertyWith();
for (const [mix, histories] of needed) await sound.checkHistories(trialOf(sound, mix, histories));
if (names.length === 0) {
  const trial = trialOf(sound, 'waits', lostLockHistories);
  const [{ waits: usual }, { waits }] = [
    await sound.checkHistories(trial),
    await (await propertyWith(lostLocks)).checkHistories(trial),
  ];
  if (!(waits > 0 && waits < usual))
    throw new Error(`${lostLocks.name}: ${waits} waits, where the sound engine has ${usual}`);
  console.log(
    `With half of all locks lost, ${lostLockHistories} histories pass, with ${waits} waits in place of ${usual}.`,
  );
}
console.log('Every mutant was caught, and the sound engine passes the same histories.');
