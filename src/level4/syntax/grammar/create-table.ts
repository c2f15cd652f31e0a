/** CREATE TABLE, with a list of columns or from a query. */

import type { Parser } from '../parser.ts';
import type { CreateTable, CreateTableAs, LikeClause, LikeOption, OnCommit } from '../tree/table.ts';
import { parseColumnDefinition } from './column.ts';
import { atTableConstraint, parseTableConstraint } from './constraint.ts';
import { parseName, parseOptionalColumnList, parseQualifiedName } from './name.ts';
import { parseIfNotExists, parseOptionalStorageOptions, skipTablespace } from './option.ts';
import { parsePartitionBound, parsePartitionBy, parsePartitionElement } from './partition.ts';

const likeOptions: readonly LikeOption[] = [
  'comments',
  'compression',
  'constraints',
  'defaults',
  'generated',
  'identity',
  'indexes',
  'statistics',
  'storage',
];

export function parseCreateTable(p: Parser, unlogged: boolean, start: number): CreateTable | CreateTableAs {
  const head = { ifNotExists: parseIfNotExists(p), name: parseQualifiedName(p), unlogged, start };
  p.refusePhrases('CREATE TABLE …', 'of');
  if (p.acceptAll('partition', 'of')) {
    const table = parseQualifiedName(p);
    const actions = p.at('(') ? p.parenthesizedList(parsePartitionElement).flat() : [];
    const partitioning = {
      partitionOf: { table, actions, bound: parsePartitionBound(p) },
      partitionBy: parsePartitionBy(p),
    };
    return { kind: 'createTable', ...head, elements: [], ...partitioning, ...parseTableOptions(p), end: p.end };
  }
  const namesOnly = p.at('(') && p.peek().key !== ')' && (p.peek(2).key === ',' || p.peek(2).key === ')');
  if (p.at('(') && !namesOnly) {
    const elements = p.parenthesizedItems(parseTableElement);
    return {
      kind: 'createTable',
      ...head,
      elements,
      partitionBy: parsePartitionBy(p),
      ...parseTableOptions(p),
      end: p.end,
    };
  }
  const columns = parseOptionalColumnList(p);
  const options = parseTableOptions(p);
  p.expect('as');
  p.refusePhrases('CREATE TABLE … AS', 'execute');
  const query = p.query();
  const withData = p.acceptPhrase('with data', 'with no data') !== 'with no data';
  return { kind: 'createTableAs', ...head, columns, ...options, query, withData, end: p.end };
}

function parseTableElement(p: Parser): CreateTable['elements'][number] {
  if (p.at('like')) return parseLike(p);
  return atTableConstraint(p) ? parseTableConstraint(p) : parseColumnDefinition(p);
}

function parseLike(p: Parser): LikeClause {
  const { start } = p.advance();
  const table = parseQualifiedName(p);
  const including = new Set<LikeOption>();
  while (p.at('including') || p.at('excluding')) {
    const include = p.advance().key === 'including';
    for (const option of p.accept('all') ? likeOptions : [p.expectOneOf(...likeOptions)]) {
      if (include) including.add(option);
      else including.delete(option);
    }
  }
  return { kind: 'like', table, including: [...including], start, end: p.end };
}

function parseTableOptions(p: Parser): Pick<CreateTable, 'options' | 'onCommit'> {
  p.refusePhrases('CREATE TABLE …', 'inherits');
  const start = p.start;
  if (p.accept('using') && parseName(p) !== 'heap') p.refuse('a table access method', start);
  const options = p.acceptAll('without', 'oids') ? [] : parseOptionalStorageOptions(p);
  const onCommit = p.acceptAll('on', 'commit') ? parseOnCommit(p) : undefined;
  skipTablespace(p);
  return { options, onCommit };
}

function parseOnCommit(p: Parser): OnCommit {
  const action = p.expectOneOf('preserve', 'delete', 'drop');
  if (action === 'drop') return action;
  p.expect('rows');
  return `${action} rows`;
}
