/**
 * Stored SQL means what the types and functions that it uses mean now. So after a statement has changed one of those,
 * whatever uses it must still bind, and the rules among them must still be true of the rows:
 *
 * - an index must be computable for every row, and unique if it says so, or the statement fails;
 * - a generated column is computed again;
 * - a check that some row no longer meets becomes NOT VALID. PostgreSQL allows such a change, and keeps the rows.
 */
import { VarveError } from '../../common/errors.ts';
import { isInterruption } from '../../common/meter.ts';
import { sqlState } from '../../common/sql-state.ts';
import {
  type CheckDefinition,
  type Column,
  type Definition,
  type Id,
  type IndexDefinition,
  isTemporary,
  type Source,
  type TableDefinition,
} from '../../level2/definitions.ts';
import { type Catalog, topics } from '../../level3/catalog.ts';
import { CatalogReader } from '../../level3/catalog-reader.ts';
import { Affected, meaningOf, sourcesOf } from '../../level3/reliance.ts';
import type { State } from '../../level3/state.ts';
import { volatilityOf } from '../bind/analysis.ts';
import { withoutDomainChecks } from '../bind/domain-check.ts';
import { mayShow } from '../run/violations.ts';
import { allPass, readWholeTable } from '../run/whole-table.ts';
import { describe } from './doomed.ts';
import type { Editor } from './editor.ts';
import { asGenerated, asValue, rebind, requireImmutable, requireIndexable, rowScope } from './expressions.ts';
import { bindSources } from './stored-sources.ts';
import { computeColumn } from './table/add-column.ts';
import { generationTest, refusePendingChecks, verifyCheck, verifyIndex } from './table/existing-rows.ts';
import { verifyDomainCheck } from './type/domain-values.ts';

/** What a routine's body can name, short of a relation, whose rows it would depend on anyway. */
function isNamedInBodies({ kind }: Definition): boolean {
  return ['routine', 'enum', 'domain', 'composite', 'schema', 'collation'].includes(kind);
}

/** The routines whose bodies hold a name. Names in a body are looked up when it runs, so this can only be a guess. */
function mentioning(catalog: CatalogReader, name: string): Id[] {
  const word = new RegExp(`(?<!\\w)${name.replace(/[^\p{L}\p{N}_]+/gu, '[^\\p{L}\\p{N}_]{1,200}')}(?!\\w)`, 'iu');
  return catalog.every('routine').flatMap(({ id, body }) => (word.test(body) ? id : []));
}

function isOverload(catalog: Catalog, { id, name }: Definition): boolean {
  return catalog.about(topics.kind('routine')).some((other) => other.name === name && other.id !== id);
}

/** The types and functions that may give other results, or refuse more, now that an object has changed. */
function alteredBy(id: Id, before: Catalog, catalog: CatalogReader): Id[] {
  const [was, is] = [before.get(id), catalog.catalog.get(id)];
  if (is?.kind === 'check') return !was && before.get(is.parent)?.kind === 'domain' ? [is.parent] : [];
  if (!was) return is?.kind === 'routine' && isOverload(catalog.catalog, is) ? mentioning(catalog, is.name) : [];
  const altered = is && meaningOf(was) !== meaningOf(is) && (is.kind !== 'domain' || is.notNull) ? [id] : [];
  if (!isNamedInBodies(was) || (was.name === is?.name && was.parent === is.parent)) return altered;
  return [...altered, ...[was, is ?? []].flat().flatMap(({ name }) => mentioning(catalog, name))];
}

/** What `attempt` throws, unless that says nothing of the rows or the schema. */
function failureOf(attempt: () => void): VarveError | undefined {
  try {
    attempt();
    return undefined;
  } catch (error) {
    if (!(error instanceof VarveError) || isInterruption(error) || error.code === sqlState.serialization_failure)
      throw error;
    return error;
  }
}

/** The table or domain that an object's expressions are about. */
function subjectOf(object: Definition): Id {
  if (object.kind === 'index') return object.table;
  return ['check', 'trigger', 'policy'].includes(object.kind) ? object.parent : object.id;
}

function bindAgain(editor: Editor, object: Definition, affected: Affected): void {
  bindSources(editor, object, (source) => affected.reaches(source, subjectOf(object)));
}

/** One that did not bind before the statement is no reason to refuse it. */
function requireMeaning(editor: Editor, before: State, object: Definition, affected: Affected): boolean {
  const cause = failureOf(() => bindAgain(editor, object, affected));
  if (!cause) return true;
  const old = before.catalog.get(object.id);
  if (old && failureOf(() => bindAgain(editor.reading(before), old, affected))) return false;
  throw new VarveError(
    sqlState.feature_not_supported,
    `cannot change a type or function that ${describe(editor.catalog, { object })} uses`,
    {
      detail: `It would fail with: ${cause.message}`,
      hint: 'Drop that definition, make the change, and create it again.',
      cause,
    },
  );
}

function retestIndex(editor: Editor, index: IndexDefinition): void {
  const table = editor.table(index.table);
  const row = rowScope(editor, table);
  const error = failureOf(() => {
    for (const source of sourcesOf(index)) {
      requireIndexable(
        editor,
        rebind(editor, source, asValue, row).expr,
        source === index.where ? 'predicate' : 'expression',
      );
    }
    verifyIndex(editor, index);
  });
  if (!error) return;
  // Whoever owns the type or function may have no right to read the table.
  const shown = mayShow(table, [undefined], editor.execution);
  throw new VarveError(error.code, `the change breaks index "${index.name}"${shown ? `: ${error.message}` : ''}`, {
    detail: shown ? error.detail : undefined,
    table: table.name,
    constraint: index.name,
  });
}

function retestCheck(editor: Editor, check: CheckDefinition): void {
  const verify = editor.catalog.find(check.parent)?.kind === 'domain' ? verifyDomainCheck : verifyCheck;
  if (!failureOf(() => verify(editor, check))) return;
  editor.define({ ...check, validated: false });
  editor.warn(
    sqlState.warning,
    `${describe(editor.catalog, { object: check })} is now NOT VALID, since some row no longer meets it`,
  );
}

function regenerate(editor: Editor, table: TableDefinition, column: Column, source: Source): void {
  const subject = `generated column "${column.name}" of table "${table.name}"`;
  const rows = readWholeTable(editor.execution, table.id, [column.slot, ...source.slots]);
  const error = failureOf(() => {
    requireImmutable(rebind(editor, source, asValue, rowScope(editor, table)).expr, 'its expression is not immutable');
    if (allPass(rows, generationTest(editor, table, column, source))) return;
    refusePendingChecks(editor, table, 'compute again a column of');
    computeColumn(editor, table, column);
    editor.execution.notice(sqlState.successful_completion, `${subject} has been computed again`);
  });
  if (!error) return;
  const shown = mayShow(table, [undefined], editor.execution);
  throw new VarveError(error.code, `the change breaks ${subject}${shown ? `: ${error.message}` : ''}`, {
    detail: shown ? error.detail : undefined,
    table: table.name,
    column: column.name,
  });
}

/** Call it at the end of every schema statement, with the state that it began in. */
export function followChanges(editor: Editor, before: State): void {
  const reachesPermanent = ![...editor.changed].every(isTemporary);
  // Only temporary objects can use a temporary one, so the search for them need not be a read that others conflict with.
  const catalog = reachesPermanent ? editor.catalog : new CatalogReader(editor.writeSet.state.catalog);
  const altered = [...editor.changed].flatMap((id) => alteredBy(id, before.catalog, catalog));
  if (altered.length === 0) return;
  const affected = new Affected(catalog, altered, (id) => {
    const object = catalog.find(id);
    return object && isNamedInBodies(object) ? mentioning(catalog, object.name) : [];
  });
  const users = affected.dependents.filter(
    (object) => (reachesPermanent || isTemporary(object.id)) && requireMeaning(editor, before, object, affected),
  );

  const rowTypeChanged = altered.some((id) => 'columns' in (catalog.find(id) ?? {}));
  // Built-in immutable functions give what they gave, whatever labels or constraints their arguments' types have.
  const mayDiffer = (source: Source, subject: Id, typing = asValue): boolean => {
    if (!affected.reaches(source, subject)) return false;
    const { expr } = rebind(editor, source, typing, rowScope(editor, editor.catalog.get(subject, 'table', 'domain')));
    return rowTypeChanged || volatilityOf(expr) !== 'immutable' || withoutDomainChecks(expr) !== expr;
  };
  // Checks go first, so that one which has become NOT VALID does not refuse the new values of a generated column.
  for (const user of users) {
    if (user.kind === 'check' && user.validated && mayDiffer(user.condition, user.parent)) retestCheck(editor, user);
  }
  for (const user of users) {
    for (const column of user.kind === 'table' ? user.columns : []) {
      const { generated } = column;
      if (generated && mayDiffer(generated, user.id, asGenerated(column)))
        regenerate(editor, editor.table(user.id), column, generated);
    }
  }
  for (const user of users) {
    if (user.kind === 'index' && sourcesOf(user).some((source) => mayDiffer(source, user.table)))
      retestIndex(editor, user);
  }
}
