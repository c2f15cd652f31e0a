import type { Source } from '../../level2/definitions.ts';
import { parseExpression } from '../syntax/parse.ts';
import type { Binder } from './binder.ts';
import type { Expr } from './expr.ts';
import { type Range, Scope } from './scope.ts';

/** Binds a stored expression. The result may still be an untyped literal. */
export function bindStored(binder: Binder, source: Source, range?: Range): Expr {
  const inner = binder.stored(source);
  return inner.expression(parseExpression(source.text), new Scope(inner, { ranges: range ? [range] : [] }));
}
