/** SmallBank's six transactions. Each returns the money that it brought into the bank, so the books can be checked. */
import assert from 'node:assert/strict';
import { change, row } from '../engines/statement.mjs';
import { Random } from '../harness/random.mjs';
import { clients, fill, growthOf, measure, times } from '../harness/workload.mjs';

export const jobs = () => [{ title: 'SmallBank, full' }];

const schema = `
  drop table if exists account;
  drop table if exists savings;
  drop table if exists checking;
  create table account (name text not null, id int not null, primary key (name));
  create table savings (id int primary key, balance bigint not null);
  create table checking (id int primary key, balance bigint not null)`;

const books = `select
  (select sum(balance) from savings) + (select sum(balance) from checking) as money,
  (select sum(balance * (id % 97)) from savings) as savings,
  (select sum(balance * (id % 97)) from checking) as checking`;

const nameOf = (id) => `customer ${id}`;
const account = (name) => row('select id from account where name = $1', name);
const savings = (id) => row('select balance from savings where id = $1', id);
const checking = (id) => row('select balance from checking where id = $1', id);
const addSavings = (id, amount) => change('update savings set balance = balance + $1 where id = $2', amount, id);
const addChecking = (id, amount) => change('update checking set balance = balance + $1 where id = $2', amount, id);

function* balance({ name }) {
  const { id } = yield account(name);
  yield savings(id);
  yield checking(id);
  return 0;
}

function* depositChecking({ name, amount }) {
  yield addChecking((yield account(name)).id, amount);
  return amount;
}

function* transactSavings({ name, amount, withdraws }) {
  const { id } = yield account(name);
  const signed = withdraws ? -amount : amount;
  if ((yield savings(id)).balance + signed < 0) return 0;
  yield addSavings(id, signed);
  return signed;
}

function* amalgamate({ name, other }) {
  const { id } = yield account(name);
  const total = (yield savings(id)).balance + (yield checking(id)).balance;
  yield change('update savings set balance = 0 where id = $1', id);
  yield change('update checking set balance = 0 where id = $1', id);
  yield addChecking((yield account(other)).id, total);
  return 0;
}

function* writeCheck({ name, amount }) {
  const { id } = yield account(name);
  const total = (yield savings(id)).balance + (yield checking(id)).balance;
  const withPenalty = total < amount ? amount + 100 : amount;
  yield addChecking(id, -withPenalty);
  return -withPenalty;
}

function* sendPayment({ name, other, amount }) {
  const { id } = yield account(name);
  if ((yield checking(id)).balance < amount) return 0;
  yield addChecking(id, -amount);
  yield addChecking((yield account(other)).id, amount);
  return 0;
}

/** In twentieths: 15% each, and 25% for payments. */
const mix = [balance, depositChecking, transactSavings, amalgamate, writeCheck, sendPayment].flatMap((transaction) =>
  Array(transaction === sendPayment ? 5 : 3).fill(transaction),
);

function draw(random, customers) {
  const id = random.integer(0, customers - 1);
  return {
    transaction: mix[random.integer(0, mix.length - 1)],
    name: nameOf(id),
    other: nameOf((id + random.integer(1, customers - 1)) % customers),
    amount: random.integer(100, 10_000),
    withdraws: random.integer(0, 1) === 1,
  };
}

async function serve(connection, count, inputs) {
  let runs = 0;
  let money = 0;
  await clients(count, inputs, async (input) => {
    const brought = await connection.transact(() => {
      runs++;
      return input.transaction(input);
    });
    money += brought;
  });
  return { money, retries: (runs - inputs.length) / inputs.length };
}

async function populate(connection, customers) {
  const random = new Random('balances');
  await connection.script(schema);
  await fill(
    connection,
    'account',
    times(customers, (id) => [nameOf(id), id]),
  );
  for (const table of ['savings', 'checking']) {
    await fill(
      connection,
      table,
      times(customers, (id) => [id, random.integer(1_000_000, 5_000_000)]),
    );
  }
  await connection.analyze();
}

export async function* run(context) {
  const connection = await context.create('full');
  for (const customers of [50, context.quick ? 5000 : 100_000]) {
    await populate(connection, customers);
    const added = await growthOf(connection, books);
    for (const count of [1, 16]) {
      yield* measure(context, [
        {
          name: `${customers.toLocaleString('en')} customers, ${count} client${count === 1 ? '' : 's'}`,
          unit: 'transactions/s',
          operations: [2000, 300],
          input: (random) => draw(random, customers),
          run: (inputs) => serve(connection, count, inputs),
          async answer({ money }) {
            const changes = await added();
            assert.equal(changes.money, money, 'the books do not balance');
            // With several clients the balances depend on an order that each engine is free to choose.
            return count === 1 ? changes : undefined;
          },
          counts: ({ retries }) => (count > 1 ? { Retries: retries } : {}),
        },
      ]);
    }
  }
  await connection.close();
}
