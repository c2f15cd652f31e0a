/** GROUP BY: its sets of keys, and the rule that above it only keys and aggregates can be seen. */

import { limits } from '../../common/limits.ts';
import { sqlState } from '../../common/sql-state.ts';
import { int4Type } from '../../common/types/integer.ts';
import type { Expression } from '../syntax/tree/expression.ts';
import type { Span } from '../syntax/tree/name.ts';
import type { GroupingItem, Select } from '../syntax/tree/query.ts';
import { outputsOf, variablesOf } from './analysis.ts';
import { groupKey } from './compare.ts';
import type { NamedExpr } from './containers.ts';
import { call, type Expr, newVariable, not, read, rewrite, sameExpr, type Variable } from './expr.ts';
import { mistake } from './mistake.ts';
import { type Computed, type Generated, type GroupKey, projected, type Relation } from './relation.ts';
import type { Lifted, Range, Scope } from './scope.ts';
import { setsBehind, withSets } from './set-call.ts';
import { simplify } from './simplify.ts';

type KeySet = readonly number[];

/** Equal expressions are different keys if they are different outputs, and then one can be NULL without the other. */
interface Key extends GroupKey {
  /** Its place in the select list, or -1. */
  readonly output: number;
}

/** The key that an expression means, unless it is itself one: the leftmost of those that equal it. */
function keyFor<K extends Key>(expr: Expr, keys: readonly K[]): K | undefined {
  return keys.filter((key) => sameExpr(expr, key.expr)).sort((a, b) => a.output - b.output)[0];
}

export class Grouping {
  readonly #node: Select;
  readonly #scope: Scope;
  readonly #input: Relation;
  readonly #outputs: readonly Expr[];
  readonly #keys: readonly (Key & Computed)[];
  readonly #carried = new Set<Variable>();
  readonly #restated = new Map<Expr, Expr>();
  readonly #negations: readonly Computed[];
  readonly #sets: readonly KeySet[];

  /** `bindKey` knows the select list, which a key may refer to by name or number. */
  constructor(
    node: Select,
    scope: Scope,
    input: Relation,
    outputs: readonly NamedExpr[],
    bindKey: (key: Expression) => Expr,
  ) {
    this.#node = node;
    this.#scope = scope;
    this.#input = input;
    this.#outputs = outputs.map(({ expr }) => expr);
    const keys: Key[] = [];
    const keysOf = (item: Expression): KeySet =>
      item.kind === 'row' ? item.fields.flatMap(keysOf) : [this.#add(keys, bindKey(item), item)];
    const setsOf = (item: GroupingItem): KeySet[] => {
      if (item.kind === 'groupingSets') return product([item.items.flatMap(setsOf)], item);
      if (!('items' in item)) return [keysOf(item)];
      const units = item.items.map(keysOf);
      if (item.kind === 'cube')
        return product(
          units.map((unit) => [unit, []]),
          item,
        );
      return [...units.keys(), units.length].map((dropped) => units.slice(0, units.length - dropped).flat());
    };
    const sets = product(node.groupBy.map(setsOf), node).map((set) => [...new Set(set)].sort((a, b) => a - b));
    this.#keys = keys.map((key) => {
      const { expr } = key;
      // A key that is a column keeps its variable, so that subqueries above can still name it.
      const own = expr.kind === 'variable' && outputsOf(input).has(expr.variable) && keyFor(expr, keys) === key;
      return { ...key, variable: own ? expr.variable : newVariable('key', expr) };
    });
    this.#negations = this.#keys.flatMap(({ variable, expr }) =>
      ['compare', 'and', 'or', 'not'].includes(expr.kind) ? { variable, expr: simplify(not(expr)) } : [],
    );
    this.#sets = node.groupDistinct ? [...new Map(sets.map((set) => [set.join(), set])).values()] : sets;
  }

  /** Restates an expression over the groups, or refuses it. */
  above(expr: Expr): Expr {
    const known = this.#restated.get(expr);
    if (known) return known;
    const restated = rewrite(expr, (part) => {
      const key = this.#keys.find(({ output }) => this.#outputs[output] === part) ?? keyFor(part, this.#keys);
      if (key) return { ...read(key.variable), type: part.type, typmod: part.typmod, collation: part.collation };
      // The NOT of a key has been simplified to another condition.
      const negated = this.#negations.find((each) => sameExpr(part, each.expr));
      return negated && not(read(negated.variable));
    });
    for (const variable of variablesOf([restated])) {
      if (outputsOf(this.#input).has(variable) && !this.#keys.some((key) => key.variable === variable))
        this.#carry(variable);
    }
    this.#restated.set(expr, restated);
    return restated;
  }

  /** The set-returning calls that must run before the rows can be grouped. */
  setsInKeys({ sets }: Lifted): Generated[] {
    return setsBehind(
      this.#keys.map(({ expr }) => expr),
      sets,
    );
  }

  /** Call it after the last `above`. */
  relation(lifted: Lifted): Relation {
    for (const arg of lifted.aggregates.flatMap((each) => each.direct)) this.above(arg);
    const input = withSets(this.#input, this.setsInKeys(lifted));
    const variable = newVariable('set', { type: int4Type });
    const plain = this.#sets.length === 1 && lifted.groupings.length === 0;
    const sets = plain ? undefined : { keys: this.#sets, variable };
    const groupings = lifted.groupings.map(({ variable: result, args, at }) => {
      const keys = args.map((arg) => this.#keys.findIndex((key) => sameExpr(arg, key.expr)));
      if (keys.includes(-1))
        throw mistake(
          sqlState.grouping_error,
          'arguments to GROUPING must be grouping expressions of the associated query level',
          at,
        );
      const masks = this.#sets.map((set) => keys.reduce((mask, key) => mask * 2 + Number(!set.includes(key)), 0));
      return {
        variable: result,
        expr: call(`GROUPING ${keys}`, int4Type, [read(variable)], (set: number) => masks[set]),
      };
    });
    return projected(
      { kind: 'aggregate', input, keys: this.#keys, carried: [...this.#carried], calls: lifted.aggregates, sets },
      groupings,
    );
  }

  #add(keys: Key[], expr: Expr, at: Span): number {
    const named = this.#outputs.indexOf(expr);
    const output = named >= 0 ? named : this.#outputs.findIndex((each) => sameExpr(each, expr));
    const known = keys.findIndex((key) => key.output === output && sameExpr(expr, key.expr));
    return known >= 0 ? known : keys.push({ ...groupKey(expr, at), output }) - 1;
  }

  #carry(variable: Variable): void {
    const holds = (range: Range): boolean =>
      variablesOf([...range.columns.map((column) => column.expr), ...(range.id ? [range.id] : [])]).has(variable);
    const range = this.#scope.ranges.findLast(holds);
    if (!range || !this.#groupsByPrimaryKey(range)) {
      const name = range?.name ? `${range.name}.${variable.name}` : variable.name;
      throw mistake(
        sqlState.grouping_error,
        `column "${name}" must appear in the GROUP BY clause or be used in an aggregate function`,
        this.#node,
      );
    }
    this.#carried.add(variable);
  }

  #groupsByPrimaryKey({ table, columns }: Range): boolean {
    const { names } = this.#scope.binder;
    const primary =
      table && names.catalog.dependents(table.id, 'index').find((index) => index.constraint === 'primary');
    if (primary?.deferral !== 'never') return false;
    names.use(primary, { name: '' });
    return primary.keys.every(({ slot }) => {
      const column = columns.find((each) => each.slot === slot);
      return this.#sets.every((set) => set.some((key) => column && sameExpr(this.#keys[key].expr, column.expr)));
    });
  }
}

function product(choices: readonly (readonly KeySet[])[], at: Span): KeySet[] {
  return choices.reduce<KeySet[]>(
    (sets, options) => {
      if (sets.length * options.length > limits.groupingSets) {
        throw mistake(
          sqlState.statement_too_complex,
          `too many grouping sets present (maximum ${limits.groupingSets})`,
          at,
        );
      }
      return sets.flatMap((set) => options.map((option) => [...set, ...option]));
    },
    [[]],
  );
}
