/** CREATE and ALTER POLICY, and what becomes of a policy when one of its roles goes. */
import { VarveError } from '../../../common/errors.ts';
import { sqlState } from '../../../common/sql-state.ts';
import {
  type Definition,
  type Id,
  isTemporary,
  noId,
  type PolicyDefinition,
  type Source,
  type TableDefinition,
} from '../../../level2/definitions.ts';
import { bindCondition } from '../../bind/expression.ts';
import { mistake } from '../../bind/mistake.ts';
import { bindPolicyCondition, policyClause, policyRange } from '../../bind/policy-condition.ts';
import { Scope } from '../../bind/scope.ts';
import type { Expression } from '../../syntax/tree/expression.ts';
import type { RoleName } from '../../syntax/tree/name.ts';
import type { AlterPolicy, CreatePolicy, PolicyClauses } from '../../syntax/tree/policy.ts';
import type { Editor } from '../editor.ts';
import { withFixedTimes } from '../expressions.ts';
import { expectKind, findRelation, owned } from '../lookup.ts';
import { claimPolicyName, findPolicy } from './policy-lookup.ts';
import { granteeNamed } from './role-lookup.ts';

function storeCondition(editor: Editor, table: TableDefinition, node: Expression): Source {
  const binder = editor.newBinder(editor.names.inert());
  // With its schema, the name cannot be one that a subquery gives to another table.
  const schema = isTemporary(table.id) ? 'pg_temp' : editor.catalog.get(table.parent, 'schema').name;
  const ranges = [policyRange(binder, table, { schema, name: table.name })];
  const expr = bindCondition(node, new Scope(binder, { ranges, clause: policyClause }), 'POLICY');
  const { parameters } = binder.findings;
  if (parameters.length > 0)
    throw mistake(sqlState.undefined_parameter, `there is no parameter $${parameters.length}`, node);
  const uses = binder.names.uses();
  const source = { text: binder.text.slice(node.start, node.end), uses, slots: uses[0].slots ?? [] };
  const bind = (text: Source): unknown => bindPolicyCondition(editor.newBinder(editor.names.inert()), table, text);
  return withFixedTimes({ source, expr }, editor.execution, bind);
}

function rolesNamed(editor: Editor, names: readonly RoleName[]): Id[] {
  const roles = names.map((name) => granteeNamed(editor, name));
  if (!roles.includes(noId)) return [...new Set(roles)];
  if (roles.length > 1) editor.warn(sqlState.invalid_parameter_value, 'ignoring specified roles other than PUBLIC');
  return [noId];
}

function checkClauses(command: PolicyDefinition['command'], { using, check }: PolicyClauses): void {
  if (check && (command === 'select' || command === 'delete'))
    throw new VarveError(sqlState.syntax_error, 'WITH CHECK cannot be applied to SELECT or DELETE');
  if (using && command === 'insert')
    throw new VarveError(sqlState.syntax_error, 'only WITH CHECK expression allowed for INSERT');
}

function withClauses(
  editor: Editor,
  policy: PolicyDefinition,
  { roles, using, check }: PolicyClauses,
): PolicyDefinition {
  const table = editor.table(policy.parent);
  return {
    ...policy,
    roles: roles ? rolesNamed(editor, roles) : policy.roles,
    using: using ? storeCondition(editor, table, using) : policy.using,
    check: check ? storeCondition(editor, table, check) : policy.check,
  };
}

function tableOf(editor: Editor, node: PolicyClauses): Definition {
  return expectKind(owned(editor, findRelation(editor, node.table)), 'table');
}

export function createPolicy(editor: Editor, node: CreatePolicy): void {
  const { name, command, permissive } = node;
  checkClauses(command, node);
  const table = tableOf(editor, node);
  const bare = { id: editor.newId(table.id), name, parent: table.id, command, permissive, roles: [noId] };
  const policy = withClauses(editor, { kind: 'policy', ...bare }, node);
  claimPolicyName(editor, table, name);
  editor.define(policy);
}

export function alterPolicy(editor: Editor, node: AlterPolicy): void {
  const policy = findPolicy(editor, tableOf(editor, node), node.name, false);
  if (!policy) return;
  checkClauses(policy.command, node);
  editor.define(withClauses(editor, policy, node));
}

/** For DROP OWNED. A policy that is left with no role goes. */
export function removeFromPolicies(editor: Editor, role: Id): void {
  for (const policy of editor.catalog.dependents(role, 'policy')) {
    const roles = policy.roles.filter((each) => each !== role);
    // Otherwise a role could free itself of a restrictive policy.
    if (!editor.rights.owns(policy))
      editor.warn(sqlState.privilege_not_revoked, `the role could not be removed from policy "${policy.name}"`);
    else if (roles.length > 0) editor.define({ ...policy, roles });
    else editor.drop(policy.id);
  }
}
