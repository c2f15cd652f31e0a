/** Binds a call. Aggregates, window functions and set-returning functions are lifted out of their expressions. */

import { sqlState } from '../../common/sql-state.ts';
import { arrayOf } from '../../common/types/array.ts';
import { collationOf, isCollatable } from '../../common/types/collation.ts';
import { isJsonType } from '../../common/types/json.ts';
import { voidType } from '../../common/types/pseudo.ts';
import { recordOf } from '../../common/types/record.ts';
import type { SqlType } from '../../common/types/sql-type.ts';
import { nameType, textType, varcharType } from '../../common/types/text.ts';
import { baseOf, holdsDomain } from '../../common/types/user.ts';
import { SqlArray } from '../../common/values/sql-array.ts';
import type { Value } from '../../common/values/value.ts';
import type { Row } from '../../level2/row.ts';
import { cCollationId, defaultCollationId } from '../../level3/collations.ts';
import type { Execution } from '../execution.ts';
import type { SetFunction } from '../functions/builtin.ts';
import type { Call } from '../syntax/tree/expression.ts';
import { bindAggregate, liftAggregate, liftGrouping } from './aggregate-call.ts';
import type { Binder } from './binder.ts';
import { coerce, isUntyped, typed, unify } from './coerce.ts';
import { commonCollation } from './collation.ts';
import { compare, orderingOf } from './compare.ts';
import { withDomainChecks } from './domain-check.ts';
import { type Comparison, call, constant, type Expr, newVariable, share } from './expr.ts';
import { chooseJsonConstructor } from './json-constructor.ts';
import { bindJsonQuery } from './json-query.ts';
import { mistake } from './mistake.ts';
import { isSystemName } from './names.ts';
import { collationName } from './object-names.ts';
import { regtypeOf } from './object-types.ts';
import { chooseFunction, type Overload, resultOf, scalarCall, specialized } from './overloads.ts';
import type { Generated } from './relation.ts';
import type { Scope } from './scope.ts';
import { liftSet, refuseSets } from './set-call.ts';
import { liftWindowCall } from './window-call.ts';

type SpecialForm = (args: readonly Expr[], node: Call, scope: Scope) => Expr | undefined;

function extreme(sign: number): SpecialForm {
  return (args, node, { binder }) => {
    const { exprs, type, typmod, collation } = unify(binder, args, node.name.name.toUpperCase(), node);
    const ordering = orderingOf({ type, collation }, 'an ordering', node);
    const better = (best: Value, value: Value): Value =>
      best === null || (value !== null && sign * ordering.compare(value, best) > 0) ? value : best;
    return call(node.name.name, type, exprs, (values: Value[]) => values.reduce(better), {
      strict: false,
      rest: 0,
      typmod,
    });
  };
}

/** NULLIF gives its first argument as PostgreSQL's `=` takes it, and that takes mixed dates or floats as they are. */
function leftAsCompared(binder: Binder, left: Expr, { args: [compared] }: Comparison): Expr {
  if (left.type.category === 'D') return left;
  const base = baseOf(compared.type);
  return coerce(binder, compared, { type: base === varcharType ? textType : base }, 'implicit');
}

/** What looks like a function but has no signature. Each gives undefined for a wrong number of arguments. */
const specialForms = new Map<string, SpecialForm>([
  ['greatest', extreme(1)],
  ['least', extreme(-1)],
  [
    'coalesce',
    (args, node, scope) => {
      refuseSets(args, scope, 'COALESCE', node);
      const { exprs, ...result } = unify(scope.binder, args, 'COALESCE', node);
      return { kind: 'coalesce', ...result, args: exprs };
    },
  ],
  [
    'nullif',
    (args, node, { binder }) => {
      if (args.length !== 2) return undefined;
      return share(args[0], (value) => {
        const equal = compare(binder, value, '=', args[1], node);
        const result = leftAsCompared(binder, value, equal);
        const { type, typmod } = result;
        return {
          kind: 'case',
          type,
          typmod,
          collation: commonCollation(equal.args),
          args: [equal, constant(type, null), result],
        };
      });
    },
  ],
  ['pg_typeof', (args, _, { binder }) => (args.length === 1 ? regtypeOf(args[0].type, binder) : undefined)],
  [
    'pg_collation_for',
    ([arg, extra], node, { binder }) => {
      if (extra) return undefined;
      if (isUntyped(arg) || arg.collation?.rival) return constant(textType, null);
      if (!isCollatable(arg.type))
        throw mistake(sqlState.datatype_mismatch, `collations are not supported by type ${arg.type.label}`, node);
      const id = collationOf(arg)?.id ?? (arg.type === nameType ? cCollationId : defaultCollationId);
      return constant(textType, collationName(id, binder) ?? null);
    },
  ],
  ['grouping', liftGrouping],
]);

/** JDBC marks the place of each OUT parameter with a parameter of type void, which is no argument. */
function isOutputMark({ kind, type }: Expr): boolean {
  return kind === 'parameter' && type === voidType;
}

/** Binds the arguments and chooses the function. Special forms and casts written as calls give their expression. */
export function resolveFunction(node: Call, scope: Scope): Overload | Expr {
  const { binder } = scope;
  const written = [...(node.withinGroup ?? []).map((key) => key.expression), ...node.args];
  const args = written.map((arg) => binder.expression(arg, scope)).filter((arg) => !isOutputMark(arg));
  if (node.jsonQuery) return bindJsonQuery(node, node.jsonQuery, binder, args);
  if (node.json) {
    const { overload, target } = chooseJsonConstructor(node, node.json, scope, args);
    const made = bindResolved(overload, node, scope);
    // An assignment, so that a string that is too long fails and is not cut.
    return coerce(binder, made, target, target.type.category === 'S' ? 'assignment' : 'explicit', node);
  }
  if (isSystemName(node.name) && args.length > 0) {
    const special = specialForms.get(node.name.name)?.(args, node, scope);
    if (special) return special;
  }
  const cast =
    args.length === 1 &&
    binder.library.functions(node.name.name).length === 0 &&
    binder.names.candidates('routine', node.name).length === 0 &&
    binder.names.findType(node.name);
  return cast && !cast.fields
    ? coerce(binder, args[0], { type: cast }, 'explicit', node)
    : chooseFunction(binder, node, args);
}

function refuseAggregateSyntax(node: Call): void {
  const { name } = node.name;
  if (node.over)
    throw mistake(
      sqlState.wrong_object_type,
      `OVER specified, but ${name} is not a window function nor an aggregate function`,
      node,
    );
  const used =
    (node.star && `${name}(*)`) ||
    (node.distinct && 'DISTINCT') ||
    (node.orderBy && 'ORDER BY') ||
    (node.filter && 'FILTER');
  if (used)
    throw mistake(sqlState.wrong_object_type, `${used} specified, but ${name} is not an aggregate function`, node);
}

/** The built-in functions that read JSON into records make values of domains with no cast. */
function fillsDomains({ callee, types }: Overload): boolean {
  return !('routine' in callee && callee.routine) && callee.params.some(isJsonType) && holdsDomain(types.returns);
}

export function bindCall(node: Call, scope: Scope): Expr {
  return bindResolved(resolveFunction(node, scope), node, scope);
}

export function bindResolved(overload: Overload | Expr, node: Call, scope: Scope): Expr {
  if ('kind' in overload) {
    if (!node.json) refuseAggregateSyntax(node);
    return overload;
  }
  const { callee } = overload;
  if (callee.kind === 'window') return liftWindowCall(node, scope, overload.args, resultOf(overload), callee);
  if (callee.kind === 'aggregate') {
    const aggregate = bindAggregate(node, scope, { ...overload, callee });
    return node.over
      ? liftWindowCall(node, scope, aggregate.args, resultOf(overload), aggregate)
      : liftAggregate(node, scope, aggregate);
  }
  refuseAggregateSyntax(node);
  if (callee.kind === 'scalar') {
    const result = scalarCall({ ...overload, callee });
    return fillsDomains(overload) ? withDomainChecks(scope.binder, result) : result;
  }
  if (!scope.lifted || !scope.clause.sets) {
    throw mistake(
      sqlState.feature_not_supported,
      `set-returning functions are not allowed in ${scope.clause.name}`,
      node,
    );
  }
  const args = overload.args.map((arg) => typed(scope.binder, arg));
  const generated = setCall({ ...overload, callee, args }, scope.binder);
  return liftSet(generated, scope.lifted);
}

/** Gathers a set into an array, so that all its members are checked, whichever of them a query goes on to use. */
function checkedSet(set: Generated, binder: Binder): Generated {
  const gather = (values: Value[], execution: Execution): Value =>
    new SqlArray(Array.from(set.produce(values, execution), ([member]) => member));
  const traits = { strict: false, rest: 0, volatility: set.volatility };
  const members = withDomainChecks(binder, call(set.label, arrayOf(set.columns[0].type), set.args, gather, traits));
  const produce = ([array]: readonly Value[]): Row[] => (array as SqlArray).elements.map((member) => [member]);
  return { ...set, args: [members], produce };
}

/** The values of a set-returning function, as a relation of one column. */
export function setCall(overload: Overload<SetFunction>, binder: Binder): Generated {
  const { callee, args, types } = overload;
  const { implementation, rest } = specialized(overload);
  const single = callee.columns?.length === 1 ? callee.columns[0] : undefined;
  const fields = callee.columns?.map((each) =>
    each.type === callee.returns ? { ...each, type: types.returns } : each,
  );
  const type: SqlType = single?.type ?? (fields ? recordOf(fields) : types.returns);
  function* produce(values: readonly Value[], execution: Execution): Generator<Row> {
    if (!callee.acceptsNull && values.includes(null)) return;
    const passed = rest === undefined ? values : [...values.slice(0, rest), values.slice(rest)];
    const results: Iterable<Value> = Reflect.apply(implementation, undefined, [...passed, execution]);
    for (const result of results) yield single ? (result as Row) : [result];
  }
  const columns = [newVariable(single?.name ?? callee.resultName ?? callee.name, resultOf(overload, type))];
  const set: Generated = {
    kind: 'generated',
    label: callee.name,
    columns,
    args,
    volatility: callee.volatility,
    estimate: 100,
    produce,
  };
  return fillsDomains(overload) ? checkedSet(set, binder) : set;
}
