/** Binds the expressions that are stored with a table, over one of its rows: defaults, checks and index keys. */

import { VarveError } from '../../common/errors.ts';
import { isInterruption } from '../../common/meter.ts';
import { sqlState } from '../../common/sql-state.ts';
import { boolType } from '../../common/types/boolean.ts';
import { int8Type } from '../../common/types/integer.ts';
import { holdsDomain } from '../../common/types/user.ts';
import type { Column, Source, TableDefinition } from '../../level2/definitions.ts';
import { keysTo } from '../../level3/partitions.ts';
import type { Expression } from '../syntax/tree/expression.ts';
import type { Span } from '../syntax/tree/name.ts';
import type { Binder } from './binder.ts';
import { asCondition, tryCoerce, typed } from './coerce.ts';
import { withDomainChecks } from './domain-check.ts';
import { call, constant, type Expr } from './expr.ts';
import { locatedAt, mistake } from './mistake.ts';
import type { Typed } from './names.ts';
import { boundCondition, leavesOf, partitionTree } from './partitions.ts';
import { type Range, Scope } from './scope.ts';
import { bindStored } from './stored.ts';
import { scanOf } from './table-source.ts';
import { bindTriggers } from './trigger.ts';
import type { TableRules } from './write-tree.ts';

/** The cast that storing a value makes. */
export function assignable(binder: Binder, expr: Expr, column: Typed & { name: string }, at?: Span): Expr {
  const attempt = (): Expr | undefined => tryCoerce(binder, expr, column, 'assignment');
  const result = at ? locatedAt(at, attempt) : attempt();
  if (result) return binder.findings.loads ? withDomainChecks(binder, result) : result;
  throw mistake(
    sqlState.datatype_mismatch,
    `column "${column.name}" is of type ${column.type.label} but expression is of type ${expr.type.label}`,
    at,
    {
      hint: 'You will need to rewrite or cast the expression.',
    },
  );
}

/** Binds an expression that is about to be stored, and gives the source to store. */
export function bindForStorage(
  binder: Binder,
  node: Expression,
  clause: string,
  range?: Range,
): { expr: Expr; source(): Source } {
  const named = new Set<number>();
  const ranges = range
    ? [{ ...range, columns: range.columns.filter((each) => !each.hidden).map((each) => ({ ...each, named })) }]
    : [];
  const expr = binder.expression(node, new Scope(binder, { ranges, clause: { name: clause, noSubqueries: true } }));
  if (binder.findings.parameters.length > 0)
    throw mistake(sqlState.undefined_parameter, `there is no parameter $${binder.findings.parameters.length}`, node);
  return {
    expr,
    source: () => ({ text: binder.text.slice(node.start, node.end), uses: binder.names.uses(), slots: [...named] }),
  };
}

function domainDefault(binder: Binder, oid: number): Source | undefined {
  const { catalog } = binder.names;
  if (!catalog.type(oid).base) return undefined;
  const domain = catalog.get(oid, 'domain');
  return domain.default ?? domainDefault(binder, domain.base.oid);
}

export function defaultOf(binder: Binder, column: Column): Expr {
  const field = binder.names.fieldOf(column);
  const sequence = column.identity && column.default?.uses[0];
  if (sequence) {
    const traits = { volatility: 'volatile' } as const;
    return assignable(binder, call('nextval', int8Type, [], binder.library.identity(sequence.id), traits), field);
  }
  const source = column.default ?? domainDefault(binder, column.type.oid);
  if (!source) return assignable(binder, constant(field.type.base ?? field.type, null), field);
  // A literal such as 'orders'::regclass is read as it is cast, and must go by the stored names too.
  return assignable(binder.stored(source), bindStored(binder, source), field);
}

/**
 * A file may hold a rule whose text has lost its meaning. That stops only the writes that set its `inputs`, so that
 * the rows can still be deleted, and changed in their other columns.
 */
function orFailing(bind: () => Expr, inputs: readonly Expr[]): Expr {
  try {
    return bind();
  } catch (error) {
    if (
      !(error instanceof VarveError) ||
      isInterruption(error) ||
      [sqlState.insufficient_privilege, sqlState.statement_too_complex].includes(error.code)
    )
      throw error;
    const fail = (): never => {
      throw new VarveError(error.code, error.message, {
        hint: 'A rule of the table is at fault. "varve verify" names it.',
      });
    };
    return call('fail', boolType, inputs, fail, { strict: false, volatility: 'volatile' });
  }
}

export function rulesOf(binder: Binder, table: TableDefinition): TableRules {
  const { catalog } = binder.names;
  const { scan, range } = scanOf(binder, table);
  const columnAt = (slot: number): Expr[] => range.columns.flatMap((each) => (each.slot === slot ? each.expr : []));
  const rule = (source: Source, typing: (expr: Expr) => Expr): Expr =>
    orFailing(() => typing(bindStored(binder, source, range)), source.slots.flatMap(columnAt));
  const value = (source: Source): Expr => rule(source, (expr) => typed(binder, expr));
  const condition = (source: Source): Expr => rule(source, (expr) => asCondition(binder, expr, 'CHECK'));
  const tree = table.partitionBy && partitionTree(catalog, table, scan);
  const foreignKeys = catalog.dependents(table.id, 'foreignKey');
  const checks = catalog.dependents(table.id, 'check').filter((check) => check.parent === table.id);
  return {
    table,
    slots: scan.slots,
    viewChecks: [],
    generated: table.columns.flatMap((column) =>
      column.generated
        ? {
            slot: column.slot,
            expr: rule(column.generated, (expr) =>
              withDomainChecks(binder, assignable(binder, expr, binder.names.fieldOf(column)), 'validated'),
            ),
          }
        : [],
    ),
    domainCheck(slot): Expr | undefined {
      const [stored] = columnAt(slot);
      if (!stored || !holdsDomain(stored.type)) return undefined;
      return orFailing(() => withDomainChecks(binder, stored, 'validated'), [stored]);
    },
    checks: checks
      .sort((a, b) => (a.name < b.name ? -1 : 1))
      .map((definition) => ({ definition, condition: condition(definition.condition) })),
    indexes: catalog
      .dependents(table.id, 'index')
      .filter((index) => index.table === table.id)
      .map((definition) => ({
        definition,
        expressions: definition.keys.flatMap((key) => (key.expression ? value(key.expression) : [])),
        where: definition.where && condition(definition.where),
      })),
    foreignKeys: foreignKeys.filter((key) => key.parent === table.id),
    // A key of a partitioned table acts on all its partitions, so its copies need not.
    referencedBy: keysTo(catalog, table).filter((key) => !key.inherits),
    bound: table.partitionOf && boundCondition(catalog, scan),
    partitions: tree && { tree, leaves: leavesOf(tree).map((leaf) => rulesOf(binder, leaf)) },
    triggers: (event, set) => bindTriggers(binder, table, event, set),
  };
}
