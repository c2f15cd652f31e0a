/**
 * Prints any definition as the SQL that would make it today, in Varve or in PostgreSQL. Names are qualified where the
 * viewpoint's search path needs it, so a viewpoint with an empty path gives text that is right under every path.
 */

import type {
  Column,
  Definition,
  DomainDefinition,
  Id,
  RoleDefinition,
  SequenceDefinition,
  TableDefinition,
  TriggerDefinition,
  TypeRef,
} from '../../../level2/definitions.ts';
import type { CatalogReader } from '../../../level3/catalog-reader.ts';
import { reachesAllPartitions } from '../../../level3/partitions.ts';
import { collateClause, shortestName, typeName, type Viewpoint } from '../../bind/object-names.ts';
import { viewOptionTexts } from '../../schema/view-options.ts';
import { quoteIdentifier, quoteLiteral } from '../../syntax/quote.ts';
import { type ConstraintDefinition, clauses, columnList, printConstraint, printIndex } from './constraint.ts';
import { onThisDatabase, printDefaultGrants, printSettings } from './defaults.ts';
import { asWritten } from './expression.ts';
import { printBound, printScheme } from './partition.ts';
import { printPolicy } from './policy.ts';
import { printParameters, printRoutine, printTrigger } from './routine.ts';
import { writtenDefault, writtenExpression, writtenQuery } from './written.ts';

/** The sequence of a serial or identity column. If the column owns several, the one that it draws from. */
export function ownedSequence(catalog: CatalogReader, table: Id, slot: number): SequenceDefinition | undefined {
  const owned = catalog.dependents(table, 'sequence').filter(({ ownedBy }) => ownedBy?.slot === slot);
  const uses =
    owned.length > 1 ? catalog.get(table, 'table').columns.find((each) => each.slot === slot)?.default?.uses : [];
  return owned.find(({ id }) => uses?.some((use) => use.id === id)) ?? owned[0];
}

export function isIdentitySequence(catalog: CatalogReader, { id, ownedBy }: SequenceDefinition): boolean {
  const columns = ownedBy ? catalog.get(ownedBy.table, 'table').columns : [];
  return columns.some((column) => column.identity !== undefined && column.default?.uses[0]?.id === id);
}

function sequenceOptions({ start, increment, min, max, cycle, cache }: SequenceDefinition): string {
  return clauses(
    `START WITH ${start} INCREMENT BY ${increment} MINVALUE ${min} MAXVALUE ${max}`,
    cache !== undefined && `CACHE ${cache}`,
    cycle && 'CYCLE',
  );
}

function valueClause(table: TableDefinition, column: Column, at: Viewpoint): string | undefined {
  if (column.generated) return `GENERATED ALWAYS AS (${writtenExpression(column.generated, at, true)}) STORED`;
  if (!column.identity) return column.default && `DEFAULT ${writtenDefault(column.default, column.type, at)}`;
  const sequence = ownedSequence(at.names.catalog, table.id, column.slot);
  return clauses(
    `GENERATED ${column.identity === 'always' ? 'ALWAYS' : 'BY DEFAULT'} AS IDENTITY`,
    sequence && `(SEQUENCE NAME ${shortestName(sequence, at)} ${sequenceOptions(sequence)})`,
  );
}

function declaredTypeName(type: TypeRef, at: Viewpoint): string {
  return clauses(typeName(type, at), collateClause(type, at));
}

function nameAndType({ name, type }: Column, at: Viewpoint): string {
  return `${quoteIdentifier(name)} ${declaredTypeName(type, at)}`;
}

function printTable(table: TableDefinition, at: Viewpoint): string {
  const lines = table.columns.map((column) =>
    clauses(nameAndType(column, at), valueClause(table, column, at), column.notNull && 'NOT NULL'),
  );
  return `CREATE TABLE ${shortestName(table, at)} (${lines.map((line) => `\n  ${line}`).join(',')}\n)${table.partitionBy ? ` PARTITION BY ${printScheme(table, at)}` : ''}`;
}

function printDomain(domain: DomainDefinition, at: Viewpoint): string {
  return clauses(
    `CREATE DOMAIN ${shortestName(domain, at)} AS ${declaredTypeName(domain.base, at)}`,
    domain.default && `DEFAULT ${writtenDefault(domain.default, domain.base, at)}`,
    domain.notNull && 'NOT NULL',
  );
}

/** Never with its password. */
function printRole({
  name,
  login,
  superuser,
  inherit,
  createRole,
  createDatabase,
  bypassRowSecurity,
}: RoleDefinition): string {
  const traits = [login && 'LOGIN', superuser && 'SUPERUSER', !inherit && 'NOINHERIT', createRole && 'CREATEROLE'];
  return clauses(
    `CREATE ROLE ${quoteIdentifier(name)}`,
    ...traits,
    createDatabase && 'CREATEDB',
    bypassRowSecurity && 'BYPASSRLS',
  );
}

function holderOf(constraint: ConstraintDefinition, { names }: Viewpoint): TableDefinition | DomainDefinition {
  return names.catalog.get(constraint.kind === 'index' ? constraint.table : constraint.parent, 'table', 'domain');
}

function printAddition(constraint: ConstraintDefinition, at: Viewpoint): string {
  const addition = `ADD CONSTRAINT ${quoteIdentifier(constraint.name)} ${printConstraint(constraint, at, true, true)}`;
  const holder = holderOf(constraint, at);
  const only = constraint.kind === 'index' && !reachesAllPartitions(at.names.catalog, constraint);
  return `ALTER ${only ? `TABLE ONLY ${shortestName(holder, at)}` : printReference(holder, at)} ${addition}`;
}

/**
 * With no closing semicolon. A constraint is a definition of its own, and so is not in its table's statement.
 * The sequence of an identity column is: pass over those for which `isIdentitySequence` holds.
 */
export function printDefinition(object: Definition, viewpoint: Viewpoint): string {
  const at = asWritten(viewpoint);
  switch (object.kind) {
    case 'schema':
      return `CREATE SCHEMA ${quoteIdentifier(object.name)}`;
    case 'table':
      return printTable(object, at);
    case 'index':
      return object.constraint ? printAddition(object, at) : printIndex(object, at);
    case 'check':
    case 'foreignKey':
      return printAddition(object, at);
    case 'view': {
      const option = object.checkOption ? `\nWITH ${object.checkOption.toUpperCase()} CHECK OPTION` : '';
      const options = viewOptionTexts({ ...object, checkOption: undefined }).join(', ');
      return `CREATE VIEW ${shortestName(object, at)}${options && ` WITH (${options})`} AS\n${writtenQuery(object, at)}${option}`;
    }
    case 'sequence':
      return `CREATE SEQUENCE ${shortestName(object, at)} AS ${typeName(object.type, at)} ${sequenceOptions(object)}`;
    case 'enum': {
      const labels = object.labels.map(({ label }) => quoteLiteral(label));
      return `CREATE TYPE ${shortestName(object, at)} AS ENUM (${labels.join(', ')})`;
    }
    case 'collation':
      return `CREATE COLLATION ${shortestName(object, at)} (provider = icu, locale = ${quoteLiteral(object.locale)}, deterministic = ${object.deterministic})`;
    case 'domain':
      return printDomain(object, at);
    case 'composite': {
      const fields = object.columns.map((column) => nameAndType(column, at));
      return `CREATE TYPE ${shortestName(object, at)} AS (${fields.join(', ')})`;
    }
    case 'routine':
      return printRoutine(object, at);
    case 'trigger':
      return printTrigger(object, at);
    case 'policy':
      return printPolicy(object, at);
    case 'role':
      return printRole(object);
    case 'database':
      return onThisDatabase('ALTER', `IS_TEMPLATE ${object.template}`);
    case 'settings':
      return printSettings(object, at).join(';\n');
    case 'defaultGrants':
      return printDefaultGrants(object, at).join(';\n');
  }
}

/** As COMMENT ON, ALTER and DROP name an object: `TABLE t`, `CONSTRAINT c ON t`. */
export function printReference(object: Definition, at: Viewpoint): string {
  const name = quoteIdentifier(object.name);
  switch (object.kind) {
    case 'schema':
    case 'role':
      return `${object.kind.toUpperCase()} ${name}`;
    case 'check':
    case 'foreignKey': {
      const holder = holderOf(object, at);
      return clauses(`CONSTRAINT ${name} ON`, holder.kind === 'domain' && 'DOMAIN', shortestName(holder, at));
    }
    case 'trigger':
    case 'policy':
      return `${object.kind.toUpperCase()} ${name} ON ${shortestName(at.names.catalog.get(object.parent, 'table', 'view'), at)}`;
    case 'routine': {
      const signature = `${shortestName(object, at)}(${printParameters(object, at, false)})`;
      return `${object.procedure ? 'PROCEDURE' : 'FUNCTION'} ${signature}`;
    }
    case 'enum':
    case 'composite':
      return `TYPE ${shortestName(object, at)}`;
    default:
      return `${object.kind.toUpperCase()} ${shortestName(object, at)}`;
  }
}

/** A statement that names an object between two texts. */
export function printAbout(before: string, object: Definition, after: string, at: Viewpoint): string {
  return object.kind === 'database'
    ? onThisDatabase(before, after)
    : `${before} ${printReference(object, at)} ${after}`;
}

function printComments(object: Definition, at: Viewpoint): string[] {
  const comment = (target: string, text: string | undefined): string[] =>
    text === undefined ? [] : [`COMMENT ON ${target} IS ${quoteLiteral(text)}`];
  const columns = 'columns' in object ? object.columns : [];
  return [
    ...(object.comment === undefined
      ? []
      : [printAbout('COMMENT ON', object, `IS ${quoteLiteral(object.comment)}`, at)]),
    ...columns.flatMap((each) =>
      comment(`COLUMN ${shortestName(object, at)}.${quoteIdentifier(each.name)}`, each.comment),
    ),
  ];
}

function switchOf({ enabled, firing }: TriggerDefinition): string {
  return enabled ? clauses('ENABLE', firing?.toUpperCase()) : 'DISABLE';
}

/** The statements that finish a definition once every object exists. Owners and rights are for `printAccess`. */
export function printFinishing(object: Definition, at: Viewpoint): string[] {
  const { catalog } = at.names;
  const statements = printComments(object, at);
  if (object.kind === 'sequence' && object.ownedBy && !isIdentitySequence(catalog, object)) {
    const { table, slot } = object.ownedBy;
    const column = `${shortestName(catalog.get(table, 'table'), at)}.${columnList(table, [slot], at)}`;
    statements.push(`ALTER ${printReference(object, at)} OWNED BY ${column}`);
  }
  if (object.kind === 'table') {
    const changes = [object.rowSecurity && 'ENABLE', object.forceRowSecurity && 'FORCE'].filter(Boolean);
    statements.push(...changes.map((change) => printAbout('ALTER', object, `${change} ROW LEVEL SECURITY`, at)));
  }
  if (object.kind === 'table' && object.partitionOf) {
    const parent = printReference(catalog.get(object.partitionOf.table, 'table'), at);
    statements.push(
      `ALTER ${parent} ATTACH PARTITION ${shortestName(object, at)} ${printBound(object.partitionOf, at)}`,
    );
  }
  if (object.kind === 'trigger') {
    const change = switchOf(object);
    if (change === (object.inherits ? switchOf(catalog.get(object.inherits, 'trigger')) : 'ENABLE')) return statements;
    const table = shortestName(catalog.get(object.parent, 'table', 'view'), at);
    statements.push(`ALTER TABLE ${table} ${change} TRIGGER ${quoteIdentifier(object.name)}`);
  }
  return statements;
}
