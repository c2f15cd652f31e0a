/**
 * Orders the members of a region, greedily: from a first member, it keeps adding the connected one that is cheapest.
 * A small region is tried from every first member, a large one from its smallest.
 */

import { int8Type } from '../../common/types/integer.ts';
import { isVolatile, isVolatileRelation, outerVariablesOf, outputsOf, variablesOf } from '../bind/analysis.ts';
import { constant, type Expr, type Variable } from '../bind/expr.ts';
import { isProbeable, loopJoin, storedJoin } from './join-method.ts';
import {
  everything,
  isHint,
  type Planned,
  type Planner,
  partition,
  type Request,
  sortCost,
  withFilter,
} from './planner.ts';
import type { Member, Region } from './region.ts';

const mostMembersTriedFirst = 6;

/** Sets of members are bit masks. */
interface Candidate extends Member {
  readonly bit: bigint;
  /** The members that must come before it. */
  readonly after: bigint;
  readonly lateral: boolean;
  /** The conditions on it alone, which `alone` meets. */
  readonly local: readonly Expr[];
  readonly alone: Planned;
}

interface Link {
  readonly condition: Expr;
  readonly members: bigint;
}

function cheapest<T>(options: readonly T[], price: (option: T) => number): T {
  return options.reduce((best, option) => (price(option) < price(best) ? option : best));
}

class JoinOrder {
  readonly #planner: Planner;
  readonly #request: Request;
  readonly #candidates: readonly Candidate[];
  readonly #links: readonly Link[];

  constructor({ members, conditions }: Region, request: Request, planner: Planner) {
    this.#planner = planner;
    this.#request = request;
    const bits = members.map((_, i) => 1n << BigInt(i));
    const owners = new Map(
      members.flatMap(({ relation }, i) => [...outputsOf(relation)].map((variable) => [variable, bits[i]] as const)),
    );
    const maskOf = (variables: Iterable<Variable>): bigint =>
      [...variables].reduce((mask, variable) => mask | (owners.get(variable) ?? 0n), 0n);
    // A condition on no member goes to the first, which is never the far side of an outer join.
    const links = conditions.map((condition) => ({ condition, members: maskOf(variablesOf([condition])) || bits[0] }));
    const isLocal = (link: Link): boolean => members[bits.indexOf(link.members)]?.type === 'inner';
    this.#links = links.filter((link) => !isLocal(link) && !isHint(link.condition));
    this.#candidates = members.map((member, i) => {
      const bit = bits[i];
      const [pushed, on] = partition(
        member.on,
        (each) => (maskOf(variablesOf([each])) & ~bit) === 0n && !isVolatile(each),
      );
      const local = [
        ...pushed,
        ...links.filter((link) => link.members === bit && isLocal(link)).map((link) => link.condition),
      ];
      const lateral = maskOf(outerVariablesOf(member.relation));
      const alone = planner.plan(member.relation, { ...everything, conditions: local });
      return {
        ...member,
        on,
        bit,
        after: (lateral | maskOf(variablesOf(on))) & ~bit,
        lateral: lateral !== 0n,
        local,
        alone,
      };
    });
  }

  best(): Planned {
    const firsts = this.#candidates.filter(({ type, after }) => type === 'inner' && after === 0n);
    const tried =
      this.#candidates.length <= mostMembersTriedFirst ? firsts : [cheapest(firsts, ({ alone }) => alone.rows)];
    return cheapest(
      tried.map((first) => this.#from(first)),
      ({ cost, rows, ordered }) => cost + (ordered ? 0 : sortCost(rows)),
    );
  }

  #start({ relation, local, alone }: Candidate): Planned {
    const { order, wanted } = this.#request;
    const own = [...variablesOf(order.map((key) => key.expr))].every((variable) => outputsOf(relation).has(variable));
    const sorts = order.length > 0 && own && isProbeable(relation);
    const first = sorts
      ? this.#planner.plan(relation, { conditions: local, order, wanted })
      : { ...alone, ordered: order.length === 0 };
    // Under a LIMIT only a part of it is read, which makes an index on the next member worth more than a hash table.
    const share = first.ordered ? Math.min(1, wanted / first.rows) : 1;
    return { ...first, rows: Math.max(1, first.rows * share), cost: first.cost * share };
  }

  #from(first: Candidate): Planned {
    let planned = this.#start(first);
    let joined = first.bit;
    let rest = this.#candidates.filter((candidate) => candidate !== first);
    while (rest.length > 0) {
      const ready = rest
        .filter(({ after }) => (after & ~joined) === 0n)
        .map((next) => {
          const links = this.#links.filter(
            ({ members }) => (members & next.bit) !== 0n && (members & ~(joined | next.bit)) === 0n,
          );
          return { next, conditions: links.map((link) => link.condition) };
        });
      const connected = ready.filter(({ next, conditions }) => conditions.length > 0 || next.after !== 0n);
      const steps = (connected.length > 0 ? connected : ready).map(({ next, conditions }) => ({
        next,
        result: this.#add(planned, next, conditions),
      }));
      const step = cheapest(steps, ({ result }) => result.cost + result.rows * rest.length);
      planned = step.result;
      joined |= step.next.bit;
      rest = rest.filter((candidate) => candidate !== step.next);
    }
    return planned;
  }

  #add(left: Planned, next: Candidate, where: readonly Expr[]): Planned {
    const { type, relation, alone } = next;
    const on = type === 'inner' ? where : next.on;
    const options = [(next.lateral ? loopJoin : storedJoin)(type, left, alone, on)];
    if (!next.lateral && on.length > 0) {
      const { order, wanted } = this.#request;
      if (isProbeable(relation) && !isVolatileRelation(relation) && !on.some(isVolatile)) {
        const probe = this.#planner.plan(relation, { ...everything, conditions: [...next.local, ...on] });
        if (probe.cost < alone.cost) options.push(loopJoin(type, left, probe, []));
      }
      const streams = left.ordered && (order.length > 0 || wanted < Infinity);
      if (type === 'inner' && !streams) options.push({ ...storedJoin(type, alone, left, on), ordered: left.ordered });
    }
    const rows = Math.min(...options.map((option) => option.rows));
    return withFilter({ ...cheapest(options, (option) => option.cost), rows }, type === 'inner' ? [] : where);
  }
}

export function planRegion(region: Region, request: Request, planner: Planner): Planned {
  // A volatile condition is tested once for each row of the whole, as written.
  const [volatile, conditions] = partition(region.conditions, isVolatile);
  // One that is never true spares the reading of anything.
  const never = conditions.some((each) => each.kind === 'constant' && each.value !== true);
  const [only, second] = region.members;
  const planned = second
    ? new JoinOrder({ ...region, conditions }, request, planner).best()
    : planner.plan(only.relation, { ...request, conditions });
  if (never)
    return {
      ...planned,
      relation: { kind: 'limit', input: planned.relation, count: constant(int8Type, 0) },
      rows: 1,
      cost: 0,
    };
  return withFilter(planned, volatile);
}
