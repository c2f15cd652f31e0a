/** The `pg_get_…` functions, which print definitions. Each gives NULL for an oid that is not of its kind of object. */

import { VarveError } from '../../../common/errors.ts';
import { sqlState } from '../../../common/sql-state.ts';
import { boolType } from '../../../common/types/boolean.ts';
import { int4Type, oidType } from '../../../common/types/integer.ts';
import { textType } from '../../../common/types/text.ts';
import { type Column, type DefinitionOf, type Id, noId, type RoutineDefinition } from '../../../level2/definitions.ts';
import { policiesOf } from '../../../level3/row-security.ts';
import { findTypeName, qualifiedName, shortestName } from '../../bind/object-names.ts';
import { findRoutine } from '../../bind/object-types.ts';
import type { Builtin } from '../../functions/builtin.ts';
import { scalar } from '../../functions/define.ts';
import { findConstraint, printImpliedConstraint } from '../constraints.ts';
import type { Inspection } from '../inspection.ts';
import { columnList, printConstraint, printIndex, printKey } from '../print/constraint.ts';
import { ownedSequence } from '../print/definition.ts';
import {
  printCondition,
  printDefault,
  printGenerated,
  printKeyExpressions,
  printViewQuery,
} from '../print/expression.ts';
import type { Layout } from '../print/normal/page.ts';
import { printPolicyCondition } from '../print/policy.ts';
import { printParameters, printResult, printRoutine, printTrigger } from '../print/routine.ts';
import { partId } from '../relations.ts';
import type { Reading } from './define.ts';
import { relationNamed } from './objects.ts';

type Text = string | undefined;

function formatType(at: Inspection, oid: number | null, typmod: number | null): Text {
  if (oid === null) return undefined;
  return oid === 0 ? '-' : (findTypeName(oid, typmod ?? undefined, at) ?? '???');
}

function constraintdef(at: Inspection, id: Id, pretty: boolean): Text {
  const constraint = findConstraint(id, at);
  return constraint ? printConstraint(constraint, at, pretty) : printImpliedConstraint(id, at);
}

/** Column 0 is the whole index. */
function indexdef(at: Inspection, id: Id, column = 0, pretty = false): Text {
  const index = at.find(id, 'index');
  if (!index || column === 0) return index && printIndex(index, at, pretty);
  const { table, keys, include } = index;
  const columns = [
    ...keys.map((key) => printKey(index, key, at, pretty)),
    ...include.map((slot) => columnList(table, [slot], at)),
  ];
  return columns[column - 1] ?? '';
}

type Printed = (pretty: boolean) => Text;

/** What the catalogs show of the expressions that belong to an object. */
function expressionsOf(object: DefinitionOf<'table' | 'view' | 'domain'>, at: Inspection): Printed[] {
  const { id } = object;
  const columns = object.kind === 'domain' ? [{ default: object.default, type: object.base }] : object.columns;
  const indexes = at.catalog.dependents(id, 'index').filter(({ table }) => table === id);
  const checks = at.catalog.dependents(id, 'check').filter(({ parent }) => parent === id);
  const conditions = [...checks.map(({ condition }) => condition), ...indexes.flatMap(({ where }) => where ?? [])];
  const policies = policiesOf(at.catalog, id).flatMap(({ using, check }) => [using ?? [], check ?? []].flat());
  const each = <T>(items: readonly T[], print: (item: T, pretty: boolean) => Text): Printed[] =>
    items.map((item) => (pretty) => print(item, pretty));
  return [
    ...each<Pick<Column, 'default' | 'generated' | 'type'>>(columns, (column, pretty) =>
      column.default
        ? printDefault(column.default, column.type, at, { pretty })
        : printGenerated(column, id, at, pretty),
    ),
    ...each(conditions, (source, pretty) => printCondition(source, id, at, pretty)),
    ...each(policies, (source, pretty) => printPolicyCondition(source, id, at, pretty)),
    ...each(indexes, (index, pretty) => printKeyExpressions(index, at, pretty)),
  ];
}

/** The columns that hold parse trees in PostgreSQL hold the plain text here, by which the pretty one is found. */
function expr(at: Inspection, text: string, relation: Id, pretty: boolean): Text {
  if (!pretty || !text.includes('(')) return text;
  const owners = relation === noId ? at.every('domain') : [at.find(relation, 'table', 'view') ?? []].flat();
  const found = owners.flatMap((owner) => expressionsOf(owner, at)).find((print) => print(false) === text);
  return found?.(true) ?? text;
}

function viewdef(at: Inspection, id: Id, layout: Layout): Text {
  const view = at.find(id, 'view');
  return view && printViewQuery(view, at, layout);
}

function ruledef(at: Inspection, id: Id, pretty: boolean): Text {
  const view = at.every('view').find((each) => partId(each.id, 0) === id);
  if (!view) return undefined;
  const name = (pretty ? shortestName : qualifiedName)(view, at);
  return `CREATE RULE "_RETURN" AS\n    ON SELECT TO ${name} DO INSTEAD ${printViewQuery(view, at, { pretty })}`;
}

function triggerdef(at: Inspection, id: Id, pretty: boolean): Text {
  const trigger = at.find(id, 'trigger');
  return trigger && printTrigger(trigger, at, pretty);
}

function serialSequence(at: Inspection, tableName: string, columnName: string): Text {
  const id = relationNamed(at, tableName);
  const relation = at.find(id, 'table', 'view') ?? at.library.tables().find(({ oid }) => oid === id);
  const column = relation?.columns.find(({ name }) => name === columnName);
  if (!column) {
    throw new VarveError(
      sqlState.undefined_column,
      `column "${columnName}" of relation "${relation?.name ?? tableName}" does not exist`,
    );
  }
  const sequence = 'slot' in column ? ownedSequence(at.catalog, id, column.slot) : undefined;
  return sequence && qualifiedName(sequence, at);
}

function routineFunctions(reading: Reading): Builtin[] {
  const ofRoutine = (name: string, print: (routine: RoutineDefinition, at: Inspection) => Text): Builtin =>
    reading(name, [oidType], textType, (at, id: Id) => {
      const routine = findRoutine(id, at);
      return routine && print(routine, at);
    });
  return [
    ofRoutine('pg_get_functiondef', (routine, at) => `${printRoutine(routine, at)}\n`),
    ofRoutine('pg_get_function_arguments', (routine, at) => printParameters(routine, at, true)),
    ofRoutine('pg_get_function_identity_arguments', (routine, at) => printParameters(routine, at, false)),
    ofRoutine('pg_get_function_result', printResult),
    reading('pg_get_function_arg_default', [oidType, int4Type], textType, (at, id: Id, number: number) => {
      const parameter = at.find(id, 'routine')?.parameters[number - 1];
      return parameter?.default && printDefault(parameter.default, parameter.type, at, { pretty: false, flat: true });
    }),
  ];
}

/** These print kinds of object that Varve does not have. */
const ofAbsentObjects = [
  'pg_get_function_sqlbody',
  'pg_get_partition_constraintdef',
  'pg_get_statisticsobjdef',
  'pg_get_statisticsobjdef_columns',
];

export function definitionFunctions(reading: Reading): Builtin[] {
  const plain = { defaults: [false] };
  return [
    reading('format_type', [oidType, int4Type], textType, formatType, { acceptsNull: true }),
    reading('pg_get_expr', [textType, oidType, boolType], textType, expr, plain),
    reading('pg_get_constraintdef', [oidType, boolType], textType, constraintdef, plain),
    reading('pg_get_indexdef', [oidType], textType, indexdef),
    reading('pg_get_indexdef', [oidType, int4Type, boolType], textType, indexdef),
    reading(
      'pg_get_viewdef',
      [oidType, boolType],
      textType,
      (at, id: Id, pretty: boolean) => viewdef(at, id, { pretty }),
      plain,
    ),
    reading('pg_get_viewdef', [oidType, int4Type], textType, (at, id: Id, width: number) =>
      viewdef(at, id, { pretty: true, width }),
    ),
    reading(
      'pg_get_viewdef',
      [textType, boolType],
      textType,
      (at, name: string, pretty: boolean) => viewdef(at, relationNamed(at, name), { pretty }),
      plain,
    ),
    reading('pg_get_ruledef', [oidType, boolType], textType, ruledef, plain),
    reading('pg_get_triggerdef', [oidType, boolType], textType, triggerdef, plain),
    reading('pg_get_serial_sequence', [textType, textType], textType, serialSequence),
    ...routineFunctions(reading),
    ...ofAbsentObjects.map((name) => scalar(name, [oidType], textType, () => null)),
  ];
}
