/**
 * ALTER TABLE, VIEW and INDEX. As in PostgreSQL, the actions of one statement run in passes and not as written, so
 * that one statement can drop a constraint and add it again, or add a key ahead of its column.
 */

import { VarveError } from '../../../common/errors.ts';
import { sqlState } from '../../../common/sql-state.ts';
import type { Definition, Id, TableDefinition } from '../../../level2/definitions.ts';
import { partitionsOf } from '../../../level3/partitions.ts';
import { locatedAt } from '../../bind/mistake.ts';
import type { AlterTableAction as Action, AlterTable } from '../../syntax/tree/table.ts';
import { methodOf } from '../../system/index-methods.ts';
import { changeOwner } from '../access/owner.ts';
import { dropTargets } from '../drop.ts';
import type { Editor } from '../editor.ts';
import { columnNamed, constraintNamed, findAltered, noSuchColumn, owned } from '../lookup.ts';
import { findConstraint, notNullName } from '../naming.ts';
import { attachIndex, attachTable, detachTable } from '../partition/attach.ts';
import { checkAction, isPassedOn } from '../partition/columns.ts';
import { refuseInherited } from '../partition/limits.ts';
import { checkStorageOptions, indexOptions } from '../storage-options.ts';
import { defineView } from '../view.ts';
import { viewOptionsReset, viewOptionsSet } from '../view-options.ts';
import { addColumn } from './add-column.ts';
import { alterColumn, dropNotNull, setDefault } from './alter-column.ts';
import { addConstraint, distinctKeys, enforceCheck } from './constraints.ts';
import { refusePendingChecks } from './existing-rows.ts';
import { deferralOf, verifyForeignKey } from './foreign-key.ts';
import { planRetyping, retypeColumns } from './retype.ts';
import { rowsToRewrite } from './rewrite.ts';
import { switchTriggers, validateForeignKey } from './switch-triggers.ts';

/** What follows the drops, the new types and the new columns, in order. Anything else comes last. */
const laterPasses = [
  ['setExpression'],
  ['setNotNull'],
  ['primaryKey', 'unique'],
  ['check', 'foreignKey', 'setDefault', 'addIdentity'],
];

function kindOf(action: Action): string {
  if (action.kind === 'alterColumn') return action.change.kind;
  return action.kind === 'addConstraint' ? action.constraint.kind : action.kind;
}

function passOf(action: Action): number {
  const pass = laterPasses.findIndex((kinds) => kinds.includes(kindOf(action)));
  return pass < 0 ? laterPasses.length : pass;
}

function validate(editor: Editor, table: TableDefinition, name: string): void {
  const constraint = constraintNamed(editor, table, name);
  if (constraint.kind === 'index') {
    throw new VarveError(
      sqlState.wrong_object_type,
      `constraint "${name}" of relation "${table.name}" is not a foreign key or check constraint`,
    );
  }
  if (constraint.validated) return;
  if (constraint.kind === 'check') enforceCheck(editor, { ...constraint, validated: true });
  else validateForeignKey(editor, constraint);
}

/** Any action but those that add a column or change its type. */
function perform(editor: Editor, table: TableDefinition, action: Action): void {
  switch (action.kind) {
    case 'dropColumn': {
      const column = table.columns.find(({ name }) => name === action.column.name);
      if (column) dropTargets(editor, [{ object: table, slot: column.slot }], action.cascade);
      else editor.excuse(noSuchColumn(table, action.column.name), action.ifExists);
      break;
    }
    case 'alterColumn':
      if (action.change.kind !== 'setType')
        alterColumn(editor, table, columnNamed(table, action.column), action.change);
      break;
    case 'addConstraint':
      addConstraint(editor, table.id, action.constraint);
      break;
    case 'dropConstraint': {
      const column = table.columns.find((each) => each.notNull && notNullName(table, each) === action.name);
      if (column && !findConstraint(editor.catalog, table, action.name)) {
        dropNotNull(editor, table, column);
        break;
      }
      const object = constraintNamed(editor, table, action.name, action.ifExists);
      if (object) refuseInherited(object, 'drop');
      if (object) dropTargets(editor, [{ object }], action.cascade);
      break;
    }
    case 'alterConstraint': {
      const key = constraintNamed(editor, table, action.name);
      if (key.kind !== 'foreignKey') {
        throw new VarveError(
          sqlState.wrong_object_type,
          `constraint "${key.name}" of relation "${table.name}" is not a foreign key constraint`,
        );
      }
      refuseInherited(key, 'alter');
      editor.define({ ...key, deferral: deferralOf(action) });
      break;
    }
    case 'validateConstraint':
      validate(editor, table, action.name);
      break;
    case 'enableTrigger':
      switchTriggers(editor, table, action);
      break;
    case 'attach':
      attachTable(editor, table, action.name, action.bound);
      break;
    case 'detach':
      detachTable(editor, table, action.name);
      break;
    case 'rowSecurity':
      editor.define({ ...table, [action.flag]: action.on || undefined });
      break;
    case 'setOptions':
      checkStorageOptions(action.options);
      break;
    case 'setOwner':
      changeOwner(editor, table, action.owner);
  }
}

/** Adds the new columns, and gives their constraints as further actions. */
function addColumns(editor: Editor, id: Id, actions: readonly Action[]): Action[] {
  return actions.flatMap((action) => {
    if (action.kind !== 'addColumn') return [];
    if (!locatedAt(action, () => addColumn(editor, editor.table(id), action.column, action.ifNotExists))) return [];
    const { constraints } = action.column;
    const all = [
      ...distinctKeys(constraints),
      ...constraints.filter(({ kind }) => kind === 'check' || kind === 'foreignKey'),
    ];
    return all.map(
      (constraint): Action => ({ kind: 'addConstraint', constraint, start: constraint.start, end: constraint.end }),
    );
  });
}

export function alterStoredTable(
  editor: Editor,
  table: TableDefinition,
  actions: readonly Action[],
  only = false,
): void {
  refusePendingChecks(editor, table, 'ALTER TABLE');
  const run = (action: Action): void => locatedAt(action, () => perform(editor, editor.table(table.id), action));
  const isDrop = (action: Action): boolean => kindOf(action).startsWith('drop');
  const retypings = actions.flatMap((action) =>
    action.kind === 'alterColumn' && action.change.kind === 'setType'
      ? planRetyping(editor, table, action.column, action.change)
      : [],
  );
  const rows = retypings.length > 0 ? rowsToRewrite(editor, table) : [];
  actions.filter(isDrop).forEach(run);
  if (retypings.length > 0) retypeColumns(editor, table.id, rows, retypings);
  const passOn = (some: readonly Action[]): void => {
    for (const { id } of only || some.length === 0 ? [] : partitionsOf(editor.catalog, table))
      alterStoredTable(editor, owned(editor, editor.table(id)), some);
  };
  const isEarly = (action: Action): boolean => isDrop(action) || kindOf(action) === 'setType';
  passOn(actions.filter((action) => isPassedOn(action) && isEarly(action)));
  for (const key of retypings.length > 0 && table.partitionBy ? editor.catalog.dependents(table.id, 'foreignKey') : [])
    if (key.target === table.id && key.validated) verifyForeignKey(editor, key);
  const rest = [...addColumns(editor, table.id, actions), ...actions.filter((action) => !isDrop(action))];
  rest.sort((a, b) => passOf(a) - passOf(b)).forEach(run);
  passOn(actions.filter((action) => isPassedOn(action) && !isEarly(action)));
}

/** The few actions that a view, an index or a sequence takes. */
function alterOther(editor: Editor, object: Definition, action: Action): void {
  const kind = kindOf(action);
  if (object.kind === 'index' && kind === 'storage') return;
  if (object.kind === 'index' && (action.kind === 'setOptions' || action.kind === 'resetOptions')) {
    const set = action.kind === 'setOptions' ? action.options : [];
    editor.define({ ...object, options: indexOptions(methodOf(object), set, object.options, action.options) });
  } else if (object.kind === 'index' && action.kind === 'attach' && !action.bound) {
    attachIndex(editor, object, action.name);
  } else if (action.kind === 'setOwner') {
    changeOwner(editor, object, action.owner);
  } else if (object.kind === 'view' && action.kind === 'setOptions') {
    defineView(editor, { ...object, ...viewOptionsSet(action.options) });
  } else if (object.kind === 'view' && action.kind === 'resetOptions') {
    editor.define({ ...object, ...viewOptionsReset(action.options) });
  } else if (object.kind === 'view' && action.kind === 'alterColumn' && kind.endsWith('Default')) {
    const expression = action.change.kind === 'setDefault' ? action.change.expression : undefined;
    setDefault(editor, object, columnNamed(object, action.column), expression);
  } else {
    throw new VarveError(
      sqlState.wrong_object_type,
      `this ALTER action cannot be performed on ${object.kind} "${object.name}"`,
      {
        offset: action.start,
      },
    );
  }
}

export function alterTable(editor: Editor, node: AlterTable): void {
  const object = findAltered(editor, { ...node, kind: node.objectType }, node.ifExists)?.object;
  if (object?.kind === 'table') {
    const { only = false } = node.name;
    for (const action of node.actions) checkAction(editor, object, action, only);
    alterStoredTable(editor, object, node.actions, only);
  } else if (object)
    for (const action of node.actions) alterOther(editor, editor.catalog.get(object.id, object.kind), action);
}
