/** A whole database as one transaction of SQL, which Varve and PostgreSQL both load. Every name has its schema. */

import { type Definition, firstUserId, noId, type SequenceDefinition } from '../../level2/definitions.ts';
import { copiesOf } from '../../level3/partitions.ts';
import { isPredefinedRole } from '../../level3/predefined.ts';
import { counterOf, type WriteSet } from '../../level3/write-set.ts';
import { qualifiedName, type Viewpoint } from '../../level4/bind/object-names.ts';
import { quoteIdentifier, quoteLiteral } from '../../level4/syntax/quote.ts';
import { printAccess } from '../../level4/system/print/access.ts';
import { printDefinition, printFinishing } from '../../level4/system/print/definition.ts';
import { writtenDefault } from '../../level4/system/print/written.ts';
import type { AdminSession } from '../sql/admin-session.ts';
import { printExtensions } from './extensions.ts';
import { creationOrder, followsAttaching, isLateDefault } from './order.ts';
import { dumpRows } from './rows.ts';

export interface ScriptOptions {
  readonly schemaOnly: boolean;
  readonly copy: boolean;
  /** Whether to write roles, owners and grants. */
  readonly roles: boolean;
}

/** The search path is set for the bodies of routines, which generated columns, checks and indexes may call. */
const opening = `-- A dump of a Varve database. Load it with: varve sql FILE -f DUMP, or psql -v ON_ERROR_STOP=1 -f DUMP

SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
BEGIN;
SET LOCAL search_path = public;
SET LOCAL timezone = 'UTC';
SET LOCAL check_function_bodies = false;

`;

function printLateDefaults(object: Definition, at: Viewpoint): string[] {
  const { catalog } = at.names;
  if (object.kind === 'domain' && isLateDefault(object.default, catalog)) {
    return [`ALTER DOMAIN ${qualifiedName(object, at)} SET DEFAULT ${writtenDefault(object.default, object.base, at)}`];
  }
  if (object.kind !== 'table' && object.kind !== 'view') return [];
  return object.columns.flatMap(({ name, type, identity, default: value }) => {
    if (identity || !value || (object.kind === 'table' && !isLateDefault(value, catalog))) return [];
    const change = `ALTER COLUMN ${quoteIdentifier(name)} SET DEFAULT ${writtenDefault(value, type, at)}`;
    return `ALTER ${object.kind.toUpperCase()} ${qualifiedName(object, at)} ${change}`;
  });
}

function printValue(sequence: SequenceDefinition, writeSet: WriteSet, at: Viewpoint): string[] {
  const { value, given } = counterOf(sequence, writeSet);
  if (!given && value === sequence.start) return [];
  return [`SELECT pg_catalog.setval(${quoteLiteral(qualifiedName(sequence, at))}, '${value}', ${given})`];
}

function isAboutRoles(object: Definition): boolean {
  return (
    object.kind === 'role' || object.kind === 'defaultGrants' || (object.kind === 'settings' && object.parent !== noId)
  );
}

/** Whether every database starts with it, or ATTACH PARTITION makes it. */
function comesUnasked(object: Definition): boolean {
  if (object.kind === 'trigger') return object.inherits !== undefined;
  if (object.kind === 'database') return !object.template;
  return (object.kind === 'schema' && object.name === 'public') || isPredefinedRole(object.id);
}

function printAttachments(part: Definition, at: Viewpoint): string[] {
  const copies = part.kind === 'index' ? copiesOf(at.names.catalog, part) : [];
  return copies.map((copy) => `ALTER INDEX ${qualifiedName(part, at)} ATTACH PARTITION ${qualifiedName(copy, at)}`);
}

function terminated(statements: readonly string[]): string[] {
  return statements.map((statement) => `${statement};\n\n`);
}

/** Adds to `notices` what the user should know about the dump. */
export function* dumpScript(session: AdminSession, options: ScriptOptions, notices: string[]): Generator<string> {
  session.run("SET search_path = ''");
  const at = session.viewpoint;
  const { catalog } = at.names;
  const { writeSet } = session.txn;
  const objects = catalog.catalog.all().filter((object) => options.roles || !isAboutRoles(object));
  const { beforeData, afterData } = creationOrder(objects, catalog);
  const create = (object: Definition): string[] => (comesUnasked(object) ? [] : [printDefinition(object, at)]);
  const isPlace = ({ kind }: Definition): boolean => kind === 'role' || kind === 'schema';
  const early = beforeData.filter((object) => !isPlace(object)).flatMap(create);
  const last = afterData.filter((each) => followsAttaching(each, catalog));
  const finish = (object: Definition): string[] => printFinishing(object, at);
  const late = [
    ...afterData.filter((each) => !last.includes(each)).flatMap(create),
    ...objects.flatMap((object) => printLateDefaults(object, at)),
  ];
  yield opening;
  yield* terminated([
    ...beforeData.filter(isPlace).flatMap(create),
    ...printExtensions([...early, ...late], objects),
    ...early,
  ]);
  for (const object of options.schemaOnly ? [] : objects) {
    if (object.kind === 'table' && !object.partitionBy)
      yield* dumpRows(session, object, qualifiedName(object, at), options.copy);
  }
  yield '\n';
  yield* terminated([
    ...(options.schemaOnly ? [] : catalog.every('sequence')).flatMap((sequence) => printValue(sequence, writeSet, at)),
    ...late,
    ...objects.filter((each) => !last.includes(each)).flatMap(finish),
    // A copy goes first, for its original to take over.
    ...last.toReversed().flatMap((part) => [...create(part), ...printAttachments(part, at), ...finish(part)]),
    ...(options.roles ? printAccess(objects, at) : []),
  ]);
  yield 'COMMIT;\n';
  // Leaving out a restrictive policy, or giving a permissive one to everybody, would open rows.
  if (!options.roles && catalog.every('policy').some(({ roles }) => roles.some((role) => role >= firstUserId))) {
    notices.push('policies in the dump name roles: create those before you load it');
  }
  if (objects.some((object) => object.kind === 'role' && object.verifier)) {
    notices.push('passwords are not in the dump: set them again with ALTER ROLE … PASSWORD');
  }
}
