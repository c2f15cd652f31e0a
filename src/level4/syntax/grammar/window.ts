/** Windows and their frames. */
import { VarveError } from '../../../common/errors.ts';
import { sqlState } from '../../../common/sql-state.ts';
import type { Parser } from '../parser.ts';
import type { Expression, Frame, FrameBound, Window } from '../tree/expression.ts';
import { isName, parseIdentifier } from './name.ts';
import { parseOrderBy } from './sort.ts';
import { parseExpressions } from './subquery.ts';

const clauseWords = ['partition', 'rows', 'range', 'groups'];

export function parseOver(p: Parser): Window {
  if (p.at('(')) return parseWindow(p);
  const base = parseIdentifier(p);
  return { base, bare: true, partitionBy: [], orderBy: [], start: base.start, end: base.end };
}

export function parseWindow(p: Parser): Window {
  const start = p.start;
  p.expect('(');
  const base = isName(p.token) && !clauseWords.includes(p.token.key) ? parseIdentifier(p) : undefined;
  const partitionBy = parsePartitionBy(p);
  const orderBy = parseOrderBy(p) ?? [];
  const frame = p.at(')') ? undefined : parseFrame(p);
  p.expect(')');
  return { base, bare: false, partitionBy, orderBy, frame, start, end: p.end };
}

function parsePartitionBy(p: Parser): Expression[] {
  if (!p.accept('partition')) return [];
  p.expect('by');
  return parseExpressions(p);
}

function parseFrame(p: Parser): Frame {
  const start = p.start;
  const unit = p.expectOneOf('rows', 'range', 'groups');
  const between = p.accept('between');
  const from = parseBound(p);
  if (between) p.expect('and');
  const to: FrameBound = between ? parseBound(p) : { kind: 'currentRow', start: from.start, end: from.end };
  const fault = faultOfBounds(from, to);
  if (fault) throw new VarveError(sqlState.windowing_error, fault, { offset: from.start });
  return { unit, from, to, exclude: p.accept('exclude') ? parseExclusion(p) : undefined, start, end: p.end };
}

function parseBound(p: Parser): FrameBound {
  const start = p.start;
  if (p.acceptAll('unbounded', 'preceding')) return { kind: 'unboundedPreceding', start, end: p.end };
  if (p.acceptAll('unbounded', 'following')) return { kind: 'unboundedFollowing', start, end: p.end };
  if (p.acceptAll('current', 'row')) return { kind: 'currentRow', start, end: p.end };
  return { offset: p.expression(), kind: p.expectOneOf('preceding', 'following'), start, end: p.end };
}

function faultOfBounds(from: FrameBound, to: FrameBound): string | undefined {
  if (from.kind === 'unboundedFollowing') return 'frame start cannot be UNBOUNDED FOLLOWING';
  if (to.kind === 'unboundedPreceding') return 'frame end cannot be UNBOUNDED PRECEDING';
  if (from.kind === 'currentRow' && to.kind === 'preceding') {
    return 'frame starting from current row cannot have preceding rows';
  }
  if (from.kind === 'following' && (to.kind === 'preceding' || to.kind === 'currentRow')) {
    return 'frame starting from following row cannot have preceding rows';
  }
  return undefined;
}

function parseExclusion(p: Parser): Frame['exclude'] {
  if (p.acceptAll('no', 'others')) return undefined;
  return p.acceptAll('current', 'row') ? 'currentRow' : p.expectOneOf('group', 'ties');
}
