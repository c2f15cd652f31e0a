/**
 * Stored SQL in PostgreSQL's normal form, which tools compare and pg_dump restores from. A text is bound again with a
 * `Trace`, a typed tree is made from that and its syntax, and the tree is printed with today's names.
 *
 * Each function gives undefined for a text that has no such form: one that no longer binds, has Varve's own syntax,
 * or would be far too long or deep.
 */

import { VarveError } from '../../../../common/errors.ts';
import { isInterruption } from '../../../../common/meter.ts';
import type { Locale } from '../../../../common/types/sql-type.ts';
import type { DefinitionOf, Id, Source, TypeRef, ViewDefinition } from '../../../../level2/definitions.ts';
import type { Binder } from '../../../bind/binder.ts';
import { createBinder } from '../../../bind/create-binder.ts';
import { newVariable, read } from '../../../bind/expr.ts';
import { Names } from '../../../bind/names.ts';
import type { Viewpoint } from '../../../bind/object-names.ts';
import { policyRange, tableNameIn } from '../../../bind/policy-condition.ts';
import { type Range, Scope } from '../../../bind/scope.ts';
import { Trace } from '../../../bind/trace.ts';
import { imagesOf } from '../../../bind/trigger.ts';
import { parseExpression, parseScript } from '../../../syntax/parse.ts';
import type { Query } from '../../../syntax/tree/query.ts';
import { type Analysis, NoNormalForm, traced } from './analysis.ts';
import { cast, resolved } from './casts.ts';
import { type Layout, Page, type Printer } from './page.ts';
import { looksLikeCall } from './parentheses.ts';
import { printQuery } from './print-query.ts';
import { printTerm } from './print-term.ts';
import { queryOf } from './queries.ts';
import { entryOver } from './ranges.ts';
import { termOf } from './terms.ts';

/** A constant is printed in the time zone of `locale`. */
export type Reader = Viewpoint & { readonly locale: Locale };

type Owner = DefinitionOf<'table' | 'view' | 'domain'>;

/** Where an expression is stored. */
export interface Place {
  /** The table whose columns it names, or the domain whose VALUE it does. */
  readonly owner?: Id;
  /** It names them in OLD and NEW. */
  readonly images?: boolean;
  /** It is a policy's, and names them as they were then. It may have subqueries. */
  readonly policy?: boolean;
  /** What it is assigned to. */
  readonly type?: TypeRef;
  /** It stands as a key in CREATE INDEX, and needs parentheses unless it is a call. */
  readonly key?: boolean;
}

/** Anyone may read a definition, so the binder has no user whose rights it would check. */
function analysisOf({ text, uses }: Source, at: Reader): Analysis {
  const trace = new Trace();
  const names = new Names(at.names.catalog, at.names.searchPath, uses);
  const analysis: Analysis = {
    binder: { ...createBinder(text, names, { ...at.library, ignoresDomains: true }), trace },
    trace,
    at,
    locale: at.locale,
    columns: new Map(),
    ranges: new Map(),
    windows: new Map(),
    results: new Map(),
    mentions: [],
    levels: [],
    term: (node) => termOf(analysis, node),
    query: (node) => queryOf(analysis, node),
  };
  return analysis;
}

/** How long a printed text may be: this much, for its stars, and so much more for each character of its source. */
const room = { least: 2 ** 20, growth: 64 };

function printed(
  { text }: Source,
  at: Viewpoint,
  layout: Layout,
  print: (printer: Printer) => void,
): string | undefined {
  const page = new Page(room.least + room.growth * text.length);
  const subquery: Printer['subquery'] = (printer, query) => printQuery(printer, query, { visible: false });
  try {
    print({ ...layout, page, at, names: new Map(), members: new Set(), qualifies: false, subquery });
    return page.text;
  } catch (error) {
    // A long IN of rows is as many ORs, one inside another, which may be too deep for the stack.
    if (error instanceof RangeError) return undefined;
    if (error instanceof NoNormalForm || (error instanceof VarveError && !isInterruption(error))) return undefined;
    throw error;
  }
}

function rangesOf(binder: Binder, source: Source, owner: Owner, { images, policy }: Place): readonly Range[] {
  const { slots } = source;
  if (owner.kind === 'table' && policy) return [policyRange(binder, owner, tableNameIn(source))];
  if (owner.kind !== 'domain' && images) return imagesOf(binder, owner).scope.ranges;
  const all = owner.kind === 'domain' ? [{ name: 'value', type: owner.base }] : owner.columns;
  const named = all.filter((column) => !('slot' in column) || slots.includes(column.slot));
  const columns = named.map(({ name, type }) => ({ name, expr: read(newVariable(name, binder.names.typeOf(type))) }));
  return [{ name: owner.name, columns }];
}

export function normalExpression(source: Source, place: Place, at: Reader, layout: Layout): string | undefined {
  return printed(source, at, layout, (printer) => {
    const base = analysisOf(source, at);
    const { binder, trace } = base;
    const node = parseExpression(source.text);
    const owner = place.owner === undefined ? undefined : at.names.catalog.get(place.owner, 'table', 'view', 'domain');
    const ranges = owner ? rangesOf(binder, source, owner, place) : [];
    binder.expression(node, new Scope(binder, { ranges }));
    const table = place.policy && owner?.kind === 'table' ? owner : undefined;
    for (const range of ranges) {
      const entry = entryOver(base, range, { source: { kind: 'relation', text: '' } }, undefined, table?.columns);
      if (range.name !== undefined) printer.names.set(entry, table?.name ?? range.name);
    }
    const analysis: Analysis = {
      ...base,
      term: (part) =>
        part.kind === 'column' && owner?.kind === 'domain'
          ? {
              kind: 'keyword',
              text: 'VALUE',
              type: traced(trace.expressions, part).type,
              typmod: owner.base.typmod,
              args: [],
            }
          : termOf(analysis, part),
    };
    const given = analysis.term(node);
    const target = place.type && binder.names.typeOf(place.type);
    const term = target && target.type.category !== 'P' ? cast(analysis, given, target) : resolved(analysis, given);
    const p = { ...printer, qualifies: place.images === true, ranges: table && new Set([table.name]) };
    p.page.enclose(place.key === true && !looksLikeCall(term), () => printTerm(p, term, false));
  });
}

/** Without its semicolon. */
export function normalQuery({ query, columns }: ViewDefinition, at: Reader, layout: Layout): string | undefined {
  return printed(query, at, layout, (printer) => {
    const analysis = analysisOf(query, at);
    const node = parseScript(query.text)[0] as Query;
    analysis.binder.query(node, new Scope(analysis.binder));
    const tree = analysis.query(node);
    // A `*` over a system table may stand for more columns than it did in the release that stored the view.
    const { outputs: all } = tree.body;
    const outputs =
      all.length === columns.length ? all : columns.flatMap(({ name }) => all.find((each) => each.name === name) ?? []);
    printQuery(
      printer,
      { ...tree, body: { ...tree.body, outputs } },
      { names: columns.map(({ name }) => name), visible: true },
    );
  });
}
