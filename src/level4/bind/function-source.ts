/** Binds a function in FROM. Whatever it gives, one value or a set, becomes rows; a composite value becomes columns. */

import { sqlState } from '../../common/sql-state.ts';
import { int8Type } from '../../common/types/integer.ts';
import { recordOf, recordType } from '../../common/types/record.ts';
import { baseOf } from '../../common/types/user.ts';
import type { Value } from '../../common/values/value.ts';
import type { Row } from '../../level2/row.ts';
import type { Execution } from '../execution.ts';
import type { Call } from '../syntax/tree/expression.ts';
import type { FunctionTable } from '../syntax/tree/query.ts';
import { volatilityOf } from './analysis.ts';
import { bindResolved, resolveFunction, setCall } from './call.ts';
import { typed } from './coerce.ts';
import { newVariable, read } from './expr.ts';
import { mistake } from './mistake.ts';
import type { Generated } from './relation.ts';
import type { Scope } from './scope.ts';
import { zipped } from './set-call.ts';
import { aliased, type FromTree } from './table-source.ts';

/** The function's values, as a relation of one column. */
function valuesOf(call: Call, node: FunctionTable, scope: Scope): Generated {
  let overload = resolveFunction(call, scope);
  const shapeless =
    !('kind' in overload) &&
    overload.types.returns === recordType &&
    !('columns' in overload.callee && overload.callee.columns);
  if (shapeless !== (node.columnDefinitions !== undefined)) {
    const need = shapeless ? 'required' : 'only allowed';
    throw mistake(sqlState.syntax_error, `a column definition list is ${need} for functions returning "record"`, node);
  }
  if (node.columnDefinitions && !('kind' in overload)) {
    const { names } = scope.binder;
    const fields = node.columnDefinitions.map(({ name, type, collation }) => {
      const declared = names.type(type);
      return { name, ...declared, collation: collation && names.collation(collation, declared.type) };
    });
    overload = { ...overload, types: { ...overload.types, returns: recordOf(fields) } };
  }
  if (!('kind' in overload) && overload.callee.kind === 'set')
    return setCall({ ...overload, callee: overload.callee }, scope.binder);
  const expr = typed(scope.binder, bindResolved(overload, call, scope));
  const label = call.name.name;
  const produce = (values: readonly Value[]): Row[] => [values];
  return {
    kind: 'generated',
    label,
    columns: [
      newVariable(
        (!('kind' in overload) && 'resultName' in overload.callee && overload.callee.resultName) || label,
        expr,
      ),
    ],
    args: [expr],
    volatility: volatilityOf(expr),
    estimate: 1,
    produce,
  };
}

function unpacked(source: Generated): Generated {
  const { fields } = source.columns[0].type;
  if (!fields) return source;
  function* produce(values: readonly Value[], execution: Execution): Generator<Row> {
    for (const [row] of source.produce(values, execution))
      yield (fields ?? []).map((_, i) => (row as Row | null)?.[i] ?? null);
  }
  return { ...source, columns: fields.map((field) => newVariable(field.name, field)), produce };
}

export function bindFunctionTable(node: FunctionTable, outer: Scope): FromTree {
  const scope = outer.in({ name: 'functions in FROM' });
  const { name } = node.call.name;
  const calls = name === 'unnest' ? node.call.args.map((arg) => ({ ...node.call, args: [arg] })) : [];
  const sources = (calls.length > 1 ? calls : [node.call]).map((call) => valuesOf(call, node, scope));
  const relation = zipped(
    sources.map(unpacked),
    node.ordinality ? newVariable('ordinality', { type: int8Type }) : undefined,
  );
  const scalar = sources.length === 1 && !sources[0].columns[0].type.fields;
  const columns = relation.columns.map((variable) => ({
    name: scalar && variable.name === name ? (node.alias?.name ?? name) : variable.name,
    expr: read(variable),
  }));
  const given = baseOf(sources[0].columns[0].type);
  const isRow = sources.length === 1 && !node.ordinality && given.fields && given.oid !== recordType.oid;
  const range = { name, columns, scalar: scalar && !node.ordinality, rowType: isRow ? given : undefined };
  return { relation, ranges: [aliased(range, node.alias)] };
}
