/** PARTITION BY, and the bounds of a partition. */
import { VarveError } from '../../../common/errors.ts';
import { sqlState } from '../../../common/sql-state.ts';
import type { Parser } from '../parser.ts';
import { syntaxError } from '../token.ts';
import type { AlterTableAction, PartitionBound, PartitionBy } from '../tree/table.ts';
import { parseColumnProperties } from './column.ts';
import { atTableConstraint, parseTableConstraint } from './constraint.ts';
import { parseIndexElement } from './create-index.ts';
import { parseIdentifier, parseName, parseQualifiedName } from './name.ts';
import { collectOptions, parseInteger } from './option.ts';
import { parseExpressions } from './subquery.ts';

export function parsePartitionBy(p: Parser): PartitionBy | undefined {
  const start = p.start;
  if (!p.acceptAll('partition', 'by')) return undefined;
  const strategy = p.acceptOneOf('list', 'range', 'hash');
  if (!strategy) {
    const message = `unrecognized partitioning strategy "${parseName(p)}"`;
    throw new VarveError(sqlState.invalid_parameter_value, message, { offset: start });
  }
  const keys = p.parenthesizedList(parseIndexElement);
  if (keys.some(({ descending, nulls }) => descending || nulls))
    throw syntaxError('a partition key has no direction', start);
  return { strategy, keys, start, end: p.end };
}

export function parsePartitionBound(p: Parser): PartitionBound {
  const start = p.start;
  if (p.accept('default')) return { kind: 'default', start, end: p.end };
  p.expectAll('for', 'values');
  if (p.accept('in')) return { kind: 'list', values: p.parenthesized(parseExpressions), start, end: p.end };
  if (p.accept('from')) {
    const from = p.parenthesized(parseExpressions);
    p.expect('to');
    return { kind: 'range', from, to: p.parenthesized(parseExpressions), start, end: p.end };
  }
  p.expect('with');
  const given = p.parenthesizedList(() => ({ [p.expectOneOf('modulus', 'remainder')]: parseInteger(p) }));
  const { modulus, remainder } = collectOptions(p, () => given.shift());
  if (modulus === undefined || remainder === undefined)
    throw syntaxError('a hash partition needs a modulus and a remainder', start);
  return { kind: 'hash', modulus, remainder, start, end: p.end };
}

/** An item of the list after PARTITION OF. The columns are the parent's, so it says what to alter in them. */
export function parsePartitionElement(p: Parser): AlterTableAction[] {
  const start = p.start;
  if (atTableConstraint(p)) return [{ kind: 'addConstraint', constraint: parseTableConstraint(p), start, end: p.end }];
  const column = parseIdentifier(p);
  p.acceptAll('with', 'options');
  const { constraints, notNull, default: expression, identity, generated } = parseColumnProperties(p, column);
  if (identity || generated) p.refuse('GENERATED in the columns of PARTITION OF', start);
  const span = { start, end: p.end };
  const actions = constraints.map((constraint): AlterTableAction => ({ kind: 'addConstraint', constraint, ...span }));
  if (notNull) actions.push({ kind: 'alterColumn', column, change: { kind: 'setNotNull' }, ...span });
  if (expression) actions.push({ kind: 'alterColumn', column, change: { kind: 'setDefault', expression }, ...span });
  return actions;
}

export function parsePartitionAction(p: Parser, start: number): AlterTableAction | undefined {
  const verb = p.acceptPhrase('attach partition', 'detach partition');
  if (!verb) return undefined;
  const name = parseQualifiedName(p);
  if (verb === 'attach partition') {
    return { kind: 'attach', name, bound: p.atStatementEnd() ? undefined : parsePartitionBound(p), start, end: p.end };
  }
  // Nothing ever waits for it, so it is never left half done.
  p.accept('concurrently');
  p.refusePhrases('DETACH PARTITION …', 'finalize');
  return { kind: 'detach', name, start, end: p.end };
}
