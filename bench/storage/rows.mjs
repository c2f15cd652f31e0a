/** The table, and its rows. Each is a function of its number, so that a reader can check what it gets. */
export const schema = `
  create table sale (id uuid primary key, customer int, amount numeric(12, 2), note text, detail jsonb);
  create index sale_customer on sale (customer)`;

function mix(number, salt) {
  let bits = Math.imul(number ^ Math.imul(salt, 0x9e3779b9), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 16), 0xc2b2ae35);
  bits = Math.imul(bits ^ (bits >>> 13), 0x27d4eb2f);
  return (bits ^ (bits >>> 16)) >>> 0;
}

const hexPairs = Array.from({ length: 256 }, (_, byte) => Buffer.from(byte.toString(16).padStart(2, '0')));
const uuid = Buffer.from('00000000-0000-0000-0000-000000000000');
const pairPlaces = [0, 2, 4, 6, 9, 11, 14, 16, 19, 21, 24, 26, 28, 30, 32, 34];

export function keyOf(number) {
  for (let word = 0; word < 4; word++) {
    const bits = mix(number, word + 1);
    for (let byte = 0; byte < 4; byte++) {
      const [pair, at] = [hexPairs[(bits >>> (8 * byte)) & 255], pairPlaces[4 * word + byte]];
      uuid[at] = pair[0];
      uuid[at + 1] = pair[1];
    }
  }
  return uuid.toString('latin1');
}

export const customerOf = (number) => mix(number, 5) % 1_000_000;
export const centsOf = (number) => mix(number, 6) % 100_000;

export function rowOf(number) {
  const detail = `{"tag": "t${number % 97}", "items": ${number % 7}}`;
  return [keyOf(number), customerOf(number), centsOf(number) / 100, `order ${number} from the shop`, detail];
}
