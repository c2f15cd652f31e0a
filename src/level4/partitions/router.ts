/** Finds, among the bounds of one table's partitions, the one that takes a key, or those that some conditions allow. */

import type { Ordering, SqlType } from '../../common/types/sql-type.ts';
import { SqlArray } from '../../common/values/sql-array.ts';
import type { Value } from '../../common/values/value.ts';
import type { PartitionBound, PartitionScheme, RangeEdge } from '../../level2/definitions.ts';
import type { CatalogReader } from '../../level3/catalog-reader.ts';
import { declaredCollation } from '../../level3/collations.ts';
import { isDefault } from '../../level3/partitions.ts';
import { familyOf, orderingOf } from '../bind/compare.ts';
import type { Constraint } from '../bind/relation.ts';
import { type Hash, hashKey, hashOf } from './hash.ts';

/** What is known of one part of the key. */
export interface KeyFact {
  readonly part: number;
  readonly operator: Constraint['operator'];
  readonly value: Value;
}

const infinities = { min: -1, max: 1 };

const passes = {
  '<': (order: number) => order < 0,
  '<=': (order: number) => order <= 0,
  '>': (order: number) => order > 0,
  '>=': (order: number) => order >= 0,
  '<>': (order: number) => order !== 0,
};

/** Partitions are known by their places among the bounds. */
export class Router {
  readonly #strategy: PartitionScheme['strategy'];
  readonly #bounds: readonly PartitionBound[];
  readonly #orderings: readonly Ordering[];
  readonly #hashes: readonly (Hash | undefined)[];
  readonly #default: number | undefined;
  readonly #listed = new Map<unknown, number>();
  /** In order. */
  readonly #ranges: readonly { place: number; from: readonly RangeEdge[]; to: readonly RangeEdge[] }[];

  constructor({ strategy, keys }: PartitionScheme, bounds: readonly PartitionBound[], catalog: CatalogReader) {
    const families: SqlType[] = keys.map(({ type }) => familyOf(catalog.type(type.oid)));
    this.#strategy = strategy;
    this.#bounds = bounds;
    this.#orderings = families.map((type, i) =>
      orderingOf(
        {
          type,
          collation: declaredCollation(catalog.catalog, keys[i].type) ?? catalog.type(keys[i].type.oid).collation,
        },
        'an ordering',
      ),
    );
    this.#hashes = families.map(hashOf);
    this.#default = bounds.some(isDefault) ? bounds.findIndex(isDefault) : undefined;
    for (const [place, { values = [] }] of bounds.entries())
      for (const value of values) this.#listed.set(this.#listKey(value), place);
    this.#ranges = bounds
      .flatMap(({ from, to }, place) => (from && to ? { place, from, to } : []))
      .sort((a, b) => this.compare(a.from, b.from));
  }

  /** Whatever follows MINVALUE or MAXVALUE does not count. */
  compare(a: readonly RangeEdge[], b: readonly RangeEdge[]): number {
    for (let i = 0; i < Math.min(a.length, b.length); i++) {
      const [{ value: x = null, infinite: left }, { value: y = null, infinite: right }] = [a[i], b[i]];
      if (x === null || y === null) return (left ? infinities[left] : 0) - (right ? infinities[right] : 0);
      const order = this.#orderings[i].compare(x, y);
      if (order !== 0) return order;
    }
    return 0;
  }

  route(key: readonly Value[]): number | undefined {
    if (this.#strategy === 'list') return this.#listed.get(this.#listKey(key[0])) ?? this.#default;
    if (this.#strategy === 'range') return (key.includes(null) ? undefined : this.#inRange(key)) ?? this.#default;
    const hash = hashKey(this.#hashes, key);
    const place = this.#bounds.findIndex(({ modulus = 1, remainder }) => Number(hash % BigInt(modulus)) === remainder);
    return place < 0 ? undefined : place;
  }

  /** A partition that a new one with this bound would share rows with. */
  overlapping(bound: PartitionBound): number | undefined {
    const { values, from, to, modulus, remainder = 0 } = bound;
    if (values)
      return values.map((value) => this.#listed.get(this.#listKey(value))).find((place) => place !== undefined);
    if (from && to)
      return this.#ranges.find((each) => this.compare(each.from, to) < 0 && this.compare(from, each.to) < 0)?.place;
    if (modulus === undefined) return this.#default;
    const place = this.#bounds.findIndex(
      (each) => (remainder - (each.remainder ?? 0)) % Math.min(modulus, each.modulus ?? 1) === 0,
    );
    return place < 0 ? undefined : place;
  }

  /** The partitions that may hold a row of which all the facts are true, in order. */
  select(facts: readonly KeyFact[]): number[] {
    const isFixing = ({ operator }: KeyFact): boolean => operator === '=' || operator === 'null';
    const fixed = this.#orderings.flatMap(
      (_, part) => facts.find((fact) => fact.part === part && isFixing(fact)) ?? [],
    );
    if (fixed.length === this.#orderings.length) return [this.route(fixed.map(({ value }) => value)) ?? []].flat();
    const unlisted = this.#strategy === 'range' ? this.#ranges.map(({ place }) => place) : [...this.#bounds.keys()];
    const all = [...new Set([...unlisted, ...this.#bounds.keys()])];
    return facts.reduce((places, fact) => (fact.part === 0 ? places.filter(this.#allowedBy(fact)) : places), all);
  }

  #listKey(value: Value): unknown {
    return value === null ? null : this.#orderings[0].hashKey(value);
  }

  #inRange(key: readonly Value[]): number | undefined {
    const point = key.map((value) => ({ value }));
    let [low, high] = [0, this.#ranges.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.compare(this.#ranges[middle].to, point) <= 0) low = middle + 1;
      else high = middle;
    }
    const range = this.#ranges.at(low);
    return range && this.compare(range.from, point) <= 0 ? range.place : undefined;
  }

  /** By a fact about the first part of the key. */
  #allowedBy({ operator, value }: KeyFact): (place: number) => boolean {
    const isWhole = this.#orderings.length === 1;
    if (operator === 'any' && isWhole) {
      const places = new Set(value instanceof SqlArray ? value.elements.map((each) => this.route([each])) : []);
      return (place) => places.has(place);
    }
    if (value === null || operator === 'any' || operator === 'null') return () => true;
    return (place) => {
      const { values, from, to } = this.#bounds[place];
      if (values && operator !== '=')
        return values.some((each) => each !== null && passes[operator](this.#orderings[0].compare(each, value)));
      if (!from || !to || operator === '<>') return true;
      const [start, end] = [from, to].map((edge) => this.compare(edge, [{ value }]));
      // A range leaves out its upper edge, but further parts of the key may bring a row below it.
      const reachesUp = isWhole || operator === '>' ? end > 0 : end >= 0;
      const reachesDown = operator === '<' ? start < 0 : start <= 0;
      return (operator.startsWith('<') || reachesUp) && (operator.startsWith('>') || reachesDown);
    };
  }
}
