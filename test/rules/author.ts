/** What generated statements are made from: the objects that a database has now, and expressions over them. */
import { typeIn } from '../../src/level3/catalog-types.ts';
import { builtinTypes, literalOf } from './values.ts';

/** There is no object of the kind that a statement needs. */
export class Nothing extends Error {}

export class Author {
  catalog;
  #names = 0;

  constructor(readonly dice) {}

  fresh = (prefix) => `${prefix}${this.#names++}`;
  typeOf = (ref) => typeIn(this.catalog, ref.oid);
  fieldsOf = (table) => table.columns.map(({ name, type }) => ({ name, type: this.typeOf(type) }));

  pick(items) {
    if (items.length === 0) throw new Nothing();
    return this.dice.pick(items);
  }

  all = (...kinds) => this.catalog.all().filter(({ kind }) => kinds.includes(kind));
  one = (...kinds) => this.pick(this.all(...kinds));
  nameOf = (type) => (type.element && !type.base ? `${this.nameOf(type.element)}[]` : `"${type.name}"`);

  typeName() {
    const { dice } = this;
    const created = this.all('enum', 'domain', 'composite', ...(dice.oneIn(6) ? ['table'] : []));
    const name =
      dice.oneIn(2) && created.length > 0
        ? dice.pick(created).name
        : dice.pick(dice.oneIn(2) ? ['int', 'text', 'numeric'] : builtinTypes);
    return name + dice.maybe(8, () => '[]');
  }

  /** The functions of one argument that take this type and give that. */
  functions(type, returns) {
    const takes = ({ parameters }) =>
      parameters.length > 0 && [type.oid, type.base?.oid].includes(parameters[0].type.oid);
    return this.all('routine').filter((each) => takes(each) && this.typeOf(each.returns).name === returns);
  }

  /** An immutable expression on a value. */
  derived({ name, type }) {
    const { dice } = this;
    const domains = this.all('domain').filter(({ base }) => base.oid === type.oid);
    const rows = this.all('composite', 'table').filter(({ columns }) => columns[0]?.type.oid === type.oid);
    const calls = this.functions(type, 'text');
    const asRow = ({ name: row, columns }) =>
      `(ROW(${[name, ...columns.slice(1).map(() => 'NULL')]})::${row})${dice.maybe(2, () => `.${columns[0].name}`)}`;
    const choices = [
      () => `coalesce(${name}, ${literalOf(dice, type)})`,
      ...[...calls, ...calls].map((routine) => () => `${routine.name}(${name})`),
      ...domains.map((domain) => () => `${name}::${domain.name}`),
      ...rows.slice(0, dice.below(2)).map((row) => () => asRow(row)),
      ...(type.fields ?? []).map((field) => () => `(${name}).${field.name}`),
      ...(type.element ? [() => `(${name})[1]`] : []),
      ...(type.category === 'S' ? [() => `lower(${name})`] : []),
      ...(type.category === 'N' ? [() => `6 / ${name}`] : []),
    ];
    return `(${dice.either(...choices)})`;
  }

  /** One that most values meet. */
  condition(field) {
    const { dice } = this;
    const { name, type } = field;
    return dice.either(
      () => `${name} <> ${literalOf(dice, type)}::${this.nameOf(type.base ?? type)}`,
      () => `${name}::text <> ${literalOf(dice, type)}`,
      () => `${this.derived(field)} IS NOT NULL`,
      () => `${this.derived(field)}::text <> 'a'`,
      ...this.functions(type, 'bool').flatMap((routine) => Array(3).fill(() => `${routine.name}(${name})`)),
    );
  }

  /** A value for a column, by any of the ways that one can be made. Some have its type without having been cast. */
  value(type) {
    const { dice } = this;
    const name = this.nameOf(type);
    const literal = () => literalOf(dice, type);
    if (!dice.oneIn(3)) return literal();
    const holders = this.all('table').flatMap((table) =>
      table.columns
        .filter((column) => column.type.oid === type.oid)
        .map(
          (column) => () => `(SELECT other.${column.name} FROM ${table.name} other LIMIT 1 OFFSET ${dice.below(2)})`,
        ),
    );
    return dice.either(
      () => 'NULL',
      () => `${literal()}::text::${name}`,
      () => `(SELECT ${literal()}::${name} WHERE ${dice.oneIn(2)})`,
      ...holders.slice(0, 3),
      ...(type.fields ? [() => `ROW(${type.fields.map((field) => this.value(field.type))})::${name}`] : []),
      ...(type.element && !type.element.element ? [() => `ARRAY[${this.value(type.element)}]::${name}`] : []),
    );
  }
}
