/** Chooses the way through a table. There are no stored statistics: the trees count, and so can be asked. */
import { BrokenKey } from '../../level3/index-key.ts';
import { InvertedKey } from '../../level3/inverted/inverted-key.ts';
import type { Key, Tree } from '../../level3/key.ts';
import type { Index } from '../../level3/table.ts';
import { isRepeatable } from '../bind/analysis.ts';
import type { IndexPath, Scan } from '../bind/relation.ts';
import { matchCtid } from './ctid-match.ts';
import { covers, type IndexMatch, matchIndex } from './index-match.ts';
import { matchInverted } from './inverted-match.ts';
import {
  isHint,
  type Planned,
  type Planner,
  partition,
  type Request,
  selectivity,
  sortCost,
  unhinted,
  withFilter,
} from './planner.ts';

/** A small table may grow while its plan is cached, and an index narrows what a transaction has read. */
const leastAssumedRows = 30;
const seekCost = 3;
const assumedListLength = 10;
/** The share of the rows that a search of an inverted index is taken to find. If it finds most, it reads the table. */
const searchedShare = 0.01;

/** Whether the path finds at most one row. Keys that one version of ICU told apart may be equal in another. */
export function isPointLookup({ definition }: Index, path: Pick<IndexPath, 'equal'>): boolean {
  return (
    definition?.unique === true &&
    definition.deferral === 'never' &&
    !definition.nondeterministic &&
    path.equal.length === definition.keys.length &&
    path.equal.every(({ match }) => match === 'value')
  );
}

/** How many rows share a value of the key's first parts, by looking at a few. */
function rowsPerValue(key: Key, tree: Tree, parts: number): number {
  const counts = [0.2, 0.5, 0.8].map((share) => key.sharers(tree, parts, share));
  return counts.sort((a, b) => a - b)[1];
}

function rowsTraversed(
  match: IndexMatch,
  { key }: Index,
  tree: Tree,
  assumed: number,
): { probes: number; rows: number } {
  const probes = match.equal.some((each) => each.match === 'any') ? assumedListLength : 1;
  const parts = match.equal.length;
  const whole = key.holds ? Math.max(tree.size, leastAssumedRows / 2) : assumed;
  // Of two that look alike, the one that fixes more parts wins.
  const each = parts === 0 ? whole : rowsPerValue(key, tree, parts) * (1 + 1 / (parts + 1));
  const share =
    match.least && match.greatest && !match.greatest.optional ? 0.02 : match.least || match.greatest ? 0.3 : 1;
  return { probes, rows: Math.min(whole / (parts > 0 ? 2 : 1), probes * each) * share };
}

export function planScan(scan: Scan, request: Request, { tables }: Planner): Planned {
  const table = tables.of(scan);
  const whole: IndexMatch = { equal: [], met: [], backward: false, ordered: request.order.length === 0 };
  const known = request.conditions.map(unhinted);
  const candidates = table.shape.indexes.flatMap((index, i) => {
    if (index.key instanceof BrokenKey || index.key instanceof InvertedKey) return [];
    const match = index.definition ? matchIndex(index.definition, scan, known, request.order) : whole;
    const useful =
      match &&
      (i === 0 ||
        match.equal.length > 0 ||
        match.least ||
        match.greatest ||
        index.key.holds ||
        (match.ordered && request.order.length > 0));
    return useful ? { index, i, match } : [];
  });
  const [main] = table.shape.indexes;
  const byCtid = matchCtid(main, scan, known);
  if (byCtid) candidates.push({ index: main, i: 0, match: { ...byCtid, ordered: whole.ordered } });
  const planned = ({ met, ...path }: IndexMatch, index: number, rows: number, cost: number): Planned => {
    const [filters, above] = partition(
      request.conditions.filter((condition) => !met.includes(condition) && !isHint(condition)),
      isRepeatable,
    );
    const relation: Scan = {
      ...scan,
      path: { ...path, index, ordered: path.ordered && request.order.length > 0 },
      filters,
    };
    return withFilter({ relation, rows: Math.max(1, rows * selectivity(filters)), cost, ordered: path.ordered }, above);
  };
  const point = candidates.find(({ index, match }) => isPointLookup(index, match));
  if (point) return planned({ ...point.match, ordered: true }, point.i, 1, seekCost);

  const assumed = Math.max(tables.size(scan), leastAssumedRows);
  const options = candidates.map(({ index, i, match }) => {
    const { probes, rows } = rowsTraversed(match, index, table.trees[i], assumed);
    return planned(match, i, rows, probes * seekCost + rows * (i === 0 ? 1 : 1.2));
  });
  for (const [i, { definition, key }] of table.shape.indexes.entries()) {
    if (!(key instanceof InvertedKey && definition && covers(definition, scan, known))) continue;
    const conditions = matchInverted(definition, key, scan, known);
    if (conditions.length === 0) continue;
    const { ordered, backward } = (main.definition && matchIndex(main.definition, scan, [], request.order)) ?? whole;
    const rows = 2 + (assumed * searchedShare) / conditions.length;
    const match = { ...whole, ordered: ordered && !backward, search: { index: i, conditions } };
    options.push(planned(match, 0, rows, seekCost + 2 * rows));
  }
  const fewest = Math.min(...options.map((option) => option.rows));
  const price = ({ cost, ordered }: Planned): number =>
    ordered ? cost * Math.min(1, request.wanted / fewest) : cost + sortCost(fewest);
  return { ...options.reduce((best, option) => (price(option) < price(best) ? option : best)), rows: fewest };
}
