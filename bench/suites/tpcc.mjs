/** TPC-C at one warehouse, with no keying or thinking time. */
import { clients, digest, growthOf, measure } from '../harness/workload.mjs';
import { checkConsistency } from './tpcc/consistency.mjs';
import { populate } from './tpcc/population.mjs';
import { draw, UnknownItem } from './tpcc/transactions.mjs';

export const jobs = ({ quick }) => [
  quick
    ? { title: 'TPC-C, a twentieth of a warehouse, full', scale: { items: 5000, customers: 150 } }
    : { title: 'TPC-C, one warehouse, full', scale: { items: 100_000, customers: 3000 } },
];

/** What a set of transactions adds to these does not depend on their order. */
const tallies = `select
  (select w_ytd from warehouse) as takings,
  (select sum(d_next_o_id * d_id) from district) as orders,
  (select sum(s_ytd * (s_i_id % 97)) from stock) as sold,
  (select sum(c_payment_cnt * (c_id % 97)) from customer) as payments,
  (select count(*) from new_order) as waiting`;

async function serve(connection, clerks, inputs) {
  const shown = [];
  let runs = 0;
  await clients(clerks, inputs, async (input) => {
    try {
      const work = () => {
        runs++;
        return input.transaction(input);
      };
      shown.push(await connection.transact(work));
    } catch (error) {
      if (!(error instanceof UnknownItem)) throw error;
      shown.push('rolled back');
    }
  });
  return { shown, retries: (runs - inputs.length) / inputs.length };
}

/** Every new order takes its district's next number, so Varve's `_conflicts` must name that column near its top. */
function checkConflicts(connection) {
  const columns = connection.rows('select contested_column from _conflicts limit 3').map((row) => row.contested_column);
  if (!columns.includes('d_next_o_id')) throw new Error(`_conflicts begins with ${columns}`);
}

export async function* run(context) {
  const { create, scale } = context;
  const connection = await create('full');
  await populate(connection, scale);
  yield [];
  const added = await growthOf(connection, tallies);
  for (const clerks of [1, 10, 100]) {
    yield* measure(context, [
      {
        name: clerks === 1 ? '1 clerk' : `${clerks} clerks`,
        unit: 'transactions/s',
        operations: [1500, 300],
        input: (random) => draw(random, scale),
        run: (inputs) => serve(connection, clerks, inputs),
        // Only with one clerk is the order, and so what each transaction shows, the same in all engines.
        answer: async ({ shown }) => ({ ...(await added()), shown: clerks === 1 ? digest(shown) : shown.length }),
        counts: ({ retries }) => (clerks > 1 ? { Retries: retries } : {}),
      },
    ]);
  }
  await checkConsistency(connection, scale);
  if (connection.store) checkConflicts(connection);
  await connection.close();
}
