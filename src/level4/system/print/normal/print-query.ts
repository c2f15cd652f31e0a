/** Prints the typed tree of a query, line for line as PostgreSQL does. */
import { quoteIdentifier } from '../../../syntax/quote.ts';
import { nameRanges, ownName } from './naming.ts';
import { halfStep, type Printer, step } from './page.ts';
import { columnName, printKey, printListed, printOrder, printTerm, printWindow } from './print-term.ts';
import {
  entriesIn,
  type GroupTree,
  type QueryTree,
  type RangeColumn,
  type RangeEntry,
  type RangeSource,
  type SelectBody,
  type SetBody,
  type Term,
} from './tree.ts';

interface Heading {
  /** What to call the outputs, if not by their own names. */
  readonly names?: readonly string[];
  /** Whether anything can refer to them, so that even `?column?` must be given. */
  readonly visible: boolean;
}

function startClause({ page }: Printer, words: string, extra: number): void {
  page.newLine(page.indent - step, extra);
  page.write(words);
}

/** Writes one item of a list, on a new line if it would not fit or if `breaks`. */
function fill(p: Printer, text: string, first: boolean, breaks = false): void {
  const { page, width = 0 } = p;
  if (width >= 0 && text.startsWith('\n')) page.trim();
  else if (width >= 0 && !first && (breaks || page.column + text.length > width)) startClause(p, '', halfStep);
  page.write(text);
}

function printOutputs(p: Printer, { outputs }: SelectBody, { names, visible }: Heading): void {
  const { page } = p;
  let wasLong = false;
  for (const [i, { name: own, term }] of outputs.entries()) {
    const name = names?.[i] ?? own;
    const implied = term.kind === 'column' ? columnName(p, term) : visible ? undefined : '?column?';
    const text = page.aside(() => printListed(p, term)) + (name === implied ? '' : ` AS ${quoteIdentifier(name)}`);
    page.write(i === 0 ? ' ' : ', ');
    fill(p, text, i === 0, wasLong);
    wasLong = text.includes('\n', 1);
  }
}

function nameOf({ names }: Printer, named: RangeEntry | RangeColumn): string {
  return quoteIdentifier(names.get(named) ?? '');
}

function printAlias(p: Printer, entry: RangeEntry): void {
  const { source, alias, columns } = entry;
  const renames = columns.some((column) => p.names.get(column) !== ownName(column, p.names) && !column.merges);
  const hasAliases = columns.some((column) => column.alias !== undefined && column.alias !== column.name);
  const keepsNames = source.kind === 'relation' && source.qualified !== undefined;
  const lists =
    source.kind === 'function' || renames || hasAliases || (!keepsNames && columns.some((each) => each.alias));
  const isPlain = source.kind === 'relation' && alias === undefined && p.names.get(entry) === entry.name;
  if (lists || !isPlain) p.page.write(` ${nameOf(p, entry)}`);
  const types = source.kind === 'function' ? source.types : undefined;
  const list = columns.map((column, i) => nameOf(p, column) + (types?.[i] ? ` ${types[i]}` : ''));
  if (lists && list.length > 0) p.page.write(`(${list.join(', ')})`);
}

function printJoin(p: Printer, join: RangeSource & { kind: 'join' }): void {
  const { page, pretty } = p;
  const { type, left, right, on, using, usingAlias } = join;
  const isCross = !on && using.length === 0;
  printEntry(p, left);
  startClause(p, type === 'inner' ? ` ${isCross ? 'CROSS ' : ''}JOIN ` : ` ${type.toUpperCase()} JOIN `, halfStep);
  page.enclose(pretty && right.source.kind === 'join' && right.alias === undefined, () => printEntry(p, right));
  if (using.length > 0) {
    page.write(` USING (${using.map((column) => nameOf(p, column)).join(', ')})`);
    if (usingAlias !== undefined) page.write(` AS ${quoteIdentifier(usingAlias)}`);
  } else if (on) {
    page.write(' ON ');
    page.enclose(!pretty, () => printTerm(p, on, false));
  } else if (type !== 'inner') page.write(' ON TRUE');
}

function printValues(p: Printer, rows: readonly (readonly Term[])[]): void {
  const { page } = p;
  page.write('VALUES ');
  page.list(rows, (row) => page.enclose(true, () => page.list(row, (term) => printListed(p, term, false), ',')));
}

function printEntry(p: Printer, entry: RangeEntry): void {
  const { page } = p;
  const { source, alias } = entry;
  if ('lateral' in source && source.lateral) page.write('LATERAL ');
  if (source.kind === 'relation')
    page.write(source.qualified && p.members.has(entry.name) ? source.qualified : source.text);
  else if (source.kind === 'query') page.enclose(true, () => printQuery(p, source.query, { visible: true }));
  else if (source.kind === 'values') page.enclose(true, () => printValues(p, source.rows));
  else if (source.kind === 'join') page.enclose(!p.pretty || alias !== undefined, () => printJoin(p, source));
  else {
    printTerm(p, source.call, true);
    if (source.ordinality) page.write(' WITH ORDINALITY');
  }
  if (source.kind !== 'join' || alias !== undefined) printAlias(p, entry);
}

function printGroup(p: Printer, group: GroupTree, inSets: boolean): void {
  const { page } = p;
  if (group.kind === 'keys') {
    page.enclose(inSets || group.keys.length !== 1, () => page.list(group.keys, (key) => printKey(p, key)));
    return;
  }
  page.write(group.kind === 'groupingSets' ? 'GROUPING SETS ' : group.kind.toUpperCase());
  page.enclose(true, () => page.list(group.items, (item) => printGroup(p, item, group.kind === 'groupingSets')));
}

function printSelect(p: Printer, body: SelectBody, heading: Heading): void {
  const { page } = p;
  const { distinctOn, outputs, from, where, groupBy = [], having, windows = [] } = body;
  page.indent += step;
  page.write(' ');
  const source = from[0]?.source;
  if (source?.kind === 'values' && outputs.every(({ name }, i) => name === (heading.names?.[i] ?? name))) {
    printValues(p, source.rows);
    return;
  }
  page.write(`SELECT${body.distinct ? ' DISTINCT' : ''}${distinctOn ? ' ON ' : ''}`);
  if (distinctOn) page.enclose(true, () => page.list(distinctOn, (key) => printKey(p, key)));
  printOutputs(p, body, heading);
  if (from.length > 0) startClause(p, ' FROM ', 2);
  page.list(from, (entry, i) => {
    const print = (): void => printEntry(p, entry);
    if (i === 0) print();
    else fill(p, page.aside(print), false);
  });
  if (where) {
    startClause(p, ' WHERE ', 1);
    printTerm(p, where, false);
  }
  if (groupBy.length > 0) startClause(p, ` GROUP BY ${body.groupDistinct ? 'DISTINCT ' : ''}`, 1);
  page.list(groupBy, (group) => printGroup({ ...p, outputs: undefined }, group, false));
  if (having) {
    startClause(p, ' HAVING ', 0);
    printTerm(p, having, false);
  }
  if (windows.length > 0) startClause(p, ' WINDOW ', 1);
  page.list(windows, ({ name, window }) => {
    page.write(`${quoteIdentifier(name)} AS `);
    printWindow(p, window);
  });
}

function hasClauses({ members, orderBy, limit, offset, locks }: QueryTree): boolean {
  return members.length + orderBy.length + locks.length > 0 || limit !== undefined || offset !== undefined;
}

function printSet(p: Printer, { operator, all, left, right }: SetBody, heading: Heading): void {
  const { page } = p;
  const nested = (side: QueryTree): SetBody | undefined =>
    side.body.kind === 'set' && !hasClauses(side) ? side.body : undefined;
  const printSide = (side: QueryTree, encloses: boolean, own: Heading): void => {
    const set = nested(side);
    if (encloses) {
      page.write('(');
      page.indent += step;
    }
    if (encloses || side === right) page.newLine(page.indent);
    if (set) printSet(p, set, own);
    else page.enclose(hasClauses(side), () => printQuery(p, side, own));
    if (encloses) page.indent -= step;
    if (encloses || side === left) page.newLine(page.indent);
    if (encloses) page.write(side === left ? ') ' : ')');
  };
  const first = nested(left);
  printSide(left, first !== undefined && (first.operator !== operator || first.all !== all), heading);
  page.write(`${operator.toUpperCase()} ${all ? 'ALL ' : ''}`);
  printSide(right, nested(right) !== undefined, { ...heading, visible: false });
}

function printWith(p: Printer, { recursive, members }: QueryTree): void {
  const { page } = p;
  page.indent += step;
  page.write(recursive ? ' WITH RECURSIVE ' : ' WITH ');
  page.list(members, ({ name, columns, materialized, query }) => {
    page.write(quoteIdentifier(name) + (columns.length > 0 ? `(${columns.map(quoteIdentifier).join(', ')})` : ''));
    page.write(` AS ${materialized === undefined ? '' : `${materialized ? '' : 'NOT '}MATERIALIZED `}(`);
    page.newLine(page.indent);
    printQuery(p, query, { visible: true });
    page.newLine(page.indent);
    page.write(')');
  });
  page.indent -= step;
  page.newLine(page.indent);
}

function printLimits(p: Printer, { offset, limit, withTies, locks }: QueryTree): void {
  const { page } = p;
  if (offset) {
    startClause(p, ' OFFSET ', 0);
    printTerm(p, offset, false);
  }
  if (limit) startClause(p, withTies ? ' FETCH FIRST ' : ' LIMIT ', 0);
  if (limit?.kind === 'literal' && limit.text === null && !withTies) page.write('ALL');
  else if (limit) page.enclose(withTies === true, () => printTerm(p, limit, false));
  if (withTies) page.write(' ROWS WITH TIES');
  for (const { strength, range, wait } of locks) {
    startClause(p, ` FOR ${strength.toUpperCase()} OF ${nameOf(p, range)}${wait ? ` ${wait.toUpperCase()}` : ''}`, 0);
  }
}

export function printQuery(outer: Printer, query: QueryTree, heading: Heading): void {
  const { page } = outer;
  const { indent } = page;
  const { body, members, orderBy } = query;
  const from = body.kind === 'select' ? body.from : [];
  const ranges = nameRanges(from, outer.ranges ?? new Set(), outer.names);
  const qualifies = outer.ranges !== undefined || entriesIn(from).length !== 1;
  const outputs = body.outputs.map(({ name, term }, i) => ({ name: heading.names?.[i] ?? name, term }));
  const p = {
    ...outer,
    ranges,
    qualifies,
    outputs,
    members: new Set([...outer.members, ...members.map(({ name }) => name)]),
  };
  if (members.length > 0) printWith(p, query);
  if (body.kind === 'set') printSet(p, body, heading);
  else printSelect(p, body, heading);
  if (orderBy.length > 0) startClause(p, ' ORDER BY ', 1);
  printOrder(p, orderBy, (key) => (body.kind === 'set' ? printTerm(p, key, false) : printKey(p, key)));
  printLimits(p, query);
  page.indent = indent;
}
