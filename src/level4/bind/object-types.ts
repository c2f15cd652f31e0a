/** `regclass` and its like, made to read and print names in the catalog that a statement is bound to. */
import { VarveError } from '../../common/errors.ts';
import { arrayOf } from '../../common/types/array.ts';
import { regclassType, regnamespaceType, regtypeType } from '../../common/types/object.ts';
import type { SqlType } from '../../common/types/sql-type.ts';
import { findType } from '../../level3/catalog-types.ts';
import { parseQualifiedName, parseTypeName } from '../syntax/parse.ts';
import { quoteIdentifier } from '../syntax/quote.ts';
import type { Binder } from './binder.ts';
import { constant, type Expr } from './expr.ts';

interface Naming {
  find(text: string, binder: Binder): number;
  show(oid: number, binder: Binder): string | undefined;
}

const namings = new Map<number, Naming>([
  [
    regclassType.oid,
    {
      find(text, { names }): number {
        const { schema, name } = parseQualifiedName(text);
        const relation = names.relation({ schema, name });
        names.use(relation, { schema, name });
        return relation.id;
      },
      show(oid, { names }): string | undefined {
        const object = names.catalog.find(oid);
        if (!object || !names.catalog.find(object.parent)) return undefined;
        const visible = names.another().findRelation({ name: object.name })?.id === oid;
        const parts = visible ? [object.name] : [names.catalog.get(object.parent, 'schema').name, object.name];
        return parts.map((part) => quoteIdentifier(part)).join('.');
      },
    },
  ],
  [
    regtypeType.oid,
    {
      find: (text, { names }) => names.type(parseTypeName(text)).type.oid,
      show: (oid, { names }) =>
        oid === 0 ? '-' : findType(names.catalog.catalog, oid) && names.catalog.type(oid).label,
    },
  ],
  [
    regnamespaceType.oid,
    {
      find(text, { names }): number {
        const { name } = parseQualifiedName(text);
        const schema = names.schema(name);
        if (!schema) throw new VarveError('3F000', `schema "${name}" does not exist`);
        return schema.id;
      },
      show: (oid, { names }) => names.catalog.find(oid) && quoteIdentifier(names.catalog.get(oid, 'schema').name),
    },
  ],
]);

/** Any other type is given back as it is. */
export function withCatalog(type: SqlType, binder: Binder): SqlType {
  if (type.element && namings.has(type.element.oid)) return arrayOf(withCatalog(type.element, binder));
  const naming = namings.get(type.oid);
  if (!naming) return type;
  const parse = (text: string): number => (/^\d+$/.test(text) ? Number(text) : naming.find(text, binder));
  const print = (oid: number): string => naming.show(oid, binder) ?? String(oid);
  return { ...type, parse, print, toJs: print, fromJs: (input) => parse(String(input)) };
}

export function regtypeOf(type: SqlType, binder: Binder): Expr {
  return constant(withCatalog(regtypeType, binder), type.oid);
}
