/** Small tables with NULLs, repeated values and a seeded choice of indexes. */
import type { Dice } from './dice.ts';

export type Type = 'int' | 'numeric' | 'text' | 'bool' | 'date';
export interface Column {
  readonly name: string;
  readonly type: Type;
}

export const types: readonly Type[] = ['int', 'int', 'int', 'numeric', 'text', 'text', 'bool', 'date'];
export const tables = ['t1', 't2', 't3'];
export const columns: readonly Column[] = [
  { name: 'id', type: 'int' },
  { name: 'a', type: 'int' },
  { name: 'b', type: 'int' },
  { name: 'n', type: 'numeric' },
  { name: 's', type: 'text' },
  { name: 'v', type: 'text' },
  { name: 'f', type: 'bool' },
  { name: 'd', type: 'date' },
];

export function literal(dice: Dice, type: Type): string {
  if (dice.oneIn(8)) return `NULL::${type}`;
  if (type === 'int') return String(dice.below(7));
  if (type === 'numeric') return (dice.below(9) / 2).toFixed(2);
  if (type === 'bool') return dice.pick(['true', 'false']);
  if (type === 'date') return `date '2024-02-2${dice.below(5)}'`;
  return `'${dice.pick(['', 'a', 'ab', 'abc', 'Ab', 'b', 'b%', 'ba', 'c'])}'::text`;
}

const indexes = [
  '(a)',
  '(b DESC)',
  '(a, b)',
  '(a DESC NULLS LAST, s)',
  '(b NULLS FIRST, a DESC)',
  '(s)',
  '(v DESC)',
  '(n)',
  '(d, f)',
  '(f)',
  '(lower(s))',
  '((a + b))',
  '(a) WHERE f',
  '(b) WHERE a IS NOT NULL',
  '(s, id) WHERE a > 2',
];

export function schema(dice: Dice): string[] {
  return tables.flatMap((table) => {
    const row = (id: number) => `(${[id, ...columns.slice(1).map(({ type }) => literal(dice, type))]})`;
    const key = table === 't3' ? dice.pick(['UNIQUE', 'NOT NULL UNIQUE']) : 'PRIMARY KEY';
    const action = () => dice.pick(['CASCADE', 'SET NULL', 'NO ACTION']);
    const reference = `REFERENCES t1 ON DELETE ${action()} ON UPDATE ${action()}`;
    return [
      `CREATE TABLE ${table} (id int ${key}, a int ${table === 't2' ? reference : ''}, b ${dice.pick(['bigint', 'int'])}
        DEFAULT 3, n numeric(12, 2), s text COLLATE "C", v varchar(200) COLLATE "C", f bool, d date)`,
      `INSERT INTO ${table} VALUES ${dice.some(table === 't1' ? 7 : 1, 14, row)}`,
      ...dice.some(0, 6, () => `CREATE INDEX ON ${table} ${dice.pick(indexes)}`),
    ];
  });
}
