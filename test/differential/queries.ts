/**
 * Generates queries and writes whose answers do not depend on the plan: no expression can fail, equal values print
 * alike, and whatever is cut short or numbered is ordered by all that can be seen of it.
 */
import type { Dice } from './dice.ts';
import { type Column, columns, literal, type Type, tables, types } from './tables.ts';

type Visible = readonly Column[];
interface Source {
  readonly sql: string;
  readonly visible: Visible;
}

const comparators = ['=', '=', '=', '<>', '<', '<=', '>', '>='];
const directions = ['', '', ' DESC', ' NULLS FIRST', ' DESC NULLS LAST'];

function qualified(alias: string, own: Visible): Column[] {
  return own.map(({ name, type }) => ({ name: `${alias}.${name}`, type }));
}

export class Queries {
  readonly #dice: Dice;

  constructor(dice: Dice) {
    this.#dice = dice;
  }

  #leaf(type: Type, visible: Visible): string {
    const fitting = visible.filter((column) => column.type === type);
    return fitting.length === 0 || this.#dice.oneIn(8) ? literal(this.#dice, type) : this.#dice.pick(fitting).name;
  }

  #value(type: Type, visible: Visible, depth: number): string {
    const dice = this.#dice;
    if (depth <= 0 || !dice.oneIn(3)) return this.#leaf(type, visible);
    const of = (wanted = type) => this.#value(wanted, visible, depth - 1);
    const own = {
      int: () => dice.pick([`(${of()} + ${of()})`, `(${of()} % 3)`, `length(${of('text')})`]),
      numeric: () => `(${of()} - ${of('int')})`,
      text: () => dice.pick([`lower(${of()})`, `left(${of()} || ${of()}, 5)`]),
      bool: () => this.#condition(visible, depth - 1),
      date: () => `(${of()} + 1)`,
    }[type];
    return dice.either(
      own,
      own,
      () => `${dice.pick(['coalesce', 'nullif', 'greatest'])}(${of()}, ${of()})`,
      () => `CASE WHEN ${this.#condition(visible, depth - 1)} THEN ${of()} ELSE ${of()} END`,
      () => `(SELECT * FROM (${this.query([type], visible, depth - 1)}) ${dice.alias()} ORDER BY 1 LIMIT 1)`,
    );
  }

  #condition(visible: Visible, depth: number): string {
    const dice = this.#dice;
    const [type, other] = [dice.pick(types), dice.pick(types)];
    const of = (wanted = type) => this.#value(wanted, visible, depth);
    const fixed = (wanted = type) => literal(dice, wanted);
    const not = dice.maybe(3, () => 'NOT ');
    const comparator = dice.pick(comparators);
    const inner = () => this.#condition(visible, depth - 1);
    const rows = (...shape: Type[]) => this.query(shape, visible, depth - 1);
    const plain = [
      () => `${of()} ${comparator} ${fixed()}`,
      () => `${fixed()} ${comparator} ${of()}`,
      () => `${of()} ${comparator} ${of()}`,
      () => `${of('int')} ${comparator} ${of(dice.pick(['int', 'numeric'] as const))}`,
      () => `${of()} IS ${not}NULL`,
      () => `${of()} ${not}IN (${dice.some(1, 4, () => fixed())})`,
      () => `${of()} ${not}BETWEEN ${fixed()} AND ${fixed()}`,
      () => `${of()} IS ${not}DISTINCT FROM ${of()}`,
      () => `(${of()}, ${of(other)}) ${comparator} (${fixed()}, ${fixed(other)})`,
      () => `${of('text')} ${not}LIKE '${dice.pick(['a%', 'ab%', 'a_', 'b\\%%', '%b', 'a', 'a%c'])}'`,
      () => `${not}${of('bool')}`,
      () => dice.some(2, 3, () => `${visible[0]?.name ?? 1} = ${fixed(visible[0]?.type ?? 'int')}`).join(' OR '),
    ];
    const nested = [
      () => `${inner()} AND ${inner()}`,
      () => `${not}(${inner()} OR ${inner()})`,
      () => `${not}EXISTS (${rows(type)})`,
      () => `${of()} ${not}IN (${rows(type)})`,
      () => `(${of()}, ${of(other)}) ${not}IN (${rows(type, other)})`,
      () => `${of()} ${comparator} ${dice.pick(['ANY', 'ALL'])} (${rows(type)})`,
    ];
    return `(${dice.pick(depth > 0 && dice.oneIn(2) ? nested : plain)()})`;
  }

  #where(visible: Visible, depth: number): string {
    const conditions = this.#dice.some(0, 2, () => this.#condition(visible, depth));
    return conditions.length > 0 ? ` WHERE ${conditions.join(' AND ')}` : '';
  }

  #item(outer: Visible, before: Visible, depth: number): Source {
    const dice = this.#dice;
    const alias = dice.alias();
    if (depth <= 0 || !dice.oneIn(3))
      return { sql: `${dice.pick(tables)} ${alias}`, visible: qualified(alias, columns) };
    const shape: Type[] = ['int', ...dice.some(0, 2, () => dice.pick(types))];
    const lateral = before.length > 0 && dice.oneIn(2);
    const query = this.query(shape, lateral ? [...outer, ...before] : outer, depth - 1);
    return {
      sql: `${lateral ? 'LATERAL ' : ''}(${query}) ${alias}`,
      visible: shape.map((type, i) => ({ name: `${alias}.c${i}`, type })),
    };
  }

  #from(outer: Visible, depth: number, joins: number): Source {
    const dice = this.#dice;
    if (joins === 0) return this.#item(outer, [], depth);
    const left = this.#from(outer, depth, joins - 1);
    const kind = dice.pick(['INNER', 'INNER', 'LEFT', 'LEFT', 'RIGHT', 'FULL']);
    const before = kind === 'INNER' || kind === 'LEFT' ? left.visible : [];
    const right = dice.oneIn(8) ? this.#from(outer, 0, 1) : this.#item(outer, before, depth);
    const visible = [...left.visible, ...right.visible];
    const key = (side: Source) => dice.pick(side.visible.filter(({ type }) => type === 'int')).name;
    // PostgreSQL can make a FULL JOIN only on an equality.
    const further = kind === 'FULL' ? '' : dice.maybe(3, () => ` AND ${this.#condition(visible, depth - 1)}`);
    const comparator = kind !== 'FULL' && dice.oneIn(8) ? '<' : '=';
    return {
      sql: `(${left.sql} ${kind} JOIN ${right.sql} ON ${key(left)} ${comparator} ${key(right)}${further})`,
      visible,
    };
  }

  #aggregate(type: Type, own: Visible, distinct: boolean): string {
    const dice = this.#dice;
    const column = dice.pick(own).name;
    const fitting = own.filter((each) => each.type === type);
    const { name } = dice.pick(fitting);
    const calls = {
      int: ['count(*)', `count(${distinct ? 'DISTINCT ' : ''}${column})`, `max(${name})`, `min(${name})`],
      numeric: [`sum(${name})`, `max(${name})`],
      text: [`min(${name})`, `max(${name})`],
      bool: [`bool_and(${name})`, `bool_or(${name})`],
      date: [`min(${name})`, `max(${name})`],
    };
    return dice.pick(calls[type]) + dice.maybe(5, () => ` FILTER (WHERE ${column} IS NOT NULL)`);
  }

  #summary(type: Type, own: Visible, over = ''): string {
    const known = own.some((each) => each.type === type);
    if (!known) return literal(this.#dice, type);
    const call = this.#aggregate(type, own, !over);
    return over ? `${call} ${over}` : call;
  }

  #windowed(type: Type, own: Visible): string {
    const dice = this.#dice;
    const key = dice.pick(own.filter((each) => each.type === 'int')).name;
    const from = dice.pick(['UNBOUNDED PRECEDING', '2 PRECEDING', '1 PRECEDING', 'CURRENT ROW']);
    const to = dice.pick(['CURRENT ROW', '1 FOLLOWING', '3 FOLLOWING', 'UNBOUNDED FOLLOWING']);
    const exclude = dice.maybe(4, () => ` EXCLUDE ${dice.pick(['GROUP', 'TIES', 'CURRENT ROW'])}`);
    const frame = dice.maybe(2, () => ` ${dice.pick(['RANGE', 'GROUPS'])} BETWEEN ${from} AND ${to}${exclude}`);
    const partition = dice.maybe(2, () => `PARTITION BY ${dice.pick(own).name} `);
    const over = `OVER (${partition}ORDER BY ${key}${dice.pick(directions)}${frame})`;
    if (type === 'int' && dice.oneIn(3)) return `${dice.pick(['rank', 'dense_rank'])}() ${over}`;
    return this.#summary(type, own, over);
  }

  #select(shape: readonly Type[], outer: Visible, depth: number): string {
    const dice = this.#dice;
    const from = this.#from(outer, depth, dice.pick(depth > 1 ? [0, 1, 1, 2] : [0, 0, 0, 1]));
    const own = from.visible;
    const visible = [...own, ...own, ...outer];
    const select = (target: (type: Type) => string, rest = '') => {
      const targets = shape.map((type, i) => `${target(type)} AS c${i}`);
      const distinct = dice.maybe(6, () => 'DISTINCT ');
      return `SELECT ${distinct}${targets.join(', ')} FROM ${from.sql}${this.#where(visible, depth)}${rest}`;
    };
    if (dice.oneIn(8)) return select((type) => (dice.oneIn(2) ? this.#leaf(type, own) : this.#windowed(type, own)));
    if (!dice.oneIn(4)) return select((type) => this.#value(type, visible, depth));
    const keys = dice.some(0, 2, () => dice.pick(own));
    const list = keys.map(({ name }) => name).join(', ');
    const groups = keys.length === 0 ? '()' : dice.pick([list, list, list, `ROLLUP (${list})`, `CUBE (${list})`]);
    const having = dice.either(
      () => '',
      () => ` HAVING ${this.#condition(keys, 0)}`,
      () => ` HAVING count(*) > ${dice.below(3)}`,
    );
    const target = (type: Type) => (dice.oneIn(2) ? this.#leaf(type, keys) : this.#summary(type, own));
    return select(target, ` GROUP BY ${groups}${having}`);
  }

  #ordered(query: string, shape: readonly Type[]): string {
    const dice = this.#dice;
    const limit = dice.maybe(2, () => ` LIMIT ${dice.below(6)}${dice.maybe(3, () => ` OFFSET ${dice.below(3)}`)}`);
    return `${query} ORDER BY ${shape.map((_, i) => `${i + 1}${dice.pick(directions)}`)}${limit}`;
  }

  query(shape: readonly Type[], outer: Visible, depth: number, top = false): string {
    const dice = this.#dice;
    const side = () => this.query(shape, outer, depth - 1);
    const compound = () => {
      const [name, other] = [dice.alias(), dice.alias()];
      const operator = `${dice.pick(['UNION', 'UNION', 'INTERSECT', 'EXCEPT'])}${dice.maybe(2, () => ' ALL')}`;
      const twice = dice.maybe(2, () => ` WHERE c0 IN (SELECT c0 FROM ${name} ${other})`);
      return dice.either(
        () => `(${side()}) ${operator} (${side()})`,
        () => `WITH ${name} AS (${side()}) SELECT * FROM ${name}${twice}`,
      );
    };
    const body = depth > 0 && dice.oneIn(6) ? compound() : this.#select(shape, outer, depth);
    return top || dice.oneIn(6) ? this.#ordered(body, shape) : body;
  }

  read(): string {
    const dice = this.#dice;
    const shape = dice.some(1, 3, () => dice.pick(types));
    return this.query(shape, [], dice.pick([0, 1, 2, 2]), true);
  }

  write(): string {
    const dice = this.#dice;
    const table = dice.pick(tables);
    const own = qualified('w', columns);
    const set = (visible: Visible) => {
      const { name, type } = dice.pick(columns.slice(1));
      return `SET ${name} = ${dice.oneIn(9) ? 'DEFAULT' : this.#value(type, visible, 1)}`;
    };
    const other = `${dice.pick(tables)} o WHERE o.id = w.${dice.pick(['a', 'b', 'id'])}`;
    const both = [...own, ...qualified('o', columns)];
    const conflict = () =>
      dice.pick([
        '',
        ' ON CONFLICT DO NOTHING',
        ` ON CONFLICT (id) DO UPDATE ${set([...own, ...qualified('excluded', columns)])}${this.#where(own, 0)}`,
      ]);
    const row = () => `(${[dice.below(20), ...columns.slice(1).map(({ type }) => literal(dice, type))]})`;
    const statement = dice.either(
      () => `INSERT INTO ${table} AS w VALUES ${dice.some(1, 3, row)}${conflict()}`,
      () =>
        `INSERT INTO ${table} AS w (id, s) SELECT id + ${dice.below(5)}, v FROM ${dice.pick(tables)} w WHERE id < 15 AND ${this.#condition(own, 1)}${conflict()}`,
      () => `UPDATE ${table} w ${set(own)}${this.#where(own, 1)}`,
      () => `UPDATE ${table} w SET id = ${dice.below(20)} WHERE id = ${dice.below(9)}`,
      () => `UPDATE ${table} w ${set(both)} FROM ${other} AND ${this.#condition(both, 1)}`,
      () => `DELETE FROM ${table} w WHERE id % 4 = ${dice.below(4)} AND ${this.#condition(own, 1)}`,
      () => `DELETE FROM ${table} w USING ${other} AND o.a = 1`,
    );
    return dice.pick([
      statement,
      `${statement} RETURNING w.*`,
      `${statement} RETURNING old.a, new.a, old.s, new.id`,
      `WITH done AS (${statement} RETURNING w.id) SELECT count(*), (SELECT sum(a) FROM ${table}) FROM done`,
    ]);
  }
}
