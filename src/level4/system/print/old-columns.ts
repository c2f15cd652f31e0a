/**
 * Makes a table look to a stored query as it did when the query was written. It does the least that will serve, because
 * a subselect hides the table's key from GROUP BY and makes a view read-only.
 */
import type { Definition, Use } from '../../../level2/definitions.ts';
import { tokensOf } from '../../schema/source-text.ts';
import { quoteIdentifier } from '../../syntax/quote.ts';
import type { TableReference } from '../../syntax/tree/query.ts';

/** How a text could notice a change of columns. It errs on the side of noticing. */
export interface Mentions {
  /** How many times each name is there other than as a qualifier. */
  readonly names: ReadonlyMap<string, number>;
  /** Whether it has something that takes columns without naming them: `*`, TABLE or NATURAL. */
  readonly all: boolean;
}

export function mentionsIn(text: string): Mentions {
  const tokens = tokensOf({ text });
  const names = new Map<string, number>();
  let all = false;
  for (const [i, { kind, key, value }] of tokens.entries()) {
    const [before, after] = [tokens[i - 1]?.key, tokens[i + 1]?.key];
    if ((kind === 'word' || kind === 'quotedName') && after !== '.') names.set(value, (names.get(value) ?? 0) + 1);
    const star = key === '*' && (after === ',' || after === 'from' || before === '.');
    all ||= star || key === 'table' || key === 'natural';
  }
  return { names, all };
}

/** A FROM item to put in place of `node`, or undefined if the relation's name is all that needs changing. */
export function withOldColumns(
  relation: string,
  { name, alias }: TableReference,
  use: Use,
  object: Definition,
  mentions: Mentions,
): string | undefined {
  if (!use.columns || !('columns' in object)) return undefined;
  const range = alias?.name ?? name.name;
  const wanted = new Map(use.columns.map((column, i) => [column.slot, alias?.columns[i]?.name ?? column.name]));
  // A second mention of the range's own name may stand for its whole row.
  const takesAll = mentions.all || (mentions.names.get(range) ?? 0) > 1;
  const noticed = (column: string): boolean => takesAll || mentions.names.has(column);
  const kept = object.columns.flatMap(({ slot, name: now }) => {
    const old = wanted.get(slot);
    return old === undefined ? [] : [{ now, old }];
  });
  const added = object.columns.some((column) => !wanted.has(column.slot) && noticed(column.name));
  const renamed = kept.some(({ now, old }) => now !== old && (noticed(now) || noticed(old)));
  const shifted = kept.length < wanted.size && alias !== undefined && alias.columns.length > 0;
  if (added) {
    const list = kept.map(({ now, old }) => [...new Set([now, old])].map(quoteIdentifier).join(' AS '));
    return `(SELECT ${list.join(', ')} FROM ${relation}) AS ${quoteIdentifier(range)}`;
  }
  if (!renamed && !shifted) return undefined;
  return `${relation} AS ${quoteIdentifier(range)} (${kept.map(({ old }) => quoteIdentifier(old)).join(', ')})`;
}
