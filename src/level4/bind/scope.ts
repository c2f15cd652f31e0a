/** The names that are visible at one place in a query. A scope is immutable: each clause has its own. */

import { sqlState } from '../../common/sql-state.ts';
import type { SqlType } from '../../common/types/sql-type.ts';
import type { TableDefinition } from '../../level2/definitions.ts';
import type { Origin } from '../prepared.ts';
import type { ColumnReference } from '../syntax/tree/expression.ts';
import type { Span } from '../syntax/tree/name.ts';
import type { NamedWindow } from '../syntax/tree/query.ts';
import { variablesOf } from './analysis.ts';
import type { Binder, OutputColumn } from './binder.ts';
import type { Expr, Variable } from './expr.ts';
import { mistake } from './mistake.ts';
import type { AggregateCall, Generated, Relation, Shared, SortKey, WindowCall } from './relation.ts';

export interface ScopeColumn {
  readonly name: string;
  readonly expr: Expr;
  /** Left out of `*`. */
  readonly hidden?: boolean;
  /** Of a table's or view's column. */
  readonly slot?: number;
  readonly origin?: Origin;
  /** Where to note that slot when the column is named. */
  readonly named?: Set<number>;
  /** Throws unless the column may be read. */
  readonly guard?: () => void;
}

/** An item of FROM. */
export interface Range {
  readonly name: string | undefined;
  readonly columns: readonly ScopeColumn[];
  /** Its columns are reached only as `name.column`, since a join's columns stand for them. */
  readonly qualifiedOnly?: boolean;
  readonly table?: TableDefinition;
  /** Of a table: the variables of its scan. */
  readonly slots?: ReadonlyMap<Variable, number>;
  /** Of a table, a view or a subquery: the relation in which FOR UPDATE OF finds the tables to lock. */
  readonly source?: Relation;
  /** Throws unless FOR UPDATE and its like may name it. */
  readonly guardLock?: () => void;
  /** Something that is NULL only where there is no row, as after an outer join. A table has its row's id. */
  readonly id?: Expr;
  /** In RETURNING: whether the write has locked or removed this row, which is what `xmax` tells. */
  readonly locked?: Expr;
  /** The type of a whole row, where that is more than a record of the columns. */
  readonly rowType?: SqlType;
  /** Of a function that gives plain values: its name alone means that value. */
  readonly scalar?: boolean;
}

export interface WindowUse {
  /** As written, to tell equal calls. */
  readonly text: string;
  readonly partition: readonly SortKey[];
  readonly order: readonly SortKey[];
  readonly call: WindowCall;
}

/** The calls in one SELECT that are computed below its select list. Each stands in its expression as a variable. */
export interface Lifted {
  readonly aggregates: AggregateCall[];
  readonly groupings: { readonly variable: Variable; readonly args: readonly Expr[]; readonly at: Span }[];
  readonly windows: WindowUse[];
  readonly sets: Generated[];
  readonly namedWindows: readonly NamedWindow[];
}

export function nothingLifted(namedWindows: readonly NamedWindow[] = []): Lifted {
  return { aggregates: [], groupings: [], windows: [], sets: [], namedWindows };
}

export interface Clause {
  /** As messages name it. */
  readonly name: string;
  readonly aggregates?: boolean;
  readonly windows?: boolean;
  readonly sets?: boolean;
  readonly noSubqueries?: boolean;
}

/** Looks up a member of WITH, binding it first if need be. */
export type Member = (at: Span) => { shared: Shared; columns: readonly OutputColumn[] };

interface Parts {
  readonly parent?: Scope;
  readonly ranges?: readonly Range[];
  readonly members?: ReadonlyMap<string, Member>;
  readonly lifted?: Lifted;
  readonly clause?: Clause;
}

export function mention(column: ScopeColumn): Expr {
  column.guard?.();
  if (column.slot !== undefined) column.named?.add(column.slot);
  return column.expr;
}

export class Scope {
  readonly binder: Binder;
  readonly parent: Scope | undefined;
  readonly ranges: readonly Range[];
  readonly members: ReadonlyMap<string, Member> | undefined;
  readonly lifted: Lifted | undefined;
  readonly clause: Clause;

  constructor(binder: Binder, parts: Parts = {}) {
    this.binder = binder;
    this.parent = parts.parent;
    this.ranges = parts.ranges ?? [];
    this.members = parts.members;
    this.lifted = parts.lifted;
    this.clause = parts.clause ?? { name: 'this context' };
  }

  inner(parts: Parts = {}): Scope {
    return new Scope(this.binder, { ...parts, parent: this });
  }

  in(clause: Clause): Scope {
    return new Scope(this.binder, { ...this, clause });
  }

  /** This scope, then those around it. */
  *outward(): Generator<Scope> {
    for (let scope: Scope | undefined = this; scope; scope = scope.parent) yield scope;
  }

  /** What this scope's own ranges give. */
  variables(): Set<Variable> {
    return variablesOf(
      this.ranges.flatMap(({ columns, id }) => [...columns.map(({ expr }) => expr), ...(id ? [id] : [])]),
    );
  }

  member(name: string): Member | undefined {
    return this.members?.get(name) ?? this.parent?.member(name);
  }

  range(name: string, at: Span & { readonly qualifiers?: readonly string[] }): Range | undefined {
    const schema = at.qualifiers?.at(-2);
    const inSchema = ({ table }: Range): boolean =>
      schema === undefined || !table || this.binder.names.isIn(table, schema);
    const found = this.ranges.filter((range) => range.name === name && inSchema(range));
    if (found.length > 1) throw mistake(sqlState.ambiguous_alias, `table reference "${name}" is ambiguous`, at);
    return found[0] ?? this.parent?.range(name, at);
  }

  /** Looks in this scope alone. */
  ownColumn(name: string, at: Span): ScopeColumn | undefined {
    const open = this.ranges.filter((range) => !range.qualifiedOnly);
    return columnAmong(open, name, at);
  }

  column(reference: ColumnReference): ScopeColumn | undefined {
    const qualifier = reference.qualifiers.at(-1);
    if (qualifier === undefined) return this.ownColumn(reference.name, reference) ?? this.parent?.column(reference);
    const range = this.range(qualifier, reference);
    return range && columnAmong([range], reference.name, reference);
  }
}

export function columnAmong(ranges: readonly Range[], name: string, at: Span): ScopeColumn | undefined {
  let found: ScopeColumn | undefined;
  for (const range of ranges) {
    for (const column of range.columns) {
      if (column.name !== name) continue;
      if (found && column.hidden && !found.hidden) continue;
      if (found && found.hidden === column.hidden)
        throw mistake(sqlState.ambiguous_column, `column reference "${name}" is ambiguous`, at);
      found = column;
    }
  }
  return found;
}
