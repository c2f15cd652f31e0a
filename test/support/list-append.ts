/**
 * Checks a recorded history of transactions on lists for strict serializability, in the manner of Kingsbury and
 * Alvaro's Elle. Every appended value is unique and every read returns a whole list, so the final lists give the
 * order of all versions, and the multiversion serialization graph needs no search. The time taken is linear in the
 * size of the record, but for one sort.
 */
import { sortGraph } from '../../src/schedule/graph.ts';

export type Key = string | number;

export type Operation =
  | { readonly kind: 'append'; readonly key: Key; readonly value: number }
  | { readonly kind: 'read'; readonly key: Key; readonly values: readonly number[] };

export interface RecordedTransaction {
  /** On any one clock, such as a counter: before the transaction began, and after its outcome was reported. */
  readonly begin: number;
  readonly end: number;
  /** An unknown transaction may have taken effect, at any time after it began. */
  readonly outcome: 'ok' | 'failed' | 'unknown';
  readonly operations: readonly Operation[];
}

export interface ListAppendHistory {
  /** A transaction is known by its index here. The values appended to one key must all differ. */
  readonly transactions: readonly RecordedTransaction[];
  /** The lists after everything has ended. An absent list is empty. */
  readonly final: ReadonlyMap<Key, readonly number[]>;
}

export interface Anomaly {
  readonly kind:
    | 'lost' // committed or read, yet not in the final list
    | 'duplicated'
    | 'aborted' // appended by a failed transaction, yet read or in the final list
    | 'intermediate' // a read saw only some of a transaction's appends to a list
    | 'invented' // never appended
    | 'reordered' // against the final list, or against the order of one transaction's appends
    | 'internal'; // a read misses its own transaction's earlier append, or sees a later one
  readonly key: Key;
  readonly value: number;
  /** The transaction that made the read; undefined if the fault is in the final list. */
  readonly reader?: number;
}

export interface Dependency {
  readonly from: number;
  readonly to: number;
  readonly kind: 'write-write' | 'write-read' | 'read-write' | 'real-time';
  readonly key?: Key;
}

export type ListAppendVerdict =
  | { readonly kind: 'order'; readonly order: readonly number[] }
  | { readonly kind: 'cycle'; readonly cycle: readonly Dependency[] }
  | { readonly kind: 'anomalies'; readonly anomalies: readonly Anomaly[] };

interface Append {
  readonly writer: number;
  readonly failed: boolean;
  /** The value that the same transaction appended to this list before. */
  readonly previous: number | undefined;
  isLast: boolean;
}

interface List {
  readonly key: Key;
  readonly final: readonly number[];
  readonly appends: Map<number, Append>;
}

/** A read, less the appends of its own transaction. */
interface Read {
  readonly reader: number;
  readonly list: List;
  readonly values: readonly number[];
}

/** Reads by transactions that did not commit must be free of anomalies too, but have no place in the order. */
export function checkListAppend(history: ListAppendHistory): ListAppendVerdict {
  const { transactions } = history;
  const lists = indexLists(history);
  const committed = committedTransactions(transactions, lists);
  const { reads, anomalies: internal } = externalReads(transactions, lists);
  const anomalies = [
    ...[...lists.values()].flatMap((list) => finalAnomalies(list, committed)),
    ...internal,
    ...reads.flatMap(readAnomalies),
  ];
  if (anomalies.length > 0) return { kind: 'anomalies', anomalies };

  const time = realTime(transactions, committed);
  const dependencies = [
    ...[...lists.values()].flatMap(writeDependencies),
    ...reads.filter(({ reader }) => committed.has(reader)).flatMap(readDependencies),
    ...time.edges,
  ].filter(({ from, to }) => from !== to);
  const sorted = sortGraph([...committed, ...time.instants], dependencies);
  return sorted.kind === 'order'
    ? { kind: 'order', order: sorted.order.filter((node) => !isInstant(node)) }
    : { kind: 'cycle', cycle: withoutInstants(sorted.cycle) };
}

function indexLists({ transactions, final }: ListAppendHistory): Map<Key, List> {
  const keys = new Set([
    ...final.keys(),
    ...transactions.flatMap(({ operations }) => operations.map(({ key }) => key)),
  ]);
  const lists = new Map([...keys].map((key) => [key, { key, final: final.get(key) ?? [], appends: new Map() }]));
  for (const [writer, { begin, end, outcome, operations }] of transactions.entries()) {
    if (outcome === 'ok' && !(begin <= end)) throw new Error(`transaction ${writer} ends before it begins`);
    const latest = new Map<Key, number>();
    for (const { kind, key, value } of operations) {
      if (kind !== 'append') continue;
      const { appends } = lists.get(key);
      if (appends.has(value)) throw new Error(`the value ${value} is appended to ${key} more than once`);
      const previous = latest.get(key);
      if (previous !== undefined) appends.get(previous).isLast = false;
      appends.set(value, { writer, failed: outcome === 'failed', previous, isLast: true });
      latest.set(key, value);
    }
  }
  return lists;
}

/** Those that were acknowledged, and those of unknown outcome that left any trace. */
function committedTransactions(transactions: readonly RecordedTransaction[], lists: Map<Key, List>): Set<number> {
  const committed = new Set(transactions.flatMap(({ outcome }, id) => (outcome === 'ok' ? [id] : [])));
  for (const { final, appends } of lists.values()) {
    for (const value of final) {
      const append = appends.get(value);
      if (append && !append.failed) committed.add(append.writer);
    }
  }
  return committed;
}

function externalReads(
  transactions: readonly RecordedTransaction[],
  lists: Map<Key, List>,
): { reads: Read[]; anomalies: Anomaly[] } {
  const reads: Read[] = [];
  const anomalies: Anomaly[] = [];
  for (const [reader, { operations }] of transactions.entries()) {
    const appended = new Map<Key, number[]>(operations.map(({ key }) => [key, []]));
    for (const operation of operations) {
      const { key } = operation;
      const own = appended.get(key);
      if (operation.kind === 'append') {
        own.push(operation.value);
        continue;
      }
      const length = operation.values.length - own.length;
      const missed = own.find((value, index) => operation.values[length + index] !== value);
      if (missed === undefined) reads.push({ reader, list: lists.get(key), values: operation.values.slice(0, length) });
      else anomalies.push({ kind: 'internal', key, value: missed, reader });
    }
  }
  return { reads, anomalies };
}

function finalAnomalies({ key, final, appends }: List, committed: Set<number>): Anomaly[] {
  const anomalies: Anomaly[] = [];
  const present = new Set(final);
  const seen = new Set<number>();
  for (const value of final) {
    const append = appends.get(value);
    if (append === undefined) anomalies.push({ kind: 'invented', key, value });
    else if (append.failed) anomalies.push({ kind: 'aborted', key, value });
    else if (seen.has(value)) anomalies.push({ kind: 'duplicated', key, value });
    else if (present.has(append.previous) && !seen.has(append.previous))
      anomalies.push({ kind: 'reordered', key, value });
    seen.add(value);
  }
  for (const [value, { writer }] of appends) {
    if (committed.has(writer) && !present.has(value)) anomalies.push({ kind: 'lost', key, value });
  }
  return anomalies;
}

/** A sound read is a prefix of the final list that ends where another transaction's appends end. */
function readAnomalies({ reader, list: { key, final, appends }, values }: Read): Anomaly[] {
  const stray = values.findIndex((value, index) => value !== final[index]);
  const value = values.at(stray);
  if (value === undefined) return [];
  const append = appends.get(value);
  const anomaly = (kind: Anomaly['kind']): Anomaly[] => [{ kind, key, value, reader }];
  if (append === undefined) return anomaly('invented');
  if (append.writer === reader) return anomaly('internal');
  if (append.failed) return anomaly('aborted');
  if (stray < 0) return append.isLast ? [] : anomaly('intermediate');
  if (values.indexOf(value) < stray) return anomaly('duplicated');
  return anomaly(final.includes(value) ? 'reordered' : 'lost');
}

function writerAt({ final, appends }: List, index: number): number | undefined {
  return appends.get(final[index])?.writer;
}

function writeDependencies(list: List): Dependency[] {
  return list.final.slice(1).map((_, index) => ({
    from: writerAt(list, index),
    to: writerAt(list, index + 1),
    kind: 'write-write',
    key: list.key,
  }));
}

/** Edges to the other writers of the list follow from these two and the chain of writes. */
function readDependencies({ reader, list, values }: Read): Dependency[] {
  const edges: Dependency[] = [
    { from: writerAt(list, values.length - 1), to: reader, kind: 'write-read', key: list.key },
    { from: reader, to: writerAt(list, values.length), kind: 'read-write', key: list.key },
  ];
  return edges.filter(({ from, to }) => from !== undefined && to !== undefined);
}

function isInstant(node: number): boolean {
  return node < 0;
}

/**
 * An edge for each pair of transactions that did not overlap would be quadratic. Instead each acknowledgement is a
 * node in a chain of instants, and a transaction follows the last instant before it began.
 */
function realTime(
  transactions: readonly RecordedTransaction[],
  committed: Set<number>,
): { instants: number[]; edges: Dependency[] } {
  const begins = [...committed].map((id) => ({ id, time: transactions[id].begin, isEnd: false }));
  const ends = [...committed]
    .filter((id) => transactions[id].outcome === 'ok')
    .map((id) => ({ id, time: transactions[id].end, isEnd: true }));
  const instants: number[] = [];
  const edges: Dependency[] = [];
  // The sort is stable, so an end and a begin at the same time count as overlapping.
  for (const { id, isEnd } of [...begins, ...ends].sort((a, b) => a.time - b.time)) {
    const node = isEnd ? ~id : id;
    if (instants.length > 0) edges.push({ from: instants.at(-1), to: node, kind: 'real-time' });
    if (isEnd) {
      edges.push({ from: id, to: node, kind: 'real-time' });
      instants.push(node);
    }
  }
  return { instants, edges };
}

/** Joins each run through the chain of instants into one edge between transactions. */
function withoutInstants(cycle: readonly Dependency[]): Dependency[] {
  const edges = cycle.filter(({ from }) => !isInstant(from));
  return edges.map((edge, index) => ({ ...edge, to: edges[(index + 1) % edges.length].from }));
}
