/**
 * Everything that exists without being created: the built-in functions, those that know the catalog or the session, and
 * the system tables. The tables are ordinary relations to the rest of the engine. Both lists are made on first use.
 */

import type { Library, SystemTable } from '../bind/binder.ts';
import type { Name } from '../bind/names.ts';
import type { Builtin } from '../functions/builtin.ts';
import { allBuiltins, builtinsNamed } from '../functions/registry.ts';
import { routines } from '../routines/index.ts';
import { activityFunctions, activityTables } from './activity.ts';
import { type Builtins, deriveBuiltins } from './builtin-objects.ts';
import { conflictFunctions, conflictTables } from './conflicts.ts';
import type { Listing } from './define-table.ts';
import { accessListFunctions } from './functions/access-lists.ts';
import { advisoryFunctions } from './functions/advisory.ts';
import { readingIn } from './functions/define.ts';
import { definitionFunctions } from './functions/definitions.ts';
import { describeFunctions } from './functions/describe.ts';
import { listFunctions } from './functions/lists.ts';
import { notifyFunctions } from './functions/notify.ts';
import { objectFunctions } from './functions/objects.ts';
import { privilegeFunctions } from './functions/privileges.ts';
import { propertyFunctions } from './functions/properties.ts';
import { identity, sequenceFunctions } from './functions/sequence.ts';
import { sessionFunctions } from './functions/session.ts';
import { sizeFunctions } from './functions/sizes.ts';
import { standardFunctions } from './functions/standard.ts';
import { trigramFunctions } from './functions/trigram.ts';
import { historyTables } from './history/tables.ts';
import { absentViews } from './information-schema/absent.ts';
import { constraintViews } from './information-schema/constraints.ts';
import { privilegeViews } from './information-schema/privileges.ts';
import { relationViews } from './information-schema/relations.ts';
import { ruleViews } from './information-schema/rules.ts';
import { typeViews } from './information-schema/types.ts';
import { usageViews } from './information-schema/usage.ts';
import { idsOfSystemTable } from './oids.ts';
import { ownTables } from './own-tables.ts';
import { absentTables } from './pg-catalog/absent.ts';
import { annotationTables } from './pg-catalog/annotations.ts';
import { constraintTables } from './pg-catalog/constraints.ts';
import { databaseTables } from './pg-catalog/database.ts';
import { defaultTables } from './pg-catalog/defaults.ts';
import { dependencyTables } from './pg-catalog/dependencies.ts';
import { extensionTables } from './pg-catalog/extensions.ts';
import { operatorTables } from './pg-catalog/operators.ts';
import { partitionFunctions, partitionTables } from './pg-catalog/partitions.ts';
import { policyTables } from './pg-catalog/policies.ts';
import { relationTables } from './pg-catalog/relations.ts';
import { roleTables } from './pg-catalog/roles.ts';
import { routineTables } from './pg-catalog/routines.ts';
import { sessionTables } from './pg-catalog/session.ts';
import { statisticsTables } from './pg-catalog/statistics.ts';
import { typeTables } from './pg-catalog/types.ts';
import { unmonitoredTables } from './pg-catalog/unmonitored.ts';
import { viewTables } from './pg-catalog/views.ts';
import { scanOfListing } from './scan.ts';

const functionFamilies = [
  sequenceFunctions,
  sessionFunctions,
  advisoryFunctions,
  activityFunctions,
  conflictFunctions,
  notifyFunctions,
  objectFunctions,
  definitionFunctions,
  privilegeFunctions,
  partitionFunctions,
  accessListFunctions,
  propertyFunctions,
  describeFunctions,
  standardFunctions,
  sizeFunctions,
  listFunctions,
  trigramFunctions,
];

const tableFamilies = {
  pg_catalog: [
    relationTables,
    constraintTables,
    typeTables,
    routineTables,
    roleTables,
    policyTables,
    defaultTables,
    partitionTables,
    databaseTables,
    annotationTables,
    viewTables,
    dependencyTables,
    operatorTables,
    extensionTables,
    sessionTables,
    statisticsTables,
    absentTables,
    unmonitoredTables,
    ownTables,
    activityTables,
    conflictTables,
  ],
  information_schema: [relationViews, constraintViews, ruleViews, typeViews, usageViews, privilegeViews, absentViews],
};

interface SystemTables {
  readonly all: readonly SystemTable[];
  /** No name is in both schemas. */
  readonly byName: ReadonlyMap<string, SystemTable>;
  readonly byOid: ReadonlyMap<number, SystemTable>;
}

let functionsByName: Map<string, readonly Builtin[]> | undefined;
let madeTables: SystemTables | undefined;
let derived: Builtins | undefined;

/** The functions that know the catalog or the session. */
export function systemFunctions(): Builtin[] {
  return functionFamilies.flatMap((family) => family(readingIn(library), library));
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

function builtins(): Builtins {
  derived ??= deriveBuiltins([...allBuiltins(), ...systemFunctions()]);
  return derived;
}

function systemTable(schema: string, listing: Listing): SystemTable {
  const { name, columns } = listing;
  const { view, type } = idsOfSystemTable(name);
  return { oid: listing.oid ?? view, typeOid: type, schema, name, columns, ...scanOfListing(listing, library) };
}

function systemTables(): SystemTables {
  if (madeTables) return madeTables;
  const listed = Object.entries(tableFamilies).flatMap(([schema, families]) =>
    families.flat().map((make) => systemTable(schema, make())),
  );
  const ofHistory = historyTables(library).map((each) => {
    const { view, type } = idsOfSystemTable(each.name);
    return { ...each, schema: 'pg_catalog', oid: view, typeOid: type };
  });
  const all = [...listed, ...ofHistory];
  const [byName, byOid] = [new Map(all.map((each) => [each.name, each])), new Map(all.map((each) => [each.oid, each]))];
  madeTables = { all, byName, byOid };
  return madeTables;
}

function table({ schema = 'pg_catalog', name }: Name): SystemTable | undefined {
  const found = systemTables().byName.get(name);
  return found?.schema === schema ? found : undefined;
}

export const library: Library = {
  table,
  tables: () => systemTables().all,
  findTable: (oid) => systemTables().byOid.get(oid),
  functions,
  builtins,
  identity,
  routines,
};
