/** Domains. A new rule is tested on every stored value of the domain, and of the domains that are built on it. */
import { VarveError } from '../../../common/errors.ts';
import type { Value } from '../../../common/values/value.ts';
import type { CheckDefinition, DomainDefinition, Source } from '../../../level2/definitions.ts';
import { blankRow } from '../../../level2/records.ts';
import { firstColumnSlot } from '../../../level2/row.ts';
import { mistake } from '../../bind/mistake.ts';
import { readWholeTable } from '../../run/whole-table.ts';
import type { Expression } from '../../syntax/tree/expression.ts';
import type { AlterDomain, CreateDomain } from '../../syntax/tree/schema.ts';
import { dropTargets } from '../drop.ts';
import type { Editor } from '../editor.ts';
import { asPredicate, rebind, rowScope, storeDefault } from '../expressions.ts';
import { constraintNamed, expectKind, findType } from '../lookup.ts';
import { claimName, schemaFor } from '../naming.ts';
import { columnsHolding, usedByColumn } from '../row-type.ts';
import { checkCollation } from '../storage-options.ts';
import { newCheck } from '../table/constraints.ts';

function verifyValues(
  editor: Editor,
  domain: DomainDefinition,
  passes: (value: Value) => boolean,
  code: string,
  fault: string,
): void {
  for (const stored of columnsHolding(editor, domain.id)) {
    const { table, column, nested } = stored;
    if (nested) throw usedByColumn(domain, stored);
    if (readWholeTable(editor.execution, table.id, [column.slot]).every((row) => passes(row[column.slot]))) continue;
    const message = `column "${column.name}" of table "${table.name}" contains ${fault}`;
    throw new VarveError(code, message, { table: table.name, column: column.name });
  }
}

function enforceCheck(editor: Editor, domain: DomainDefinition, check: CheckDefinition): void {
  if (check.condition.uses.some(({ id }) => id === domain.id)) {
    throw new VarveError('0A000', `a constraint of domain ${domain.name} cannot cast to that domain`);
  }
  if (check.validated) {
    const scope = rowScope(editor, domain);
    const test = editor.compile(rebind(editor, check.condition, asPredicate('CHECK'), scope).expr, scope.slots);
    const row = blankRow(firstColumnSlot + 1);
    const passes = (value: Value): boolean => test(row.with(firstColumnSlot, value)) !== false;
    verifyValues(editor, domain, passes, '23514', 'values that violate the new constraint');
  }
  editor.define(check);
}

function defaultFor(
  editor: Editor,
  { name, base }: DomainDefinition,
  node: Expression | undefined,
): Source | undefined {
  return node && storeDefault(editor, node, { name, type: base });
}

export function createDomain(editor: Editor, node: CreateDomain): void {
  const schema = schemaFor(editor, node.name).id;
  claimName(editor, 'domain', schema, node.name.name);
  const { type, typmod } = editor.names.type(node.type);
  if (['P', 'X'].includes((type.element ?? type).category)) {
    throw mistake('42804', `"${type.label}" is not a valid base type for a domain`, node.type);
  }
  checkCollation(node.collation, type);
  const base = { oid: type.oid, typmod };
  const bare: DomainDefinition = {
    kind: 'domain',
    ...editor.newObject(node.name.name, schema),
    base,
    notNull: node.notNull,
  };
  const domain = editor.define({ ...bare, default: defaultFor(editor, bare, node.default) });
  for (const check of node.checks)
    enforceCheck(editor, domain, newCheck(editor, domain, { ...check, notValid: false }));
}

export function alterDomain(editor: Editor, { name, change }: AlterDomain): void {
  const domain = expectKind(findType(editor, name), 'domain');
  editor.rights.requireOwner(domain);
  switch (change.kind) {
    case 'setDefault':
      editor.define({ ...domain, default: defaultFor(editor, domain, change.expression) });
      break;
    case 'dropDefault':
      editor.define({ ...domain, default: undefined });
      break;
    case 'setNotNull':
      verifyValues(editor, domain, (value) => value !== null, '23502', 'null values');
      editor.define({ ...domain, notNull: true });
      break;
    case 'dropNotNull':
      editor.define({ ...domain, notNull: false });
      break;
    case 'addConstraint':
      enforceCheck(editor, domain, newCheck(editor, domain, change.constraint));
      break;
    case 'dropConstraint': {
      const object = constraintNamed(editor, domain, change.name, change.ifExists);
      if (object) dropTargets(editor, [{ object }], change.cascade);
      break;
    }
    case 'validateConstraint':
      enforceCheck(editor, domain, {
        ...expectKind(constraintNamed(editor, domain, change.name), 'check'),
        validated: true,
      });
  }
}
