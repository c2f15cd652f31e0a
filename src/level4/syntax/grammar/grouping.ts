/** The items of GROUP BY. */
import type { Parser } from '../parser.ts';
import type { GroupingItem } from '../tree/query.ts';
import { parseExpressions } from './subquery.ts';

export function parseGroupingItem(p: Parser): GroupingItem {
  const { key, start } = p.token;
  if (p.acceptAll('(', ')')) return { kind: 'row', fields: [], start, end: p.end };
  if ((key === 'rollup' || key === 'cube') && p.peek().key === '(') {
    p.advance();
    return { kind: key, items: p.parenthesized(parseExpressions), start, end: p.end };
  }
  if (!p.acceptAll('grouping', 'sets')) return p.expression();
  const outer = p.descend();
  const items = p.parenthesizedList(parseGroupingItem);
  p.ascend(outer);
  return { kind: 'groupingSets', items, start, end: p.end };
}
