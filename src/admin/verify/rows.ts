/** Tests each row against each rule, and names those that fail. Constraints that are NOT VALID are left alone. */

import { VarveError } from '../../common/errors.ts';
import { sqlState } from '../../common/sql-state.ts';
import type { SqlType } from '../../common/types/sql-type.ts';
import type { Value } from '../../common/values/value.ts';
import type {
  CheckDefinition,
  Definition,
  ForeignKeyDefinition,
  Id,
  IndexDefinition,
  TableDefinition,
} from '../../level2/definitions.ts';
import { describeValue } from '../../level2/describe.ts';
import { type Row, rowId } from '../../level2/row.ts';
import { keySlotsOf } from '../../level3/names.ts';
import { tableIn } from '../../level3/state.ts';
import { foreignKeyTest } from '../../level4/run/statement.ts';
import { columnsAt } from '../../level4/run/violations.ts';
import { readWholeTable } from '../../level4/run/whole-table.ts';
import type { Editor } from '../../level4/schema/editor.ts';
import { boundTest } from '../../level4/schema/partition/attach.ts';
import {
  checkTest,
  duplicatedKey,
  duplicatesIn,
  expressionTest,
  generationTest,
} from '../../level4/schema/table/existing-rows.ts';
import { checkTestOf, columnTests, isNotNull, type ValueTest } from '../../level4/schema/type/domain-values.ts';
import { typeTest } from './values.ts';
import type { Verdict } from './verdict.ts';

interface RowRule {
  readonly table: TableDefinition;
  /** Throws what is wrong with a row. */
  check(row: Row): void;
}

const longestShown = 64;

function rule(table: TableDefinition, test: (row: Row) => boolean, fault: string): RowRule {
  const check = (row: Row): void => {
    if (!test(row)) throw new VarveError(sqlState.data_corrupted, fault);
  };
  return { table, check };
}

function ofTable(editor: Editor, table: TableDefinition): (() => RowRule)[] {
  return table.columns.flatMap((column) => {
    const { name, slot, type, notNull, generated } = column;
    const subject = `column "${name}" of relation "${table.name}"`;
    const ofType = (): RowRule => {
      const test = typeTest(editor.catalog, type);
      return rule(table, (row) => test(row[slot]), `${subject} holds a value that is not of its type`);
    };
    const rules = [ofType];
    if (notNull) rules.push(() => rule(table, (row) => row[slot] !== null, `${subject} contains null`));
    if (generated) {
      rules.push(() =>
        rule(table, generationTest(editor, table, column, generated), `${subject} is not what its expression gives`),
      );
    }
    return rules;
  });
}

function ofPartitioning(editor: Editor, table: TableDefinition): (() => RowRule)[] {
  if (table.partitionBy) return [() => rule(table, () => false, 'a row lies outside its partitions')];
  return table.partitionOf ? [() => rule(table, boundTest(editor, table).test, 'a row is out of its bounds')] : [];
}

function ofDomain(editor: Editor, domain: Id, passes: ValueTest, fault: string): (() => RowRule)[] {
  return columnTests(editor, domain, passes).map(
    ({ table, column, test }) =>
      () =>
        rule(table, test, `column "${column.name}" of table "${table.name}" contains ${fault}`),
  );
}

function ofCheck(editor: Editor, check: CheckDefinition): (() => RowRule)[] {
  const owner = editor.catalog.get(check.parent, 'table', 'domain');
  if (owner.kind === 'domain')
    return ofDomain(editor, owner.id, checkTestOf(editor, check), 'a value that violates it');
  return [() => rule(owner, checkTest(editor, check), `check constraint "${check.name}" is violated`)];
}

function ofIndex(editor: Editor, index: IndexDefinition): (() => RowRule)[] {
  const table = editor.table(index.table);
  const { indexes } = tableIn(editor.writeSet.state, table.id).shape;
  const key = indexes.find(({ definition }) => definition?.id === index.id)?.key;
  const computable = (): RowRule => ({ table, check: expressionTest(editor, index) });
  // The tree that holds the rows has no room for two with one key.
  if (!index.unique || !key || key === indexes[0].key) return [computable];
  const unique = (): RowRule => {
    const rows = readWholeTable(editor.execution, table.id, []);
    const sharing = new Set(Array.from(duplicatesIn(editor, index, key, rows), ({ id }) => id));
    const check = (row: Row): void => {
      if (!sharing.has(rowId(row))) return;
      throw new VarveError(sqlState.unique_violation, 'two rows have one key', {
        detail: duplicatedKey(editor, index, key.valuesOf(row, index.keys.length)),
      });
    };
    return { table, check };
  };
  return [computable, unique];
}

function ofForeignKey(editor: Editor, key: ForeignKeyDefinition): RowRule {
  const test = foreignKeyTest(editor.execution, editor.newBinder(), key);
  const check = (row: Row): void => {
    try {
      test(row);
    } catch (error) {
      if (!(error instanceof VarveError && error.code === sqlState.foreign_key_violation)) throw error;
      throw new VarveError(error.code, 'a row has no parent', { detail: error.detail });
    }
  };
  return { table: editor.table(key.parent), check };
}

/** Each rule is built lazily, so that one whose SQL no longer binds does not hide the others. */
function rulesOf(editor: Editor, object: Definition): (() => RowRule)[] {
  switch (object.kind) {
    case 'table':
      return [...ofTable(editor, object), ...ofPartitioning(editor, object)];
    case 'index':
      return ofIndex(editor, object);
    case 'check':
      return object.validated ? ofCheck(editor, object) : [];
    case 'foreignKey':
      return object.validated ? [() => ofForeignKey(editor, object)] : [];
    case 'domain':
      return object.notNull ? ofDomain(editor, object.id, isNotNull, 'null') : [];
    default:
      return [];
  }
}

function literalOf(value: Value, type: SqlType): string {
  try {
    return describeValue(value, type);
  } catch {
    // A type may be unable to print a value that is not of that type.
    return describeValue(value, undefined);
  }
}

/** By its primary key, or if its table is not kept in the order of one, by all its values. */
function nameOfRow(editor: Editor, table: TableDefinition, row: Row): string {
  const key = columnsAt(table, keySlotsOf(tableIn(editor.writeSet.state, table.id).shape));
  const cells = (key.length > 0 ? key : table.columns).map(({ name, slot, type }) => {
    if (row[slot] === null) return `${name} is null`;
    const text = literalOf(row[slot], editor.catalog.type(type.oid));
    return `${name} = ${text.length > longestShown ? `${text.slice(0, longestShown)}...` : text}`;
  });
  const place = key.length > 0 ? '' : `, inserted at position ${rowId(row)},`;
  return `the row of ${table.name}${place} with ${cells.join(' and ')}`;
}

/** Tests the rules that an object makes. `subject` is the object, in words. */
export function checkRows(editor: Editor, object: Definition, subject: string, verdict: Verdict): void {
  for (const make of rulesOf(editor, object)) {
    verdict.attempt(subject, () => {
      const { table, check } = make();
      for (const row of readWholeTable(editor.execution, table.id, [])) {
        verdict.attempt(
          subject,
          () => check(row),
          () => nameOfRow(editor, table, row),
        );
      }
    });
  }
}
