/** Tests the rules of a domain on the columns that have it as their type. */
import { VarveError } from '../../../common/errors.ts';
import type { Value } from '../../../common/values/value.ts';
import type { CheckDefinition, DomainDefinition } from '../../../level2/definitions.ts';
import { blankRow } from '../../../level2/records.ts';
import { firstColumnSlot } from '../../../level2/row.ts';
import { readWholeTable } from '../../../level4/run/whole-table.ts';
import type { Editor } from '../../../level4/schema/editor.ts';
import { asPredicate, rebind, rowScope } from '../../../level4/schema/expressions.ts';
import { columnsHolding } from '../../../level4/schema/row-type.ts';

function checkValues(editor: Editor, domain: DomainDefinition, passes: (value: Value) => boolean, fault: string): void {
  for (const { table, column, nested } of columnsHolding(editor, domain.id)) {
    if (nested || readWholeTable(editor.execution, table.id, []).every((row) => passes(row[column.slot]))) continue;
    throw new VarveError('XX001', `column "${column.name}" of table "${table.name}" contains ${fault}`);
  }
}

export function checkDomainNotNull(editor: Editor, domain: DomainDefinition): void {
  checkValues(editor, domain, (value) => value !== null, 'null values');
}

export function checkDomainCondition(editor: Editor, { parent, condition }: CheckDefinition): void {
  const domain = editor.catalog.get(parent, 'domain');
  const scope = rowScope(editor, domain);
  const test = editor.compile(rebind(editor, condition, asPredicate('CHECK'), scope).expr, scope.slots);
  const row = blankRow(firstColumnSlot + 1);
  checkValues(editor, domain, (value) => test(row.with(firstColumnSlot, value)) !== false, 'values that violate it');
}
