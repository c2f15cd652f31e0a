/**
 * What the binder made of each node of one text. The bound tree is folded and simplified, so whoever must show a text
 * with its meaning reads the syntax tree together with this.
 */
import type { Signature } from '../functions/builtin.ts';
import type { ResolvedCall } from '../functions/resolve.ts';
import type { Call, Expression } from '../syntax/tree/expression.ts';
import type { FromItem } from '../syntax/tree/query.ts';
import type { Expr } from './expr.ts';
import type { Range, Scope } from './scope.ts';

export class Trace {
  /** A name or number that stands for an output column is not here, nor is a row that was taken field by field. */
  readonly expressions = new Map<Expression, Expr>();
  /** Where each of those expressions, and each star, was looked up. */
  readonly scopes = new Map<Expression, Scope>();
  readonly ranges = new Map<FromItem, readonly Range[]>();
  /** The names in FROM that are members of WITH. */
  readonly members = new Set<FromItem>();
  /** Special forms, and casts written as calls, are not here. */
  readonly calls = new Map<Call, ResolvedCall<Signature>>();
}
