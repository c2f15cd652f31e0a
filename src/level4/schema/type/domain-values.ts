/** Tests a rule of a domain on its stored values, and on those of the domains that are built on it. */
import { VarveError } from '../../../common/errors.ts';
import { sqlState } from '../../../common/sql-state.ts';
import type { SqlArray } from '../../../common/values/sql-array.ts';
import type { Value } from '../../../common/values/value.ts';
import type { CheckDefinition, Id } from '../../../level2/definitions.ts';
import { blankRow } from '../../../level2/records.ts';
import { firstColumnSlot, type Row } from '../../../level2/row.ts';
import { allPass, readWholeTable } from '../../run/whole-table.ts';
import type { Editor } from '../editor.ts';
import { asPredicate, rebind, rowScope } from '../expressions.ts';
import { columnsHolding, containsType, type StoredColumn } from '../row-type.ts';

export type ValueTest = (value: Value) => boolean;

export const isNotNull: ValueTest = (value) => value !== null;

export function checkTestOf(editor: Editor, { parent, condition }: CheckDefinition): ValueTest {
  const scope = rowScope(editor, editor.catalog.get(parent, 'domain'));
  const test = editor.compile(rebind(editor, condition, asPredicate('CHECK'), scope).expr, scope.slots);
  const row = blankRow(firstColumnSlot + 1);
  return (value) => test(row.with(firstColumnSlot, value)) !== false;
}

/** A test for the values of a type, which `passes` must hold of every value of the domain that is inside them. */
function throughout(editor: Editor, oid: number, domain: Id, passes: ValueTest): ValueTest {
  if (oid === domain) return passes;
  if (!containsType(editor, oid, domain)) return () => true;
  const { base, element, fields = [] } = editor.catalog.type(oid);
  if (base) return throughout(editor, editor.catalog.get(oid, 'domain').base.oid, domain, passes);
  if (element) {
    const each = throughout(editor, element.oid, domain, passes);
    return (array) => array === null || (array as SqlArray).elements.every(each);
  }
  const tests = fields.map(({ type }) => throughout(editor, type.oid, domain, passes));
  return (tuple) => tuple === null || tests.every((test, i) => test((tuple as Row)[i] ?? null));
}

/** For each column that holds values of a domain, whether those in a row of its table all pass. */
export function columnTests(
  editor: Editor,
  domain: Id,
  passes: ValueTest,
): (StoredColumn & { test(row: Row): boolean })[] {
  return columnsHolding(editor, domain).map((stored) => {
    const { type, slot } = stored.column;
    const test = throughout(editor, type.oid, domain, passes);
    return { ...stored, test: (row) => test(row[slot]) };
  });
}

function verifyValues(editor: Editor, domain: Id, passes: ValueTest, code: string, fault: string): void {
  for (const { table, column, test } of columnTests(editor, domain, passes)) {
    if (allPass(readWholeTable(editor.execution, table.id, [column.slot]), test)) continue;
    const message = `column "${column.name}" of table "${table.name}" contains ${fault}`;
    throw new VarveError(code, message, { table: table.name, column: column.name });
  }
}

export function verifyDomainNotNull(editor: Editor, domain: Id): void {
  verifyValues(editor, domain, isNotNull, sqlState.not_null_violation, 'null values');
}

export function verifyDomainCheck(editor: Editor, check: CheckDefinition): void {
  verifyValues(
    editor,
    check.parent,
    checkTestOf(editor, check),
    sqlState.check_violation,
    'values that violate the new constraint',
  );
}
