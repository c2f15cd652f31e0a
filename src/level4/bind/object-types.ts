/** `regclass` and its like, made to read and print names in the catalog that a statement is bound to. */

import { VarveError } from '../../common/errors.ts';
import { isInterruption } from '../../common/meter.ts';
import { sqlState } from '../../common/sql-state.ts';
import { arrayOf } from '../../common/types/array.ts';
import { oidType } from '../../common/types/integer.ts';
import {
  regclassType,
  regcollationType,
  regconfigType,
  regdictionaryType,
  regnamespaceType,
  regoperatorType,
  regoperType,
  regprocedureType,
  regprocType,
  regroleType,
  regtypeType,
} from '../../common/types/object.ts';
import type { Locale, SqlType } from '../../common/types/sql-type.ts';
import { firstUserId, type Id, noId, ownerRoleId, type RoutineDefinition } from '../../level2/definitions.ts';
import { namespaces } from '../../level3/catalog.ts';
import { Execution } from '../execution.ts';
import { parseQualifiedName, parseSignature, parseTypeName } from '../syntax/parse.ts';
import { quoteIdentifier } from '../syntax/quote.ts';
import type { BuiltinObjects } from './binder.ts';
import { constant, type Expr } from './expr.ts';
import type { Name } from './names.ts';
import {
  collationName,
  findSchemaId,
  findTypeName,
  inputTypes,
  qualifiedName,
  schemaName,
  shortestName,
  systemTableName,
  typeName,
  type Viewpoint,
} from './object-names.ts';

interface Naming {
  find(text: string, at: Viewpoint, locale: Locale): Id;
  show(oid: Id, at: Viewpoint, locale: Locale): string | undefined;
}

/** Reads a name that was given as text. An error's offset would be one into that text, so it has none. */
function readName<T>(parse: (text: string) => T, text: string): T {
  try {
    return parse(text);
  } catch (error) {
    throw error instanceof VarveError && !isInterruption(error)
      ? new VarveError(sqlState.invalid_name, `invalid name syntax: "${text}"`)
      : error;
  }
}

function nameIn(text: string): Name {
  const { schema, name } = readName(parseQualifiedName, text);
  return { schema, name };
}

function bareNameIn(text: string): string {
  const { schema, name } = nameIn(text);
  if (schema !== undefined) throw new VarveError(sqlState.invalid_name, `invalid name syntax: "${text}"`);
  return name;
}

const relations: Naming = {
  find(text, at): Id {
    const { names, library } = at;
    const name = nameIn(text);
    const system = names.findRelation(name) ? undefined : library.table(name);
    if (system) return system.oid;
    const relation = names.relation(name);
    names.use(relation, name);
    return relation.id;
  },
  show(oid, at): string | undefined {
    const object = at.names.catalog.find(oid);
    if (object?.kind === 'composite') return shortestName(object, at);
    if (object) return namespaces[object.kind] === 'relation' ? shortestName(object, at) : undefined;
    const table = at.library.findTable(oid);
    return table && systemTableName(table, at);
  },
};

const types: Naming = {
  find(text, { names, library }): Id {
    const name = parseTypeName(text);
    const rowType = library.table(name)?.typeOid;
    if (rowType === undefined || names.another().findType(name)) return names.type(name).type.oid;
    return name.array ? rowType + 1 : rowType;
  },
  show: (oid, at) => findTypeName(oid, undefined, at),
};

const schemas: Naming = {
  find(text, at): Id {
    const name = bareNameIn(text);
    const id = findSchemaId(name, at);
    if (id === undefined) throw new VarveError(sqlState.invalid_schema_name, `schema "${name}" does not exist`);
    return id;
  },
  show(oid, at): string | undefined {
    const name = schemaName(oid, at);
    return name && quoteIdentifier(name);
  },
};

/** The owner has no definition, and goes by the name of the connection's user. */
function ownerName(locale: Locale): string | undefined {
  return locale instanceof Execution ? locale.txn.session.user : undefined;
}

const roles: Naming = {
  find(text, { names }, locale): Id {
    const name = bareNameIn(text);
    const [role] = names.catalog.named('role', noId, name);
    if (!role && name !== ownerName(locale))
      throw new VarveError(sqlState.undefined_object, `role "${name}" does not exist`);
    return role?.id ?? ownerRoleId;
  },
  show(oid, { names }, locale): string | undefined {
    const role = names.catalog.find(oid);
    const name = oid === ownerRoleId ? ownerName(locale) : role?.kind === 'role' ? role.name : undefined;
    return name && quoteIdentifier(name);
  },
};

function routinesNamed(name: Name, at: Viewpoint): RoutineDefinition[] {
  const builtin = at.library.builtins().routines.named(name.name);
  return [
    ...builtin.filter(({ parent }) => schemaName(parent, at) === (name.schema ?? 'pg_catalog')),
    ...at.names.candidates('routine', name).filter((each) => each.kind === 'routine'),
  ];
}

/** One that was created, or a built-in one. */
export function findRoutine(id: Id, { names, library }: Viewpoint): RoutineDefinition | undefined {
  const routine = id < firstUserId ? library.builtins().routines.find(id) : names.catalog.find(id);
  return routine?.kind === 'routine' ? routine : undefined;
}

function useRoutine(routine: RoutineDefinition | undefined, name: Name, text: string, { names }: Viewpoint): Id {
  if (!routine) throw new VarveError(sqlState.undefined_function, `function "${text}" does not exist`);
  if (routine.id >= firstUserId) names.use(routine, name);
  return routine.id;
}

const routinesByName: Naming = {
  find(text, at): Id {
    const name = nameIn(text);
    const found = routinesNamed(name, at);
    if (found.length > 1) throw new VarveError(sqlState.ambiguous_function, `more than one function named "${text}"`);
    return useRoutine(found[0], name, text, at);
  },
  show(oid, at): string | undefined {
    const routine = findRoutine(oid, at);
    if (!routine) return undefined;
    const unique =
      routinesNamed({ name: routine.name }, { library: at.library, names: at.names.another() }).length === 1;
    return unique ? shortestName(routine, at) : qualifiedName(routine, at);
  },
};

const routinesBySignature: Naming = {
  find(text, at): Id {
    const signature = readName(parseSignature, text);
    const name = { schema: signature.name.schema, name: signature.name.name };
    const wanted = signature.types.map((type) => at.names.type(type).type.oid);
    const routine = routinesNamed(name, at).find((each) => `${inputTypes(each)}` === `${wanted}`);
    return useRoutine(routine, name, text, at);
  },
  show(oid, at): string | undefined {
    const routine = findRoutine(oid, at);
    if (!routine) return undefined;
    return `${shortestName(routine, at)}(${inputTypes(routine).map((type) => typeName({ oid: type }, at))})`;
  },
};

function noSuchOperator(text: string): VarveError {
  return new VarveError(sqlState.undefined_function, `operator does not exist: ${text}`);
}

function operatorsNamed(text: string, { library }: Viewpoint): BuiltinObjects['operators']['all'] {
  return library.builtins().operators.named(text.trim().replace(/^pg_catalog\./i, ''));
}

const operatorsByName: Naming = {
  find(text, at): Id {
    const [operator, other] = operatorsNamed(text, at);
    if (other) throw new VarveError(sqlState.ambiguous_function, `more than one operator named ${text}`);
    if (!operator) throw noSuchOperator(text);
    return operator.id;
  },
  show(oid, at): string | undefined {
    const name = at.library.builtins().operators.find(oid)?.name;
    return name && operatorsNamed(name, at).length > 1 ? `pg_catalog.${name}` : name;
  },
};

const operatorsBySignature: Naming = {
  find(text, at): Id {
    const open = Math.max(0, text.indexOf('('));
    const { types } = readName(parseSignature, `operands${text.slice(open).replace(/^\(\s*none\s*,/i, '(')}`);
    const [right, left = noId] = types.map((type) => at.names.type(type).type.oid).reverse();
    const named = types.length <= 2 ? operatorsNamed(text.slice(0, open), at) : [];
    const operator = named.find((each) => each.left === left && each.right === right);
    if (!operator) throw noSuchOperator(text);
    return operator.id;
  },
  show(oid, at): string | undefined {
    const operator = at.library.builtins().operators.find(oid);
    const operand = (type: Id): string => (type === noId ? 'NONE' : typeName({ oid: type }, at));
    return operator && `${operator.name}(${operand(operator.left)},${operand(operator.right)})`;
  },
};

const collations: Naming = {
  find: (text, { names }) => {
    const name = nameIn(text);
    const found = names.findCollation(name);
    if ('kind' in found) names.use(found, name);
    return found.id;
  },
  show: collationName,
};

/** For a kind of object of which there are none. */
function absent(what: string): Naming {
  const find = (text: string): never => {
    throw new VarveError(sqlState.undefined_object, `${what} "${nameIn(text).name}" does not exist`);
  };
  return { find, show: () => undefined };
}

const namings = new Map<number, Naming>([
  [regclassType.oid, relations],
  [regtypeType.oid, types],
  [regnamespaceType.oid, schemas],
  [regroleType.oid, roles],
  [regprocType.oid, routinesByName],
  [regprocedureType.oid, routinesBySignature],
  [regoperType.oid, operatorsByName],
  [regoperatorType.oid, operatorsBySignature],
  [regcollationType.oid, collations],
  [regconfigType.oid, absent('text search configuration')],
  [regdictionaryType.oid, absent('text search dictionary')],
]);

/** Whether its text depends on who is connected, so that it cannot be worked out when a shared plan is made. */
export function readsConnection(type: SqlType): boolean {
  return (type.element ?? type).oid === regroleType.oid;
}

/** Any other type is given back as it is. */
export function withCatalog(type: SqlType, at: Viewpoint): SqlType {
  if (type.element && !type.base && namings.has(type.element.oid)) return arrayOf(withCatalog(type.element, at));
  const naming = namings.get(type.oid);
  if (!naming) return type;
  const parse = (text: string, locale: Locale): Id => {
    if (text === '-') return noId;
    return /^\d+$/.test(text) ? oidType.parse(text, locale) : naming.find(text, at, locale);
  };
  const print = (oid: Id, locale: Locale): string =>
    oid === noId ? '-' : (naming.show(oid, at, locale) ?? String(oid));
  return { ...type, parse, print, toJs: print, fromJs: (input, locale) => parse(String(input), locale) };
}

export function regtypeOf(type: SqlType, at: Viewpoint): Expr {
  return constant(withCatalog(regtypeType, at), type.oid);
}
