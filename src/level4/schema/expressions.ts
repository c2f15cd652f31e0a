/** Turns the expressions of a definition into sources to store, and binds stored ones again. */

import type { ErrorFields } from '../../common/errors.ts';
import { sqlState } from '../../common/sql-state.ts';
import type { Locale, SqlType } from '../../common/types/sql-type.ts';
import type { Column, DomainDefinition, Source, TableDefinition } from '../../level2/definitions.ts';
import { firstColumnSlot } from '../../level2/row.ts';
import { volatilityOf } from '../bind/analysis.ts';
import type { Binder } from '../bind/binder.ts';
import { asCondition, isUntyped, typed } from '../bind/coerce.ts';
import { withoutDomainChecks } from '../bind/domain-check.ts';
import { anyLocale, contains, type Expr, newVariable, read, rewrite, type Variable } from '../bind/expr.ts';
import { mistake } from '../bind/mistake.ts';
import { assignable, bindForStorage } from '../bind/row-expression.ts';
import { type Range, Scope } from '../bind/scope.ts';
import { parseExpression } from '../syntax/parse.ts';
import type { Token } from '../syntax/token.ts';
import type { Expression } from '../syntax/tree/expression.ts';
import type { Span } from '../syntax/tree/name.ts';
import { walk } from '../syntax/walk.ts';
import type { Editor } from './editor.ts';
import { probeLiteral, tokensOf, withColumnNames, withLiterals } from './source-text.ts';

/** What an expression can name: the columns of a table, which need not be in the catalog yet, or a domain's VALUE. */
export interface RowScope {
  readonly range: Range;
  readonly slots: ReadonlyMap<Variable, number>;
}

/** Gives an expression the type that its place calls for. */
export type Typing = (binder: Binder, expr: Expr, at?: Span) => Expr;

export interface Stored {
  readonly source: Source;
  readonly expr: Expr;
}

export const asValue: Typing = (binder, expr) => typed(binder, expr);

export function asPredicate(clause: string): Typing {
  return (binder, expr, at) => asCondition(binder, expr, clause, at);
}

export function asColumn(column: Pick<Column, 'name' | 'type'>): Typing {
  return (binder, expr, at) => assignable(binder, expr, { name: column.name, ...binder.names.typeOf(column.type) }, at);
}

/** As `asColumn`, but whether the column's own domain takes the value is another question. */
export function asGenerated(column: Column): Typing {
  return (binder, expr) => asColumn(column)({ ...binder, library: { ...binder.library, ignoresDomains: true } }, expr);
}

export function rowScope({ names }: Editor, owner: TableDefinition | DomainDefinition): RowScope {
  const columns = owner.kind === 'table' ? owner.columns : [{ name: 'value', slot: firstColumnSlot, type: owner.base }];
  const slots = new Map(columns.map(({ name, type, slot }) => [newVariable(name, names.typeOf(type)), slot]));
  const visible = [...slots].map(([variable, slot]) => ({ name: variable.name, expr: read(variable), slot }));
  return { range: { name: owner.kind === 'table' ? owner.name : undefined, columns: visible }, slots };
}

/** Binds a stored expression, and finds anew what it depends on. */
export function rebind(editor: Editor, source: Source, typing: Typing, row?: RowScope): Stored {
  const binder = editor.newBinder().stored(source);
  const scope = new Scope(binder, { ranges: row ? [row.range] : [] });
  try {
    const expr = typing(binder, binder.expression(parseExpression(source.text), scope));
    return { expr, source: { ...source, uses: binder.names.uses() } };
  } catch (error) {
    // The place is in the stored text, and would be taken for one in the statement.
    if (error instanceof Error) (error as ErrorFields).offset = undefined;
    throw error;
  }
}

/** A whole row would change its meaning with every column that is added or dropped. */
function refuseWholeRow(root: Expression, { name, columns }: Range): void {
  walk(root, (node) => {
    const whole =
      node.kind === 'star'
        ? node.qualifiers.length > 0
        : node.kind === 'column' && node.name === name && !columns.some((column) => column.name === name);
    if (whole)
      throw mistake(
        sqlState.feature_not_supported,
        "a whole-row reference in a table's definition is not supported",
        node,
      );
  });
}

/** The literals that are read anew at each run, since they depend on the time or the time zone. */
function localLiterals(expr: Expr): Map<string, SqlType> {
  const found = new Map<string, SqlType>();
  contains(expr, (part) => {
    const literal = part.kind === 'call' && part.name === 'cast' && part.volatility === 'stable' && part.args[0];
    if (literal && literal.kind === 'constant' && isUntyped(literal)) found.set(String(literal.value), part.type);
    return false;
  });
  return found;
}

/** Writes out what `'now'` or `'2020-01-01 12:00'` means here and now, as it must go on meaning that for everyone. */
export function withFixedTimes({ source, expr }: Stored, locale: Locale, bind: (source: Source) => unknown): Source {
  const types = localLiterals(expr);
  const fixed = new Map<Token, string>();
  for (const token of types.size > 0 ? tokensOf(source) : []) {
    const type = token.kind === 'string' && types.get(token.value);
    if (type && probeLiteral(source, token, '?', bind))
      fixed.set(token, type.print(type.parse(token.value, locale), anyLocale));
  }
  return withLiterals(source, fixed);
}

/** `clause` names the place in messages. The source has no table names in it, so it outlives a rename. */
export function store(editor: Editor, node: Expression, clause: string, typing: Typing, row?: RowScope): Stored {
  if (row) refuseWholeRow(node, row.range);
  const binder = editor.newBinder();
  const bound = bindForStorage(binder, node, clause, row?.range);
  const expr = typing(binder, bound.expr, node);
  const source = withColumnNames(bound.source(), ({ qualifiers, name }) =>
    qualifiers.length > 0 ? [name] : undefined,
  );
  const bind = (changed: Source): Stored => rebind(editor, changed, typing, row);
  const fixed = withFixedTimes({ source, expr }, editor.execution, bind);
  return fixed === source ? { source, expr } : bind(fixed);
}

/** Undefined for DEFAULT NULL, which says nothing unless it overrides the default of a domain. */
export function storeDefault(
  editor: Editor,
  node: Expression,
  column: Pick<Column, 'name' | 'type'>,
): Source | undefined {
  walk(node, (part) => {
    if (part.kind === 'column')
      throw mistake(sqlState.feature_not_supported, 'cannot use column reference in DEFAULT expression', part);
  });
  const { source } = store(editor, node, 'DEFAULT expressions', asColumn(column));
  return node.kind === 'null' && !editor.catalog.type(column.type.oid).base ? undefined : source;
}

/** As in PostgreSQL, the constraints of domains do not count. They can refuse a value, but not change it. */
export function requireImmutable(expr: Expr, message: string, at?: Span): void {
  const trusted = (part: Expr): Expr | undefined =>
    part.kind === 'call' && part.routine?.volatility === 'immutable'
      ? { ...part, volatility: 'immutable', args: part.args.map((arg) => rewrite(arg, trusted)) }
      : undefined;
  if (volatilityOf(rewrite(withoutDomainChecks(expr), trusted)) !== 'immutable')
    throw mistake(sqlState.invalid_object_definition, message, at);
}

/** A key is worked out again as the log is read, outside any transaction, so there IMMUTABLE is not taken on trust. */
export function requireIndexable(editor: Editor, expr: Expr, place: 'expression' | 'predicate', at?: Span): void {
  requireImmutable(expr, `functions in index ${place} must be marked IMMUTABLE`, at);
  const { library } = editor.newBinder();
  contains(withoutDomainChecks(expr), (part) => {
    const routine = part.kind === 'call' ? part.routine : undefined;
    const impurity = routine && library.routines.impurityOf(routine, library);
    if (!impurity) return false;
    throw mistake(
      sqlState.feature_not_supported,
      `an index on function ${routine.name} is not supported, because its body ${impurity}`,
      at,
    );
  });
}
