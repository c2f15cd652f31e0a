/** The table of four small columns that the basics and the memory suites share. */
import { Random } from '../harness/random.mjs';

export const CUSTOMERS = 1000;

export const schema = `
  drop table if exists sale;
  drop table if exists customer;
  create table customer (id int primary key, region int not null);
  create table sale (id int primary key, customer int not null, amount int not null, note text not null)`;

export const totals = 'select count(*) as sales, sum(amount) as total, sum(amount * (id % 97)) as spread from sale';

export const update = 'update sale set amount = amount + $1 where id = $2';
export const updateOf = (random, size) => [random.integer(1, 9), random.integer(0, size - 1)];

/** Made as they are needed, since a million arrays kept alive would slow the collector. */
export function* sales(count, first = 0) {
  const random = new Random('sales');
  for (let id = first; id < first + count; id++) {
    yield [id, random.integer(0, CUSTOMERS - 1), random.integer(1, 1000), `note ${id % 10_000}`];
  }
}

/** One transaction, with one INSERT a row. */
export function insertSales(connection, count, first = 0) {
  return connection.transact(function* () {
    for (const params of sales(count, first)) {
      yield { method: 'change', sql: 'insert into sale values ($1, $2, $3, $4)', params };
    }
  });
}
