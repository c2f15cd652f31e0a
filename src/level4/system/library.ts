/**
 * Everything that exists without being created: the built-in functions, those that know the catalog or the session, and
 * the system tables. The tables are ordinary relations to the rest of the engine. Both lists are made on first use.
 */
import type { Row } from '../../level2/row.ts';
import type { Library, SystemTable } from '../bind/binder.ts';
import type { Name } from '../bind/names.ts';
import type { Execution } from '../execution.ts';
import type { Builtin } from '../functions/builtin.ts';
import { builtinsNamed } from '../functions/registry.ts';
import { routines } from '../routines/index.ts';
import type { Listing } from './define-table.ts';
import { advisoryFunctions } from './functions/advisory.ts';
import { readingIn } from './functions/define.ts';
import { definitionFunctions } from './functions/definitions.ts';
import { objectFunctions } from './functions/objects.ts';
import { privilegeFunctions } from './functions/privileges.ts';
import { identity, sequenceFunctions } from './functions/sequence.ts';
import { sessionFunctions } from './functions/session.ts';
import { historyTables } from './history/tables.ts';
import { constraintViews } from './information-schema/constraints.ts';
import { relationViews } from './information-schema/relations.ts';
import { ruleViews } from './information-schema/rules.ts';
import { Inspection } from './inspection.ts';
import { ownTables } from './own-tables.ts';
import { absentTables } from './pg-catalog/absent.ts';
import { annotationTables } from './pg-catalog/annotations.ts';
import { constraintTables } from './pg-catalog/constraints.ts';
import { databaseTables } from './pg-catalog/database.ts';
import { relationTables } from './pg-catalog/relations.ts';
import { roleTables } from './pg-catalog/roles.ts';
import { routineTables } from './pg-catalog/routines.ts';
import { typeTables } from './pg-catalog/types.ts';
import { viewTables } from './pg-catalog/views.ts';
import { firstSystemViewId } from './relations.ts';

const functionFamilies = [
  sequenceFunctions,
  sessionFunctions,
  advisoryFunctions,
  objectFunctions,
  definitionFunctions,
  privilegeFunctions,
];

const tableFamilies = {
  pg_catalog: [
    relationTables,
    constraintTables,
    typeTables,
    routineTables,
    roleTables,
    databaseTables,
    annotationTables,
    viewTables,
    absentTables,
    ownTables,
  ],
  information_schema: [relationViews, constraintViews, ruleViews],
};

let functionsByName: Map<string, readonly Builtin[]> | undefined;
let allTables: readonly SystemTable[] | undefined;

/** The functions that know the catalog or the session. */
export function systemFunctions(): Builtin[] {
  return functionFamilies.flatMap((family) => family(readingIn(library)));
}

function functions(name: string): readonly Builtin[] {
  if (!functionsByName) {
    functionsByName = new Map();
    for (const each of systemFunctions()) {
      functionsByName.set(each.name, [...(functionsByName.get(each.name) ?? builtinsNamed(each.name)), each]);
    }
  }
  return functionsByName.get(name) ?? builtinsNamed(name);
}

/** The rows are made once for a statement, which may scan them again for each row of another table. */
function systemTable(schema: string, listing: Listing, place: number): SystemTable {
  const { name, columns, oid = firstSystemViewId + place } = listing;
  const made = new WeakMap<Execution, Row[]>();
  const rows = (execution: Execution): Row[] => {
    const known = made.get(execution) ?? listing.rows(new Inspection(execution, library));
    made.set(execution, known);
    return known;
  };
  return { oid, schema, name, columns, rows };
}

function tables(): readonly SystemTable[] {
  if (allTables) return allTables;
  const listed = Object.entries(tableFamilies)
    .flatMap(([schema, families]) => families.flat().map((make) => ({ schema, listing: make() })))
    .map(({ schema, listing }, place) => systemTable(schema, listing, place));
  const ofHistory = historyTables().map((each, i) => ({
    ...each,
    schema: 'pg_catalog',
    oid: firstSystemViewId + listed.length + i,
  }));
  allTables = [...listed, ...ofHistory];
  return allTables;
}

function table({ schema = 'pg_catalog', name }: Name): SystemTable | undefined {
  return tables().find((each) => each.schema === schema && each.name === name);
}

export const library: Library = { table, tables, functions, identity, routines };
