/** CREATE and ALTER DOMAIN. A new rule is tested on every stored value. */

import { VarveError } from '../../../common/errors.ts';
import { sqlState } from '../../../common/sql-state.ts';
import type { CheckDefinition, DomainDefinition, Source } from '../../../level2/definitions.ts';
import { mistake } from '../../bind/mistake.ts';
import type { Expression } from '../../syntax/tree/expression.ts';
import type { AlterDomain, CreateDomain } from '../../syntax/tree/schema.ts';
import { collated } from '../collation.ts';
import { dropTargets } from '../drop.ts';
import type { Editor } from '../editor.ts';
import { storeDefault } from '../expressions.ts';
import { constraintNamed, expectKind, findType } from '../lookup.ts';
import { claimName, findConstraint, notNullName, schemaFor } from '../naming.ts';
import { columnsHolding, usedByColumn } from '../row-type.ts';
import { newCheck } from '../table/constraints.ts';
import { verifyDomainCheck, verifyDomainNotNull } from './domain-values.ts';

/** As in PostgreSQL, a domain takes no new rule while its values are stored inside arrays or composite values. */
function refuseNested(editor: Editor, domain: DomainDefinition): void {
  const stored = columnsHolding(editor, domain.id).find(({ nested }) => nested);
  if (stored) throw usedByColumn(domain, stored);
}

function enforceCheck(editor: Editor, domain: DomainDefinition, check: CheckDefinition): void {
  if (check.condition.uses.some(({ id }) => id === domain.id)) {
    throw new VarveError(
      sqlState.feature_not_supported,
      `a constraint of domain ${domain.name} cannot cast to that domain`,
    );
  }
  if (check.validated) {
    refuseNested(editor, domain);
    verifyDomainCheck(editor, check);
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
    throw mistake(sqlState.datatype_mismatch, `"${type.label}" is not a valid base type for a domain`, node.type);
  }
  const base = collated(editor, { oid: type.oid, typmod }, node.collation);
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
      refuseNested(editor, domain);
      verifyDomainNotNull(editor, domain.id);
      editor.define({ ...domain, notNull: true });
      break;
    case 'dropNotNull':
      editor.define({ ...domain, notNull: false });
      break;
    case 'addConstraint':
      enforceCheck(editor, domain, newCheck(editor, domain, change.constraint));
      break;
    case 'dropConstraint': {
      if (
        domain.notNull &&
        change.name === notNullName(domain) &&
        !findConstraint(editor.catalog, domain, change.name)
      ) {
        editor.define({ ...domain, notNull: false });
        break;
      }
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
