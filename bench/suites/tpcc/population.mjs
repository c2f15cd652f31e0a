/** TPC-C's tables and first rows (clauses 1.3 and 4.3). Money is in cents and rates in ten-thousandths. */
import { Random } from '../../harness/random.mjs';
import { fill, times } from '../../harness/workload.mjs';

export const WAREHOUSE = 1;
export const DISTRICTS = 10;
export const NOW = '2026-01-01 12:00:00';

const address = (prefix) =>
  `${prefix}_street_1 varchar(20), ${prefix}_street_2 varchar(20), ${prefix}_city varchar(20),
   ${prefix}_state char(2), ${prefix}_zip char(9)`;

const schema = `
  create table warehouse (w_id int primary key, w_name varchar(10), ${address('w')}, w_tax int, w_ytd bigint);
  create table district (
    d_w_id int, d_id int, d_name varchar(10), ${address('d')}, d_tax int, d_ytd bigint, d_next_o_id int,
    primary key (d_w_id, d_id));
  create table customer (
    c_w_id int, c_d_id int, c_id int, c_first varchar(16), c_middle char(2), c_last varchar(16), ${address('c')},
    c_phone char(16), c_since timestamp, c_credit char(2), c_credit_lim bigint, c_discount int, c_balance bigint,
    c_ytd_payment bigint, c_payment_cnt int, c_delivery_cnt int, c_data varchar(500),
    primary key (c_w_id, c_d_id, c_id));
  create table history (
    h_c_w_id int, h_c_d_id int, h_c_id int, h_w_id int, h_d_id int, h_date timestamp, h_amount int, h_data varchar(24));
  create table orders (
    o_w_id int, o_d_id int, o_id int, o_c_id int, o_entry_d timestamp, o_carrier_id int, o_ol_cnt int, o_all_local int,
    primary key (o_w_id, o_d_id, o_id));
  create table new_order (no_w_id int, no_d_id int, no_o_id int, primary key (no_w_id, no_d_id, no_o_id));
  create table order_line (
    ol_w_id int, ol_d_id int, ol_o_id int, ol_number int, ol_i_id int, ol_supply_w_id int, ol_delivery_d timestamp,
    ol_quantity int, ol_amount int, ol_dist_info char(24),
    primary key (ol_w_id, ol_d_id, ol_o_id, ol_number));
  create table item (i_id int primary key, i_im_id int, i_name varchar(24), i_price int, i_data varchar(50));
  create table stock (
    s_w_id int, s_i_id int, s_quantity int, ${times(DISTRICTS, (index) => `s_dist_${index + 1} char(24)`)},
    s_ytd int, s_order_cnt int, s_remote_cnt int, s_data varchar(50),
    primary key (s_w_id, s_i_id))`;

const indexes = `
  create index customer_name on customer (c_w_id, c_d_id, c_last, c_first);
  create index orders_customer on orders (o_w_id, o_d_id, o_c_id, o_id)`;

const syllables = ['BAR', 'OUGHT', 'ABLE', 'PRI', 'PRES', 'ESE', 'ANTI', 'CALLY', 'ATION', 'EING'];
export const lastName = (number) => [100, 10, 1].map((place) => syllables[Math.floor(number / place) % 10]).join('');

/** The skewed choice of clause 2.1.6. */
export const nuRand = (random, spread, constant, low, high) =>
  (((random.integer(0, spread) | random.integer(low, high)) + constant) % (high - low + 1)) + low;

/** NURand's constants. Those for last names in the load and in the run must differ by 65 to 119, but not 96 or 112. */
export const constants = { loadedName: 157, name: 223, customer: 259, item: 7911 };

const DIGITS = '0123456789';
const place = (random) => [...times(3, () => random.text(10, 20)), random.text(2), `${random.text(4, 4, DIGITS)}11111`];

function goodsData(random) {
  const data = random.text(26, 50);
  if (random.integer(1, 10) > 1) return data;
  const start = random.integer(0, data.length - 8);
  return `${data.slice(0, start)}ORIGINAL${data.slice(start + 8)}`;
}

function customer(random, district, id) {
  const name = lastName(id <= 1000 ? id - 1 : nuRand(random, 255, constants.loadedName, 0, 999));
  const person = [random.text(8, 16), 'OE', name, ...place(random), random.text(16, 16, DIGITS), NOW];
  const credit = [random.integer(1, 10) === 1 ? 'BC' : 'GC', 5_000_000, random.integer(0, 5000)];
  return [WAREHOUSE, district, id, ...person, ...credit, -1000, 1000, 1, 0, random.text(300, 500)];
}

function districtRows(random, district, { customers, items }) {
  const name = random.text(6, 10);
  const rows = {
    district: [[WAREHOUSE, district, name, ...place(random), random.integer(0, 2000), customers * 1000, customers + 1]],
    customer: [],
    history: [],
    orders: [],
    new_order: [],
    order_line: [],
  };
  const buyers = random.shuffle(times(customers, (index) => index + 1));
  for (let id = 1; id <= customers; id++) {
    const key = [WAREHOUSE, district, id];
    const delivered = id <= customers * 0.7;
    const lines = random.integer(5, 15);
    rows.customer.push(customer(random, district, id));
    rows.history.push([...key, WAREHOUSE, district, NOW, 1000, random.text(12, 24)]);
    rows.orders.push([...key, buyers[id - 1], NOW, delivered ? random.integer(1, 10) : null, lines, 1]);
    if (!delivered) rows.new_order.push(key);
    for (let line = 1; line <= lines; line++) {
      const delivery = delivered ? [NOW, 5, 0] : [null, 5, random.integer(1, 999_999)];
      rows.order_line.push([...key, line, random.integer(1, items), WAREHOUSE, ...delivery, random.text(24)]);
    }
  }
  return rows;
}

export async function populate(connection, scale) {
  const random = new Random('population');
  const item = (id) => [id, random.integer(1, 10_000), random.text(14, 24), random.integer(100, 10_000)];
  const stock = (id) => [WAREHOUSE, id, random.integer(10, 100), ...times(DISTRICTS, () => random.text(24)), 0, 0, 0];
  await connection.script(schema);
  await fill(connection, 'warehouse', [
    [WAREHOUSE, random.text(6, 10), ...place(random), random.integer(0, 2000), DISTRICTS * scale.customers * 1000],
  ]);
  for (const [table, make] of Object.entries({ item, stock })) {
    await fill(
      connection,
      table,
      times(scale.items, (index) => [...make(index + 1), goodsData(random)]),
    );
  }
  for (let district = 1; district <= DISTRICTS; district++) {
    for (const [table, rows] of Object.entries(districtRows(random, district, scale)))
      await fill(connection, table, rows);
  }
  await connection.script(indexes);
  await connection.analyze();
}
