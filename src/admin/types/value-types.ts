/**
 * The TypeScript type of a SQL type's values. Enums, domains and composite types have names in the module, which are
 * declared when they are first used.
 */
import type { SqlType } from '../../common/types/sql-type.ts';
import { baseOf } from '../../common/types/user.ts';
import type { Definition, Id } from '../../level2/definitions.ts';
import type { Catalog } from '../../level3/catalog.ts';
import { typeIn } from '../../level3/catalog-types.ts';
import { type Builtin, builtins, type Sides, supporting, textual } from './builtin-types.ts';
import { aliasOf, interfaceOf, literal } from './syntax.ts';

export type Driver = 'varve' | 'pg';
type Side = keyof Sides;

function listOf(element: string): string {
  return element.includes(' ') ? `(${element})[]` : `${element}[]`;
}

export class ValueTypes {
  /** By the names that they declare. */
  readonly declarations = new Map<string, string>();
  readonly #catalog: Catalog;
  readonly #stems: ReadonlyMap<Id, string>;
  /** The one whose values the named types hold. */
  readonly #driver: Driver;

  constructor(catalog: Catalog, stems: ReadonlyMap<Id, string>, driver: Driver) {
    this.#catalog = catalog;
    this.#stems = stems;
    this.#driver = driver;
  }

  of(oid: number, driver: Driver, side: Side): string {
    const object = this.#catalog.get(oid);
    if (object) return this.#defined(object, driver, side);
    const type = typeIn(this.#catalog, oid);
    if (type.element) return this.#array(type, type.element, driver, side);
    return this.#supported(this.#builtin(type)[driver][side]);
  }

  #builtin(type: SqlType): Builtin {
    return (this.#catalog.get(type.oid) ? undefined : builtins.get(type.name)) ?? textual;
  }

  /** node-postgres parses only the arrays whose oids it knows, but sends any. */
  #array(type: SqlType, element: SqlType, driver: Driver, side: Side): string {
    if (driver === 'varve') return listOf(this.of(element.oid, driver, side));
    // A vector is an array that is written with spaces.
    if (type.oid !== element.arrayOid) return 'string';
    const { pgElement } = this.#builtin(element);
    if (side === 'read') return pgElement ? listOf(this.#supported(pgElement)) : 'string';
    // In an array, an inner array would be sent as a dimension.
    const list = listOf(baseOf(element).element ? 'string' : this.of(element.oid, driver, side));
    return pgElement ? list : `${list} | string`;
  }

  #defined(object: Definition, driver: Driver, side: Side): string {
    if (object.kind === 'enum') {
      const labels = object.labels.map(({ label }) => literal(label)).join(' | ');
      return this.#declared(object, '', (name) => aliasOf(name, labels || 'never', object.comment));
    }
    if (object.kind === 'domain') {
      const base = this.of(object.base.oid, driver, side);
      if (base !== this.of(object.base.oid, this.#driver, 'read')) return base;
      return this.#declared(object, '', (name) => aliasOf(name, base, object.comment));
    }
    if (driver === 'pg' || !('columns' in object)) return 'string';
    // A table's constraints do not hold for a value of its row type.
    const members = object.columns.map(({ name, type, comment }) => {
      return { name, type: `${this.of(type.oid, driver, side)} | null`, optional: side === 'write', comment };
    });
    return this.#declared(object, side === 'read' ? '' : 'Input', (name) => interfaceOf(name, members, object.comment));
  }

  #declared({ id }: Definition, suffix: string, declare: (name: string) => string): string {
    const name = `${this.#stems.get(id)}${suffix}`;
    if (!this.declarations.has(name)) this.declarations.set(name, declare(name));
    return name;
  }

  #supported(type: string): string {
    for (const name of type.split(' | ')) {
      const declaration = supporting.get(name);
      if (declaration) this.declarations.set(name, declaration);
    }
    return type;
  }
}
