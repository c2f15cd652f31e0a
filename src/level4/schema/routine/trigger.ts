/** CREATE TRIGGER. */
import { VarveError } from '../../../common/errors.ts';
import { sqlState } from '../../../common/sql-state.ts';
import { triggerType } from '../../../common/types/pseudo.ts';
import type { RoutineDefinition, Source, TriggerDefinition } from '../../../level2/definitions.ts';
import { variablesOf } from '../../bind/analysis.ts';
import { asCondition } from '../../bind/coerce.ts';
import { mistake } from '../../bind/mistake.ts';
import { imagesOf, type Triggered } from '../../bind/trigger.ts';
import type { Expression } from '../../syntax/tree/expression.ts';
import type { CreateTrigger } from '../../syntax/tree/routine.ts';
import { walk } from '../../syntax/walk.ts';
import type { Editor } from '../editor.ts';
import { columnNamed, expectKind, findRelation } from '../lookup.ts';
import { deferralOf } from '../table/foreign-key.ts';
import { findRoutine, triggerNamed } from './lookup.ts';

/** Each is a fault, with its SQLSTATE and its message. */
function faultsOf(node: CreateTrigger, relation: Triggered): [found: boolean, code: string, message: string][] {
  const { kind, name } = relation;
  const inFamily = relation.kind === 'table' && (relation.partitionBy ?? relation.partitionOf) !== undefined;
  const { timing, events, columns, oldTable, newTable } = node;
  const [row, instead, view] = [node.level === 'row', timing === 'insteadOf', kind === 'view'];
  const [truncates, gathers] = [events.includes('truncate'), (oldTable ?? newTable) !== undefined];
  return [
    [instead && !view, sqlState.wrong_object_type, `"${name}" is a table, and cannot have INSTEAD OF triggers`],
    [
      view && row && !instead,
      sqlState.wrong_object_type,
      `"${name}" is a view, and cannot have row-level BEFORE or AFTER triggers`,
    ],
    [view && truncates, sqlState.wrong_object_type, `"${name}" is a view, and cannot have TRUNCATE triggers`],
    [
      row && gathers && inFamily,
      sqlState.feature_not_supported,
      'ROW triggers with transition tables are not supported on partitions or partitioned tables',
    ],
    [row && truncates, sqlState.feature_not_supported, 'TRUNCATE FOR EACH ROW triggers are not supported'],
    [instead && !row, sqlState.feature_not_supported, 'INSTEAD OF triggers must be FOR EACH ROW'],
    [
      instead && node.when !== undefined,
      sqlState.feature_not_supported,
      'INSTEAD OF triggers cannot have WHEN conditions',
    ],
    [instead && columns.length > 0, sqlState.feature_not_supported, 'INSTEAD OF triggers cannot have column lists'],
    [
      gathers && view,
      sqlState.wrong_object_type,
      `"${name}" is a view, and its triggers cannot have transition tables`,
    ],
    [
      gathers && timing !== 'after',
      sqlState.invalid_object_definition,
      'transition table name can only be specified for an AFTER trigger',
    ],
    [
      gathers && truncates,
      sqlState.feature_not_supported,
      'TRUNCATE triggers with transition tables are not supported',
    ],
    [
      gathers && events.length > 1,
      sqlState.feature_not_supported,
      'transition tables cannot be specified for triggers with more than one event',
    ],
    [
      gathers && columns.length > 0,
      sqlState.feature_not_supported,
      'transition tables cannot be specified for triggers with column lists',
    ],
    [
      newTable !== undefined && events[0] === 'delete',
      sqlState.invalid_object_definition,
      'NEW TABLE can only be specified for an INSERT or UPDATE trigger',
    ],
    [
      oldTable !== undefined && events[0] === 'insert',
      sqlState.invalid_object_definition,
      'OLD TABLE can only be specified for a DELETE or UPDATE trigger',
    ],
    [
      gathers && oldTable === newTable,
      sqlState.invalid_object_definition,
      'OLD TABLE name and NEW TABLE name cannot be the same',
    ],
    [
      new Set(columns.map((each) => each.name)).size < columns.length,
      sqlState.duplicate_column,
      'a column is specified more than once',
    ],
    [
      node.constraint && node.orReplace,
      sqlState.feature_not_supported,
      'CREATE OR REPLACE CONSTRAINT TRIGGER is not supported',
    ],
  ];
}

function storeWhen(editor: Editor, when: Expression, node: CreateTrigger, relation: Triggered): Source {
  const binder = editor.newBinder();
  const named = new Set<number>();
  const expr = asCondition(binder, binder.expression(when, imagesOf(binder, relation, named).scope), 'WHEN', when);
  if (binder.findings.parameters.length > 0)
    throw mistake(sqlState.undefined_parameter, 'there is no parameter in a WHEN condition', when);
  const images = [...variablesOf([expr])].map(({ name }) => name);
  const refuse = (message: string): never => {
    throw mistake(sqlState.invalid_object_definition, message, when);
  };
  if (images.length > 0 && node.level !== 'row')
    refuse("statement trigger's WHEN condition cannot reference column values");
  if (images.includes('old') && node.events.includes('insert'))
    refuse("INSERT trigger's WHEN condition cannot reference OLD values");
  if (images.includes('new') && node.events.includes('delete'))
    refuse("DELETE trigger's WHEN condition cannot reference NEW values");
  // A whole row is whatever columns the table has when the trigger fires, and depends on none of them.
  const spelled = new Set<string>();
  walk(when, (part) => {
    if (part.kind !== 'column' && part.kind !== 'field') return;
    spelled.add(part.name);
    const generated = relation.columns.some((column) => column.name === part.name && column.generated);
    if (generated && node.timing === 'before' && part.kind === 'column' && part.qualifiers[0] === 'new') {
      refuse("BEFORE trigger's WHEN condition cannot reference NEW generated columns");
    }
  });
  const slots = relation.columns
    .filter(({ slot, name }) => named.has(slot) && spelled.has(name))
    .map(({ slot }) => slot);
  return { text: binder.text.slice(when.start, when.end), uses: binder.names.uses(), slots };
}

function functionOf(editor: Editor, { function: name }: CreateTrigger): RoutineDefinition {
  const routine = findRoutine(editor, { ...name, kind: 'routine', name, parameterTypes: [] }, false);
  if (routine?.returns.oid !== triggerType.oid)
    throw mistake(sqlState.invalid_object_definition, `function ${name.name} must return type trigger`, name);
  editor.rights.require(routine, 'execute');
  return routine;
}

export function createTrigger(editor: Editor, node: CreateTrigger): void {
  const relation = expectKind(findRelation(editor, node.table), 'table', 'view');
  editor.rights.require(relation, 'trigger');
  for (const [found, code, message] of faultsOf(node, relation)) if (found) throw new VarveError(code, message);
  const when = node.when && storeWhen(editor, node.when, node, relation);
  const routine = functionOf(editor, node).id;
  const old = triggerNamed(editor, relation, node.name);
  if (old && (!node.orReplace || old.deferral || old.inherits)) {
    throw new VarveError(
      sqlState.duplicate_object,
      `trigger "${node.name}" for relation "${relation.name}" already exists`,
    );
  }
  editor.define<TriggerDefinition>({
    kind: 'trigger',
    id: old?.id ?? editor.newId(relation.id),
    name: node.name,
    parent: relation.id,
    comment: old?.comment,
    timing: node.timing === 'insteadOf' ? 'instead of' : node.timing,
    events: node.events,
    updateOf: node.columns.map((column) => columnNamed(relation, column).slot),
    forEachRow: node.level === 'row',
    when,
    oldTable: node.oldTable,
    newTable: node.newTable,
    routine,
    arguments: node.args,
    enabled: true,
    deferral: node.constraint ? deferralOf(node) : undefined,
  });
}
