/** TPC-C's five transactions (clauses 2.4 to 2.8). Each returns figures from what its terminal would show. */
import { change, row, rows } from '../../engines/statement.mjs';
import { times } from '../../harness/workload.mjs';
import { constants, DISTRICTS, lastName, NOW, nuRand, WAREHOUSE } from './population.mjs';

export class UnknownItem extends Error {}

const DISTRICT = 'd_w_id = $1 and d_id = $2';
const CUSTOMER = 'c_w_id = $1 and c_d_id = $2 and c_id = $3';
const ORDER = 'o_w_id = $1 and o_d_id = $2 and o_id = $3';
const LINES = 'ol_w_id = $1 and ol_d_id = $2 and ol_o_id = $3';

/** Built once, so that no engine has to hash a new string to find its prepared statement. */
const sql = {
  warehouseTax: 'select w_tax from warehouse where w_id = $1',
  nextOrder: `select d_tax, d_next_o_id from district where ${DISTRICT}`,
  countOrder: `update district set d_next_o_id = d_next_o_id + 1 where ${DISTRICT}`,
  buyer: `select c_discount, c_last, c_credit from customer where ${CUSTOMER}`,
  addOrder: 'insert into orders values ($1, $2, $3, $4, $5, null, $6, 1)',
  queueOrder: 'insert into new_order values ($1, $2, $3)',
  item: 'select i_price, i_name, i_data from item where i_id = $1',
  stock: times(
    DISTRICTS,
    (index) => `select s_quantity, s_data, s_dist_${index + 1} as info from stock where s_w_id = $1 and s_i_id = $2`,
  ),
  takeStock: `update stock set s_quantity = $1, s_ytd = s_ytd + $2, s_order_cnt = s_order_cnt + 1
    where s_w_id = $3 and s_i_id = $4`,
  addLine: 'insert into order_line values ($1, $2, $3, $4, $5, $6, null, $7, $8, $9)',

  namesakes: 'select c_id from customer where c_w_id = $1 and c_d_id = $2 and c_last = $3 order by c_first',
  payWarehouse: 'update warehouse set w_ytd = w_ytd + $1 where w_id = $2',
  warehouse: 'select w_name, w_street_1, w_street_2, w_city, w_state, w_zip from warehouse where w_id = $1',
  payDistrict: 'update district set d_ytd = d_ytd + $1 where d_w_id = $2 and d_id = $3',
  district: `select d_name, d_street_1, d_street_2, d_city, d_state, d_zip from district where ${DISTRICT}`,
  payer: `select c_first, c_middle, c_last, c_street_1, c_street_2, c_city, c_state, c_zip, c_phone, c_since, c_credit,
    c_credit_lim, c_discount, c_balance from customer where ${CUSTOMER}`,
  pay: `update customer set c_balance = $1, c_ytd_payment = c_ytd_payment + $2, c_payment_cnt = c_payment_cnt + 1
    where c_w_id = $3 and c_d_id = $4 and c_id = $5`,
  notes: `select c_data from customer where ${CUSTOMER}`,
  setNotes: 'update customer set c_data = $1 where c_w_id = $2 and c_d_id = $3 and c_id = $4',
  addHistory: 'insert into history values ($1, $2, $3, $4, $5, $6, $7, $8)',

  balance: `select c_balance, c_first, c_middle, c_last from customer where ${CUSTOMER}`,
  lastOrder: `select o_id, o_entry_d, o_carrier_id from orders where o_w_id = $1 and o_d_id = $2 and o_c_id = $3
    order by o_id desc limit 1`,
  lines: `select ol_i_id, ol_supply_w_id, ol_quantity, ol_amount, ol_delivery_d from order_line where ${LINES}`,

  oldestOrder: 'select no_o_id from new_order where no_w_id = $1 and no_d_id = $2 order by no_o_id limit 1',
  dequeueOrder: 'delete from new_order where no_w_id = $1 and no_d_id = $2 and no_o_id = $3',
  orderBuyer: `select o_c_id from orders where ${ORDER}`,
  setCarrier: 'update orders set o_carrier_id = $1 where o_w_id = $2 and o_d_id = $3 and o_id = $4',
  deliverLines: 'update order_line set ol_delivery_d = $1 where ol_w_id = $2 and ol_d_id = $3 and ol_o_id = $4',
  orderTotal: `select sum(ol_amount) as total from order_line where ${LINES}`,
  charge: `update customer set c_balance = c_balance + $1, c_delivery_cnt = c_delivery_cnt + 1
    where c_w_id = $2 and c_d_id = $3 and c_id = $4`,

  orderCounter: `select d_next_o_id from district where ${DISTRICT}`,
  lowStock: `select count(distinct s_i_id) as low from order_line join stock on s_i_id = ol_i_id
    where ol_w_id = $1 and ol_d_id = $2 and ol_o_id >= $3 and ol_o_id < $4 and s_w_id = $5 and s_quantity < $6`,
};

function* newOrder({ district, customer, lines }) {
  const { w_tax } = yield row(sql.warehouseTax, WAREHOUSE);
  const { d_tax, d_next_o_id: order } = yield row(sql.nextOrder, WAREHOUSE, district);
  yield change(sql.countOrder, WAREHOUSE, district);
  const { c_discount } = yield row(sql.buyer, WAREHOUSE, district, customer);
  yield change(sql.addOrder, WAREHOUSE, district, order, customer, NOW, lines.length);
  yield change(sql.queueOrder, WAREHOUSE, district, order);
  let total = 0;
  let branded = 0;
  for (const [index, { id, quantity }] of lines.entries()) {
    const item = yield row(sql.item, id);
    if (item === undefined) throw new UnknownItem();
    const { s_quantity, s_data, info } = yield row(sql.stock[district - 1], WAREHOUSE, id);
    const left = s_quantity - quantity;
    yield change(sql.takeStock, left >= 10 ? left : left + 91, quantity, WAREHOUSE, id);
    const amount = quantity * item.i_price;
    yield change(sql.addLine, WAREHOUSE, district, order, index + 1, id, WAREHOUSE, quantity, amount, info);
    total += amount;
    if (item.i_data.includes('ORIGINAL') && s_data.includes('ORIGINAL')) branded++;
  }
  return [order, branded, total * (1 - c_discount / 10_000) * (1 + (w_tax + d_tax) / 10_000)];
}

function* identify({ district, customer, name }) {
  if (name === undefined) return customer;
  const namesakes = yield rows(sql.namesakes, WAREHOUSE, district, name);
  return namesakes[Math.ceil(namesakes.length / 2) - 1].c_id;
}

function* payment(input) {
  const { district, amount } = input;
  yield change(sql.payWarehouse, amount, WAREHOUSE);
  const { w_name } = yield row(sql.warehouse, WAREHOUSE);
  yield change(sql.payDistrict, amount, WAREHOUSE, district);
  const { d_name } = yield row(sql.district, WAREHOUSE, district);
  const key = [WAREHOUSE, district, yield* identify(input)];
  const { c_balance, c_credit, c_first } = yield row(sql.payer, ...key);
  yield change(sql.pay, c_balance - amount, amount, ...key);
  if (c_credit === 'BC') {
    const { c_data } = yield row(sql.notes, ...key);
    yield change(sql.setNotes, `${key} ${district} ${WAREHOUSE} ${amount} ${c_data}`.slice(0, 500), ...key);
  }
  yield change(sql.addHistory, ...key, WAREHOUSE, district, NOW, amount, `${w_name}    ${d_name}`);
  return [c_first, c_balance - amount];
}

function* orderStatus(input) {
  const key = [WAREHOUSE, input.district, yield* identify(input)];
  const { c_balance } = yield row(sql.balance, ...key);
  const { o_id, o_carrier_id } = yield row(sql.lastOrder, ...key);
  const lines = yield rows(sql.lines, WAREHOUSE, input.district, o_id);
  return [c_balance, o_id, o_carrier_id, lines.reduce((sum, line) => sum + line.ol_amount + line.ol_i_id, 0)];
}

function* delivery({ carrier }) {
  const delivered = [];
  for (let district = 1; district <= DISTRICTS; district++) {
    const oldest = yield row(sql.oldestOrder, WAREHOUSE, district);
    if (oldest === undefined) continue;
    const key = [WAREHOUSE, district, oldest.no_o_id];
    yield change(sql.dequeueOrder, ...key);
    const { o_c_id } = yield row(sql.orderBuyer, ...key);
    yield change(sql.setCarrier, carrier, ...key);
    yield change(sql.deliverLines, NOW, ...key);
    const { total } = yield row(sql.orderTotal, ...key);
    yield change(sql.charge, total, WAREHOUSE, district, o_c_id);
    delivered.push(oldest.no_o_id);
  }
  return delivered;
}

function* stockLevel({ district, threshold }) {
  const { d_next_o_id: next } = yield row(sql.orderCounter, WAREHOUSE, district);
  return (yield row(sql.lowStock, WAREHOUSE, district, next - 20, next, WAREHOUSE, threshold)).low;
}

/** Draws a transaction and its input from the mix of clause 5.2.3. */
export function draw(random, { customers, items }) {
  const district = random.integer(1, DISTRICTS);
  const customer = nuRand(random, 1023, constants.customer, 1, customers);
  const share = random.integer(1, 100);
  if (share <= 45) {
    const lines = times(random.integer(5, 15), () => ({
      id: nuRand(random, 8191, constants.item, 1, items),
      quantity: random.integer(1, 10),
    }));
    if (random.integer(1, 100) === 1) lines.at(-1).id = items + 1;
    return { transaction: newOrder, district, customer, lines };
  }
  const lastNames = Math.min(customers, 1000);
  const name =
    random.integer(1, 100) <= 60 ? lastName(nuRand(random, 255, constants.name, 0, lastNames - 1)) : undefined;
  if (share <= 88) return { transaction: payment, district, customer, name, amount: random.integer(100, 500_000) };
  if (share <= 92) return { transaction: orderStatus, district, customer, name };
  if (share <= 96) return { transaction: delivery, carrier: random.integer(1, 10) };
  return { transaction: stockLevel, district, threshold: random.integer(10, 20) };
}
