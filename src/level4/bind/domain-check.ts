/**
 * The constraints of domains, as expressions that raise their errors. A value is checked where it is made: by a cast,
 * or from text, JSON or a parameter. Having the type proves nothing, since an outer join makes NULLs of any type, so a
 * write checks every value again that is not known to come straight from such a place.
 */
import { VarveError } from '../../common/errors.ts';
import { sqlState } from '../../common/sql-state.ts';
import { boolType } from '../../common/types/boolean.ts';
import { noTypmod, type SqlType } from '../../common/types/sql-type.ts';
import { holdsDomain } from '../../common/types/user.ts';
import type { Value } from '../../common/values/value.ts';
import type { CheckDefinition } from '../../level2/definitions.ts';
import { parseExpression } from '../syntax/parse.ts';
import type { Binder } from './binder.ts';
import { withDomainModifiers } from './domain-fit.ts';
import { call, type Expr, isNull, logical, newVariable, read, rewrite, share } from './expr.ts';
import { Scope } from './scope.ts';

/** A value that was stored before a constraint that is NOT VALID may be copied, so only a new one must meet `all`. */
type Constraints = 'all' | 'validated';

const checkedExprs = new WeakSet<Expr>();

/** Whether whatever it gives meets the constraints of every domain in its type. */
export function isChecked(expr: Expr): boolean {
  return checkedExprs.has(expr) || !holdsDomain(expr.type);
}

/** For an expression that is checked if its `parts` are. */
export function checkedLike(parts: readonly Expr[], expr: Expr): Expr {
  if (holdsDomain(expr.type) && parts.every(isChecked)) checkedExprs.add(expr);
  return expr;
}

function raising(when: Expr, error: () => Error): Expr {
  const raise = (refused: Value): Value => {
    if (refused) throw error();
    return false;
  };
  return call('refuse', boolType, [when], raise);
}

function failsCheck(binder: Binder, { condition }: CheckDefinition, value: Expr): Expr {
  const inner = binder.stored(condition);
  const operand = parseExpression(condition.text);
  const scope = new Scope(inner, { ranges: [{ name: undefined, columns: [{ name: 'value', expr: value }] }] });
  return inner.expression({ kind: 'not', operand, start: operand.start, end: operand.end }, scope);
}

/** Those of the domain itself. `value` has the type that the domain is declared over. */
function ownTests(binder: Binder, type: SqlType, value: Expr, which: Constraints): Expr[] {
  const { catalog } = binder.names;
  const { id, name: domain, notNull } = catalog.get(type.oid, 'domain');
  const tests = catalog
    .dependents(id, 'check')
    .filter(({ parent, validated }) => parent === id && (validated || which === 'all'))
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .map((check) => {
      const message = `value for domain ${domain} violates check constraint "${check.name}"`;
      const error = (): Error => new VarveError(sqlState.check_violation, message, { constraint: check.name });
      return raising(failsCheck(binder, check, value), error);
    });
  const noNull = (): Error =>
    new VarveError(sqlState.not_null_violation, `domain ${domain} does not allow null values`);
  return notNull ? [raising(isNull(value), noNull), ...tests] : tests;
}

/** Those of every domain in the value's type, innermost first. None of them is ever true, so OR runs them all. */
function allTests(binder: Binder, value: Expr, which: Constraints): Expr[] {
  const { type } = value;
  if (!holdsDomain(type)) return [];
  if (type.base) {
    const { names } = binder;
    const beneath = { ...value, ...names.typeOf(names.catalog.get(type.oid, 'domain').base) };
    return [...allTests(binder, beneath, which), ...ownTests(binder, type, beneath, which)];
  }
  const testsOn = (kind: 'any' | 'let', source: Expr, part: SqlType): Expr[] => {
    const variable = newVariable('part', { type: part });
    const tests = allTests(binder, read(variable), which);
    return tests.length === 0 ? [] : [{ kind, type: boolType, variable, args: [source, logical('or', tests)] }];
  };
  if (type.element) return testsOn('any', value, type.element);
  const tests = (type.fields ?? []).flatMap((field, i) => {
    const pick = (values: readonly Value[]): Value => values[i] ?? null;
    return testsOn('let', call(`.${i} ${field.name}`, field.type, [value], pick), field.type);
  });
  // A NULL has no fields, and so none that are NULL.
  const absent = isNull(value);
  const nothing = logical('or', []);
  return tests.length === 0 ? [] : [{ kind: 'case', type: boolType, args: [absent, nothing, logical('or', tests)] }];
}

function tested(binder: Binder, expr: Expr, testsOf: (value: Expr) => Expr[]): Expr {
  if (binder.library.ignoresDomains) return expr;
  return share(expr, (value) => {
    const tests = testsOf(value).filter(({ kind }) => kind !== 'constant');
    if (tests.length === 0) return value;
    const traits = { strict: false, typmod: value.typmod };
    return call('check', value.type, [value, logical('or', tests)], (passed: Value) => passed, traits);
  });
}

/** The value, fitted to every domain in its type and checked against it, however deep in arrays and composite types. */
export function withDomainChecks(binder: Binder, expr: Expr, which: Constraints = 'all'): Expr {
  if (isChecked(expr)) return expr;
  const fitted = withDomainModifiers(binder.names, expr, false);
  return checkedLike([], { ...tested(binder, fitted, (value) => allTests(binder, value, which)) });
}

/** Makes a value of a domain from one of the type that it is declared over. */
export function asDomain(binder: Binder, beneath: Expr, type: SqlType): Expr {
  const result = tested(binder, beneath, (value) => ownTests(binder, type, value, 'all'));
  return checkedLike([beneath], { ...result, type, typmod: noTypmod });
}

/** What it computes where no domain refuses a value. */
export function withoutDomainChecks(expr: Expr): Expr {
  return rewrite(expr, (part) => {
    const isCheck = part.kind === 'call' && part.name === 'check' && !part.routine;
    return isCheck ? { ...withoutDomainChecks(part.args[0]), type: part.type } : undefined;
  });
}
