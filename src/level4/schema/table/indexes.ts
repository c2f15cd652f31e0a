/** CREATE INDEX, and what keys share with it. */

import { VarveError } from '../../../common/errors.ts';
import { limits } from '../../../common/limits.ts';
import { sqlState } from '../../../common/sql-state.ts';
import { collationOf, collatorOf, orderingIn } from '../../../common/types/collation.ts';
import { noTypmod } from '../../../common/types/sql-type.ts';
import type { Id, IndexDefinition, IndexKey, TableDefinition } from '../../../level2/definitions.ts';
import { defaultCollationId } from '../../../level3/collations.ts';
import { columnName } from '../../bind/column-name.ts';
import type { Expr } from '../../bind/expr.ts';
import { mistake } from '../../bind/mistake.ts';
import { parseExpression } from '../../syntax/parse.ts';
import type { Span } from '../../syntax/tree/name.ts';
import type { CreateIndex, IndexElement } from '../../syntax/tree/schema.ts';
import { type IndexMethod, methodOf } from '../../system/index-methods.ts';
import { collated, derived } from '../collation.ts';
import type { Editor } from '../editor.ts';
import { asPredicate, asValue, type RowScope, requireIndexable, rowScope, store } from '../expressions.ts';
import { columnAt, columnNamed, findTable } from '../lookup.ts';
import { chooseRelationName, claimConstraintName, claimName } from '../naming.ts';
import { requireKeyIn } from '../partition/limits.ts';
import { indexOptions } from '../storage-options.ts';
import { setNotNull } from './column.ts';
import { verifyIndex } from './existing-rows.ts';
import { checkOperatorClass, chooseMethod } from './index-method.ts';

/** An index that has no identity yet. Without a name, it gets the usual one. */
export type NewIndex = Omit<IndexDefinition, 'kind' | 'id' | 'name' | 'parent'> & { readonly name?: string };

export function indexesOf({ catalog }: Editor, table: Id): IndexDefinition[] {
  return catalog.dependents(table, 'index').filter((index) => index.table === table);
}

export function primaryKeyOf(editor: Editor, table: Id): IndexDefinition | undefined {
  return indexesOf(editor, table).find((index) => index.constraint === 'primary');
}

/** The type that an index holds for an expression. */
export function keyTypeOf(editor: Editor, expr: Expr, at?: Span, isCollated = false): IndexKey['type'] {
  requireIndexable(editor, expr, 'expression', at);
  if (expr.type.category === 'P')
    throw mistake(sqlState.invalid_table_definition, `index expression has pseudo-type ${expr.type.label}`, at);
  const type = { oid: expr.type.oid, typmod: expr.typmod ?? noTypmod };
  return isCollated ? type : derived(type, expr, 'index expression');
}

function defaultName(editor: Editor, table: TableDefinition, index: NewIndex): string {
  if (index.constraint === 'primary') return chooseRelationName(editor, table, [], 'pkey');
  const words = [
    ...index.keys.map(({ slot, expression }) =>
      expression
        ? columnName(parseExpression(expression.text)).replace('?column?', 'expr')
        : columnAt(table, slot).name,
    ),
    ...index.include.map((slot) => columnAt(table, slot).name),
  ];
  const distinct = new Set<string>();
  for (const word of words) {
    let n = 0;
    while (distinct.has(`${word}${n || ''}`)) n++;
    distinct.add(`${word}${n || ''}`);
  }
  return chooseRelationName(editor, table, [...distinct], index.constraint ? 'key' : 'idx');
}

/** Builds an index over the rows that are there. */
export function buildIndex(editor: Editor, given: IndexDefinition): void {
  const typed = given.keys.map(({ type }) => editor.names.typeOf(type));
  const isCoarse = typed.some((key) => orderingIn(key.type, collatorOf(key))?.coarse);
  const index = { ...given, nondeterministic: isCoarse || undefined };
  requireKeyIn(editor, index);
  for (const key of index.keys)
    checkOperatorClass(methodOf(index), editor.catalog.type(key.type.oid), key.operatorClass);
  verifyIndex(editor, index);
  if (index.constraint === 'primary') {
    for (const { slot } of index.keys) {
      const table = editor.table(index.table);
      setNotNull(editor, table, columnAt(table, slot));
    }
  }
  editor.define(index);
}

export function refuseSecondPrimaryKey(editor: Editor, table: TableDefinition): void {
  if (primaryKeyOf(editor, table.id)) {
    throw new VarveError(
      sqlState.invalid_table_definition,
      `multiple primary keys for table "${table.name}" are not allowed`,
    );
  }
}

export function addIndex(editor: Editor, index: NewIndex): IndexDefinition {
  const table = editor.table(index.table);
  if (index.keys.length + index.include.length > limits.indexColumns) {
    throw new VarveError(sqlState.too_many_columns, `cannot use more than ${limits.indexColumns} columns in an index`);
  }
  if (index.constraint === 'primary') refuseSecondPrimaryKey(editor, table);
  const name = index.name ?? defaultName(editor, table, index);
  claimName(editor, 'index', table.parent, name);
  if (index.constraint) claimConstraintName(editor, table, name);
  const added: IndexDefinition = { ...index, kind: 'index', id: editor.newId(table.id), name, parent: table.parent };
  buildIndex(editor, added);
  return added;
}

export function keyFor(
  editor: Editor,
  table: TableDefinition,
  row: RowScope,
  element: IndexElement,
  method: IndexMethod,
): IndexKey {
  const { descending, nulls } = element;
  let { expression: node, collation } = element;
  for (; node.kind === 'collate'; node = node.operand) collation ??= node.collation;
  const { source, expr } = store(editor, node, 'index expressions', asValue, row);
  const named = element.operatorClass?.name;
  const operatorClass = named && checkOperatorClass(method, expr.type, named);
  const order = { descending, nullsFirst: nulls ? nulls === 'first' : descending, operatorClass };
  const column = node.kind === 'column' ? columnNamed(table, node) : undefined;
  const type = collated(editor, column?.type ?? keyTypeOf(editor, expr, node, collation !== undefined), collation);
  const key = { ...(column ? { slot: column.slot } : { expression: source }), ...order };
  const isOwn =
    expr.collation?.rival || editor.names.typeOf(type).collation?.id !== (collationOf(expr)?.id ?? defaultCollationId);
  if (collation && isOwn) return { ...key, type, collated: true };
  return { ...key, type: column?.type ?? keyTypeOf(editor, expr, node) };
}

export function createIndex(editor: Editor, node: CreateIndex): void {
  const table = findTable(editor, node.table);
  editor.rights.requireOwner(table);
  editor.rights.require(editor.catalog.get(table.parent, 'schema'), 'create');
  const method = chooseMethod(node);
  const options = indexOptions(method, node.options);
  const row = rowScope(editor, table);
  const where = node.where && store(editor, node.where, 'index predicates', asPredicate('WHERE'), row);
  if (where) requireIndexable(editor, where.expr, 'predicate', node.where);
  const index: NewIndex = {
    name: node.name,
    table: table.id,
    keys: node.elements.map((element) => keyFor(editor, table, row, element, method)),
    include: node.include.map((column) => columnNamed(table, column).slot),
    where: where?.source,
    unique: node.unique,
    nullsDistinct: !node.nullsNotDistinct,
    deferral: 'never',
    options,
    method: method.name === 'btree' ? undefined : method.name,
  };
  if (node.name === undefined || claimName(editor, 'index', table.parent, node.name, node.ifNotExists)) {
    addIndex(editor, index);
  }
}
