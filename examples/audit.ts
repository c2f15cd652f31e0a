/** Who changed a price, and from what? The log knows, with no audit table. Then a mistake is undone. */
import assert from 'node:assert/strict';
import { open, sql } from 'varve';

await using store = await open(undefined, { user: 'clerk' });
await store.execute('CREATE TABLE price (item text PRIMARY KEY, amount numeric(6, 2) NOT NULL)');
await store.execute("INSERT INTO price VALUES ('tea', 3.20), ('coffee', 3.80), ('cake', 4.50)");

await store.execute('UPDATE price SET amount = 0'); // The WHERE was forgotten.
const mistake = store.snapshot().position;
await store.execute("UPDATE price SET amount = 4.90 WHERE item = 'cake'");

/** Takes back the updates of one commit. A row that has been changed again has another `_version`, and is kept. */
async function undo(position: number): Promise<number> {
  const { count } = await store.execute(sql`
    UPDATE price SET amount = earlier.amount
    FROM price FOR SYSTEM_TIME AS OF ${position - 1} earlier
    WHERE earlier.item = price.item AND price._version = ${position}`);
  return count;
}

assert.equal(await undo(mistake), 2);
assert.deepEqual(store.snapshot().query('SELECT * FROM price ORDER BY item'), [
  { item: 'cake', amount: '4.90' },
  { item: 'coffee', amount: '3.80' },
  { item: 'tea', amount: '3.20' },
]);

// The undo is a commit like any other, so the trail shows both the mistake and its repair.
const trail = store.snapshot().query<{ who: string; time: Date; amount: string }>(`
  SELECT c.user_name AS who, c.time, p.amount
  FROM price FOR SYSTEM_TIME ALL p JOIN _commits c ON c.position = p._version
  WHERE p.item = 'tea' ORDER BY p._version`);
assert.deepEqual(
  trail.map(({ who, amount }) => `${who} ${amount}`),
  ['clerk 3.20', 'clerk 0.00', 'clerk 3.20'],
);
console.table(trail);
