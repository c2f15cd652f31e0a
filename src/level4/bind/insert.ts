/** Binds INSERT, with its defaults and ON CONFLICT. */

import { spend } from '../../common/meter.ts';
import { sqlState } from '../../common/sql-state.ts';
import { boolType } from '../../common/types/boolean.ts';
import { collatorOf } from '../../common/types/collation.ts';
import { unknownType } from '../../common/types/pseudo.ts';
import type { Column, Id } from '../../level2/definitions.ts';
import type { Expression } from '../syntax/tree/expression.ts';
import type { Values } from '../syntax/tree/query.ts';
import type { AssignmentTarget, OnConflict as ConflictSyntax, ConflictTarget, Insert } from '../syntax/tree/write.ts';
import { bindAssignments, rulesFor, withReturning } from './assignment.ts';
import type { BoundQuery } from './binder.ts';
import { asCondition } from './coerce.ts';
import { bindFields } from './containers.ts';
import { constant, type Expr, newVariable, read, sameExpr, substitute, uncollated } from './expr.ts';
import { bindCondition } from './expression.ts';
import { implies } from './implication.ts';
import { mistake } from './mistake.ts';
import { noDefaultForPart, type PartAssignment, withParts } from './part-assignment.ts';
import { oneRow, type Relation } from './relation.ts';
import { defaultOf } from './row-expression.ts';
import { nothingLifted, type Scope } from './scope.ts';
import { withSets } from './set-call.ts';
import { checkRowLengths, valueOfColumn } from './set-operation.ts';
import { askedOf, bindWriteTarget, claimPlace, storedValue, type WriteTarget } from './write-target.ts';
import type { OnConflict, SlotValue, TableRules, Write } from './write-tree.ts';

/** Gives a whole row of the table, from the values that were written. Undefined stands for DEFAULT. */
type RowMaker = (values: readonly (Expr | undefined)[], written?: readonly Expression[]) => Expr[];

const bytesPerValue = 256;

/** The column of the table for each of the places that are given values. */
function columnsAt(places: readonly AssignmentTarget[], target: WriteTarget): Column[] {
  const columns = places.map((place) => claimPlace(target, place, 'insert').column);
  places.forEach((place, i) => {
    const first = columns.indexOf(columns[i]);
    if (first === i || (place.path.length > 0 && places[first].path.length > 0)) return;
    if (place.name === places[first].name)
      throw mistake(sqlState.duplicate_column, `column "${place.name}" specified more than once`, place);
    throw mistake(sqlState.syntax_error, `multiple assignments to same column "${columns[i].name}"`, place);
  });
  return columns;
}

function rowMaker(node: Insert, target: WriteTarget, scope: Scope): RowMaker {
  const { binder } = scope;
  const { table } = target;
  const places: readonly AssignmentTarget[] =
    node.columns ??
    target.range.columns.filter((each) => !each.hidden).map(({ name }) => ({ ...node.table, name, path: [] }));
  // Without a list, only as many columns are named as there are values.
  let columns = columnsAt(node.columns ?? [], target);
  const defaults = new Map<Column, Expr>();
  const defaultFor = (column: Column): Expr => {
    const expr = defaults.get(column) ?? target.viewDefault(column) ?? defaultOf(binder, column);
    defaults.set(column, expr);
    return expr;
  };
  const blankFor = (column: Column): Expr => {
    const { type, typmod } = binder.names.typeOf(column.type);
    return { ...constant(type, null), typmod };
  };
  return (values, written) => {
    if (values.length > places.length)
      throw mistake(
        sqlState.syntax_error,
        'INSERT has more expressions than target columns',
        written?.[places.length] ?? node,
      );
    if (node.columns && values.length < places.length)
      throw mistake(sqlState.syntax_error, 'INSERT has more target columns than expressions', places[values.length]);
    if (columns.length < values.length) columns = columnsAt(places.slice(0, values.length), target);
    spend(bytesPerValue * table.columns.length);
    const given = new Map<Column, PartAssignment[]>();
    values.forEach((value, i) => {
      const column = columns[i];
      if (!value && places[i].path.length > 0) throw noDefaultForPart(places[i]);
      if (!value || (column.identity && node.overriding === 'user')) return;
      const place = written?.[i] ? { ...places[i], start: written[i].start } : places[i];
      if (column.generated || (column.identity === 'always' && node.overriding !== 'system')) {
        throw mistake(
          sqlState.generated_always,
          `cannot insert a non-DEFAULT value into column "${column.name}"`,
          place,
        );
      }
      given.set(column, [...(given.get(column) ?? []), { place, value }]);
    });
    const made = new Map<Column, Expr>();
    for (const [column, parts] of given) made.set(column, withParts(blankFor(column), parts, scope));
    return table.columns.map(
      (column) => made.get(column) ?? (column.generated ? constant(unknownType, null) : defaultFor(column)),
    );
  };
}

function isBareValues(source: Insert['source']): source is Values {
  return source?.kind === 'values' && !source.with && !source.orderBy?.length && !source.limit && !source.offset;
}

function bindSource(node: Insert, target: WriteTarget, outer: Scope): { input: Relation; row: readonly Expr[] } {
  const { source } = node;
  const lifted = nothingLifted();
  const scope = outer.inner({
    lifted,
    clause: { name: 'VALUES', sets: isBareValues(source) && source.rows.length === 1 },
  });
  const makeRow = rowMaker(node, target, scope);
  if (!source) return { input: oneRow, row: makeRow([]) };
  if (!isBareValues(source)) {
    // The rows are written as they are found, and must not find one another.
    outer.binder.findings.isolated = true;
    const query = outer.binder.query(source, scope, true);
    return { input: query.relation, row: makeRow(query.columns.map(valueOfColumn)) };
  }
  const given = source.rows.map((row) =>
    row.flatMap((each): (Expr | undefined)[] => (each.kind === 'default' ? [undefined] : bindFields([each], scope))),
  );
  checkRowLengths(
    source,
    given.map((row) => row.length),
  );
  const rows = given.map((row, i) => makeRow(row, source.rows[i]));
  if (lifted.sets.length > 0) outer.binder.findings.isolated = true;
  if (rows.length === 1) return { input: withSets(oneRow, lifted.sets), row: rows[0] };
  const columns = rows[0].map((expr, i) => newVariable(target.table.columns[i].name, expr));
  return { input: { kind: 'values', columns, rows }, row: columns.map(read) };
}

function arbitersOf(node: ConflictTarget | undefined, target: WriteTarget, rules: TableRules, scope: Scope): Id[] {
  const { binder } = scope;
  const unique = rules.indexes.map((index) => index.definition).filter((index) => index.unique);
  let found = unique;
  if (node?.kind === 'constraint') {
    found = unique.filter((index) => index.constraint && index.name === node.name && target.relation === target.table);
    if (found.length === 0)
      throw mistake(
        sqlState.undefined_object,
        `constraint "${node.name}" for table "${target.relation.name}" does not exist`,
        node,
      );
    target.selection.any = true;
    for (const { slot } of found[0].keys) binder.names.reader?.require(target.table, 'select', slot);
  } else if (node) {
    const stored = target.scan.bindStored;
    const given = node.elements.map((element) => binder.expression(element.expression, scope));
    const wanted = given.map(uncollated);
    const named = node.elements.map(
      ({ collation }, i) => collation && binder.names.collation(collation, given[i].type),
    );
    const known = node.where && asCondition(binder, binder.expression(node.where, scope), 'WHERE');
    const within = (some: readonly Expr[], others: readonly Expr[]): boolean =>
      some.every((a) => others.some((b) => sameExpr(a, b)));
    found = unique.filter(({ keys, where }) => {
      const exprs = keys.flatMap((key) =>
        key.expression ? stored(key.expression) : (storedValue(target, key.slot) ?? []),
      );
      const hasCollation = (i: number): boolean =>
        keys.some(
          ({ type }, n) =>
            sameExpr(exprs[n], wanted[i]) && collatorOf(binder.names.typeOf(type)) === named[i]?.collator,
        );
      return (
        named.every((collation, i) => !collation || hasCollation(i)) &&
        within(exprs, wanted) &&
        within(wanted, exprs) &&
        (!where || implies(known ?? constant(boolType, true), stored(where)))
      );
    });
    if (found.length === 0)
      throw mistake(
        sqlState.invalid_column_reference,
        'there is no unique or exclusion constraint matching the ON CONFLICT specification',
        node,
      );
  }
  if (found.some((index) => index.deferral !== 'never')) {
    throw mistake(
      sqlState.object_not_in_prerequisite_state,
      'ON CONFLICT does not support deferrable unique constraints as arbiters',
      node,
    );
  }
  return found.map((index) => index.id);
}

function bindOnConflict(node: ConflictSyntax, target: WriteTarget, rules: TableRules, outer: Scope): OnConflict {
  const arbiters = arbitersOf(
    node.target,
    target,
    rules,
    outer.inner({ ranges: [target.range], clause: { name: 'index expressions' } }),
  );
  if (!node.update) return { arbiters, anyKey: !node.target };
  if (!node.target)
    throw mistake(
      sqlState.syntax_error,
      'ON CONFLICT DO UPDATE requires inference specification or constraint name',
      node,
    );
  const excluded = target.again('excluded');
  // The proposed row is always there, though it has no id yet.
  const proposed = { ...excluded.range, id: undefined, table: undefined };
  const scope = outer.inner({ ranges: [target.range, proposed], clause: { name: 'UPDATE' } });
  const { assignments, rows } = bindAssignments(node.update.assignments, target, scope);
  const subqueries = new Map(rows.map(({ variable, expr }) => [variable, expr]));
  return {
    arbiters,
    update: {
      excluded: excluded.scan.slots,
      visibility: target.conditions.map(({ view, condition }) => ({ view: view.name, condition })),
      assignments: assignments.map(({ slot, expr }) => ({ slot, expr: substitute(expr, subqueries) })),
      where: node.update.where && bindCondition(node.update.where, scope.in({ name: 'WHERE' })),
    },
  };
}

function withPolicyChecks(onConflict: OnConflict, target: WriteTarget): OnConflict {
  const { update } = onConflict;
  if (!update || !target.policies) return onConflict;
  const policyChecks = {
    old: askedOf(target, 'update', (policies, command) => policies.ofOldRow(command)) ?? [],
    new: askedOf(target, 'update', (policies, command) => policies.ofNewRow(command)) ?? [],
  };
  return { ...onConflict, update: { ...update, policyChecks } };
}

export function bindInsert(node: Insert, outer: Scope, counted: boolean): BoundQuery {
  const target = bindWriteTarget(node, outer.binder);
  const rules = rulesFor(target, outer.binder);
  const { input, row } = bindSource(node, target, outer);
  const values: SlotValue[] = target.table.columns.map(({ slot }, i) => ({ slot, expr: row[i] }));
  const onConflict = node.onConflict && bindOnConflict(node.onConflict, target, rules, outer);
  const makeWrite = (): Write => ({
    kind: 'insert',
    rules: { ...rules, policyChecks: askedOf(target, 'insert', (policies, command) => policies.ofNewRow(command)) },
    slots: target.scan.slots,
    input,
    values,
    onConflict: onConflict && withPolicyChecks(onConflict, target),
    counted,
  });
  return withReturning(node, makeWrite, target, [target.range], outer);
}
