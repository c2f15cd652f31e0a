/** Twenty guests book ten seats at once. With no lock and no unique key, no seat is sold twice. */
import assert from 'node:assert/strict';
import { setTimeout } from 'node:timers/promises';
import { open, sql } from 'varve';

await using store = await open();
await store.execute(`
  CREATE TABLE seat (id int PRIMARY KEY);
  CREATE TABLE ticket (seat int NOT NULL REFERENCES seat, guest text NOT NULL);
  INSERT INTO seat SELECT generate_series(1, 10)`);

let attempts = 0;

/** If another guest takes the seat meanwhile, the function runs again and finds the next one. */
function book(guest: string): Promise<number | undefined> {
  return store.transact(async (tx) => {
    attempts++;
    const [free] = tx.query<{ id: number }>('SELECT id FROM seat EXCEPT SELECT seat FROM ticket ORDER BY id LIMIT 1');
    if (!free) return undefined;
    await setTimeout(1); // Ask another service for the price, say.
    tx.execute(sql`INSERT INTO ticket VALUES (${free.id}, ${guest})`);
    return free.id;
  });
}

const seats = await Promise.all(Array.from({ length: 20 }, (_, i) => book(`guest ${i}`)));

// Each guest who was promised a seat holds the one ticket for it.
const promised = seats.flatMap((seat, i) => (seat ? [{ seat, guest: `guest ${i}` }] : []));
promised.sort((a, b) => a.seat - b.seat);
assert.deepEqual(store.snapshot().query('SELECT * FROM ticket ORDER BY seat'), promised);
assert.deepEqual(
  promised.map(({ seat }) => seat),
  [1, 2, 3, 4, 5, 6, 7, 8, 9, 10],
);
console.log(`10 seats went to 10 of 20 guests, after ${attempts - 20} conflicts.`);
