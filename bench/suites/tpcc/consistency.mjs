/**
 * TPC-C's consistency conditions (clause 3.3.2), for one warehouse. Each is two queries that must give the same rows.
 * Condition 11 is stated with the deliveries counted in, as its own wording holds only until the first of them.
 */
import assert from 'node:assert/strict';

const perDistrict = (column, figure, table) =>
  `select ${column}, ${figure} as figure from ${table} group by 1 order by 1`;
const counters = 'select d_id, d_next_o_id - 1 as figure from district order by 1';
const warehouseTakings = 'select w_ytd from warehouse';
const charged = `select o_d_id, o_c_id, sum(ol_amount) as figure
  from orders join order_line on ol_w_id = o_w_id and ol_d_id = o_d_id and ol_o_id = o_id
  where ol_delivery_d is not null group by 1, 2 having sum(ol_amount) <> 0 order by 1, 2`;

const conditions = ({ customers }) => [
  ['1', warehouseTakings, 'select sum(d_ytd) from district'],
  ['2, of orders', counters, perDistrict('o_d_id', 'max(o_id)', 'orders')],
  ['2, of new orders', counters, perDistrict('no_d_id', 'max(no_o_id)', 'new_order')],
  [
    '3',
    perDistrict('no_d_id', 'max(no_o_id) - min(no_o_id) + 1', 'new_order'),
    perDistrict('no_d_id', 'count(*)', 'new_order'),
  ],
  ['4', perDistrict('o_d_id', 'sum(o_ol_cnt)', 'orders'), perDistrict('ol_d_id', 'count(*)', 'order_line')],
  [
    '5',
    'select o_d_id, o_id from orders where o_carrier_id is null order by 1, 2',
    'select no_d_id, no_o_id from new_order order by 1, 2',
  ],
  [
    '6',
    'select o_d_id, o_id, o_ol_cnt from orders order by 1, 2',
    'select ol_d_id, ol_o_id, count(*) from order_line group by 1, 2 order by 1, 2',
  ],
  [
    '7',
    'select o_d_id, o_id, o_ol_cnt from orders where o_carrier_id is null order by 1, 2',
    'select ol_d_id, ol_o_id, count(*) from order_line where ol_delivery_d is null group by 1, 2 order by 1, 2',
  ],
  ['8', warehouseTakings, 'select sum(h_amount) from history'],
  ['9', 'select d_id, d_ytd from district order by 1', perDistrict('h_d_id', 'sum(h_amount)', 'history')],
  [
    '10, given 12',
    'select c_d_id, c_id, c_ytd_payment from customer order by 1, 2',
    'select h_c_d_id, h_c_id, sum(h_amount) from history group by 1, 2 order by 1, 2',
  ],
  [
    '11',
    perDistrict('o_d_id', 'count(o_carrier_id)', 'orders'),
    perDistrict('c_d_id', `sum(c_delivery_cnt) + ${Math.floor(customers * 0.7)}`, 'customer'),
  ],
  [
    '12',
    'select c_d_id, c_id, c_balance + c_ytd_payment from customer where c_balance + c_ytd_payment <> 0 order by 1, 2',
    charged,
  ],
];

export async function checkConsistency(connection, scale) {
  const figures = async (sql) => (await connection.rows(sql, [])).map((row) => Object.values(row).map(Number));
  for (const [number, left, right] of conditions(scale)) {
    const expected = await figures(left);
    assert.ok(expected.length > 0, `TPC-C's consistency condition ${number} has no rows to check`);
    assert.deepEqual(await figures(right), expected, `TPC-C's consistency condition ${number} does not hold`);
  }
}
