/** `regclass` and its like, made to read and print names in the catalog that a statement is bound to. */
import { VarveError } from '../../common/errors.ts';
import { isInterruption } from '../../common/meter.ts';
import { sqlState } from '../../common/sql-state.ts';
import { arrayOf } from '../../common/types/array.ts';
import { oidType } from '../../common/types/integer.ts';
import {
  regclassType,
  regnamespaceType,
  regprocedureType,
  regprocType,
  regroleType,
  regtypeType,
} from '../../common/types/object.ts';
import type { Locale, SqlType } from '../../common/types/sql-type.ts';
import { type Id, noId, ownerRoleId, type RoutineDefinition } from '../../level2/definitions.ts';
import { namespaces } from '../../level3/catalog.ts';
import { Execution } from '../execution.ts';
import { parseQualifiedName, parseSignature, parseTypeName } from '../syntax/parse.ts';
import { quoteIdentifier } from '../syntax/quote.ts';
import { constant, type Expr } from './expr.ts';
import type { Name } from './names.ts';
import {
  findSchemaId,
  findTypeName,
  inputTypes,
  isSystemTableVisible,
  qualifiedName,
  schemaName,
  shortestName,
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
    const table = at.library.tables().find((each) => each.oid === oid);
    return table && (isSystemTableVisible(table, at) ? table.name : `${table.schema}.${table.name}`);
  },
};

const types: Naming = {
  find: (text, { names }) => names.type(parseTypeName(text)).type.oid,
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

function routinesNamed(name: Name, { names }: Viewpoint): RoutineDefinition[] {
  return names.candidates('routine', name).filter((each) => each.kind === 'routine');
}

function useRoutine(routine: RoutineDefinition | undefined, name: Name, text: string, { names }: Viewpoint): Id {
  if (!routine) throw new VarveError(sqlState.undefined_function, `function "${text}" does not exist`);
  names.use(routine, name);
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
    const routine = at.names.catalog.find(oid);
    if (routine?.kind !== 'routine') return undefined;
    const unique = at.names.another().candidates('routine', { name: routine.name }).length === 1;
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
    const routine = at.names.catalog.find(oid);
    if (routine?.kind !== 'routine') return undefined;
    return `${shortestName(routine, at)}(${inputTypes(routine).map((type) => typeName({ oid: type }, at))})`;
  },
};

const namings = new Map<number, Naming>([
  [regclassType.oid, relations],
  [regtypeType.oid, types],
  [regnamespaceType.oid, schemas],
  [regroleType.oid, roles],
  [regprocType.oid, routinesByName],
  [regprocedureType.oid, routinesBySignature],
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
