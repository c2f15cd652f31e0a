/**
 * Whether a view or routine of an old catalog would make of the same rows what today's does. That depends on all that
 * it rests on: the views under it, the routines that it calls, and the types of what it reads. Comments, grants, and
 * the names of tables and columns do not count. Rights rest on the answer, so any doubt must give "no".
 */
import type { Column, Definition, Id, Source, TypeRef, Use } from '../../level2/definitions.ts';
import { type Catalog, topics } from '../catalog.ts';
import type { CatalogReader } from '../catalog-reader.ts';
import { typeOwner } from '../dependencies.ts';

/** An object that is rested on. A table with no `slots` may be serving as a type, so all of its columns count. */
type Need = Pick<Use, 'id' | 'slots'>;

/** One text can stand for other columns: by another name, or by another place if it has a list of aliases. */
function meaningOfUse({ id, written, columns = [], slots = [] }: Use): unknown {
  const lastUsed = columns.findLastIndex(({ slot }) => slots.includes(slot));
  return [
    id,
    written,
    columns.slice(0, lastUsed + 1).map(({ slot, name }) => (slots.includes(slot) ? [slot, name] : 0)),
  ];
}

function meaningOfSource(source: Source | undefined): unknown {
  return source && [source.text, source.uses.map(meaningOfUse)];
}

function fields(columns: readonly Column[]): unknown[] {
  return columns.map(({ slot, name }) => [slot, name]);
}

/** Today's object must still have each of these parts. It may have more, as an enum gains labels. */
function partsOf(object: Definition, { slots = [] }: Need): unknown[] {
  switch (object.kind) {
    case 'view':
      return [meaningOfSource(object.query)];
    case 'routine': {
      const { language, body, strict, settings, securityDefiner, owner } = object;
      const parameters = object.parameters.map((each) => [each.name, meaningOfSource(each.default)]);
      return [[language, body, strict, settings, securityDefiner && owner, parameters]];
    }
    case 'enum':
      return object.labels.map(({ label, key }) => [label, key]);
    case 'composite':
      return fields(object.columns);
    case 'table':
      return slots.length === 0 ? fields(object.columns) : [];
    default:
      return [];
  }
}

function needsOf(object: Definition, { slots = [] }: Need, then: Catalog): readonly Need[] {
  const ofType = ({ oid }: TypeRef): Need[] => [typeOwner(oid) ?? []].flat().map((id: Id) => ({ id }));
  switch (object.kind) {
    case 'view':
      return object.query.uses;
    case 'routine':
      return [
        ...object.parameters.flatMap((each) => [...ofType(each.type), ...(each.default?.uses ?? [])]),
        ...ofType(object.returns),
      ];
    case 'table':
    case 'composite':
      return object.columns.flatMap(({ slot, type }) =>
        slots.length === 0 || slots.includes(slot) ? ofType(type) : [],
      );
    case 'domain': {
      // A cast hands its value to the routines in the domain's checks.
      const checks = then.about(topics.dependents(object.id, 'check'));
      return [...ofType(object.base), ...checks.flatMap((each) => (each.kind === 'check' ? each.condition.uses : []))];
    }
    default:
      return [];
  }
}

/** `object` is from `then`. Each object that the answer rests on is looked up in `today`, which records the read. */
export function meansTheSame(object: Definition, then: Catalog, today: CatalogReader): boolean {
  const needs = new Map<string, Need>([['', { id: object.id }]]);
  for (const need of needs.values()) {
    const [was, is] = [then.get(need.id), today.find(need.id)];
    if (!was || !is) return false;
    const kept = new Set(partsOf(is, need).map((part) => JSON.stringify(part)));
    if (!partsOf(was, need).every((part) => kept.has(JSON.stringify(part)))) return false;
    for (const next of needsOf(was, need, then)) needs.set(`${next.id} ${next.slots ?? ''}`, next);
  }
  return true;
}
