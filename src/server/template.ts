/**
 * Lets statements that differ only in their integers share one plan, for clients that write values into the text.
 * An integer becomes a parameter only where that can change neither the answer nor the plan: as an item of an INSERT's
 * VALUES, as a value in SET, or against a column in WHERE or SET. The parser says where those are, the first time that a shape is seen.
 * A query of the catalog alone may have its integers in quotes, as psql writes an oid.
 */

import { VarveError } from '../common/errors.ts';
import { int4Type } from '../common/types/integer.ts';
import { type Catalog, topics } from '../level3/catalog.ts';
import type { Command } from '../level4/engine.ts';
import type { Expression } from '../level4/syntax/tree/expression.ts';
import type { Statement } from '../level4/syntax/tree/statement.ts';
import { type ClientStatement, parse } from '../session/statement.ts';
import { oidPlacesIn, readsOnlyCatalog } from './quoted-oids.ts';

export interface Template extends ClientStatement {
  /** Turns an offset in the command's text into one in the client's. */
  offsetInText(offset: number): number;
}

const longestText = 2000;
const mostShapes = 1000;
/** Without these, the pattern below finds strings and quoted names just as the lexer does. */
const needsRealLexer = /[$\\]|--|\/\*/;
const quotedOrInteger = /'[^']*'|"[^"]*"|(?<![\w.\u0080-\uffff])\d{1,9}(?![\w.\u0080-\uffff])/g;

const quotedInteger = /^'\d{1,9}'$/;

interface Shape {
  /** For each integer. */
  readonly canBeParameter: readonly boolean[];
  readonly ofCatalog: boolean;
}

/** By the text, with `$` or `$$` in place of its bare and quoted integers. */
const shapes = new Map<string, Shape>();
const catalogsSuited = new WeakMap<Catalog, boolean>();

/** The planner must see the constants to use a partial index, or one on an expression. */
function allowsTemplates(catalog: Catalog): boolean {
  const suited =
    catalogsSuited.get(catalog) ??
    !catalog
      .about(topics.kind('index'))
      .some((each) => each.kind === 'index' && (each.where || each.keys.some((key) => key.expression)));
  catalogsSuited.set(catalog, suited);
  return suited;
}

function againstColumns(node: Expression | undefined): readonly Expression[] {
  switch (node?.kind) {
    case 'and':
    case 'or':
      return node.operands.flatMap(againstColumns);
    case 'between':
      return node.operand.kind === 'column' ? [node.low, node.high] : [];
    case 'operator':
      if (node.left?.kind === 'column') return [node.right];
      return node.left && node.right.kind === 'column' ? [node.left] : [];
    default:
      return [];
  }
}

function placesIn(statement: Statement): readonly Expression[] {
  switch (statement.kind) {
    case 'select':
    case 'delete':
      return againstColumns(statement.where);
    case 'update':
      return [
        ...againstColumns(statement.where),
        ...statement.assignments.flatMap(({ value }) => [value, ...againstColumns(value)]),
      ];
    case 'insert':
      return statement.source?.kind === 'values' ? statement.source.rows.flat() : [];
    default:
      return [];
  }
}

interface Integer {
  readonly start: number;
  readonly end: number;
  readonly quoted: boolean;
}

function learn(shape: string, text: string, integers: readonly Integer[]): void {
  const commands = parse(text);
  const statement = commands.length === 1 ? commands[0].statement : undefined;
  const ofCatalog = statement !== undefined && readsOnlyCatalog(statement);
  const places = statement ? placesIn(statement) : [];
  const strings = ofCatalog ? oidPlacesIn(statement).filter(({ kind }) => kind === 'string') : [];
  const ends = places.filter((node) => node.kind === 'number' && /^-?\d+$/.test(node.text)).map(({ end }) => end);
  if (shapes.size >= mostShapes) shapes.clear();
  const canBeParameter = integers.map(({ start, end, quoted }) =>
    quoted ? strings.some((node) => node.start === start && node.end === end) : ends.includes(end),
  );
  shapes.set(shape, { canBeParameter, ofCatalog });
}

function replaced(text: string, integers: readonly Integer[], numbered: boolean): string {
  let result = '';
  let at = 0;
  for (let i = 0; i < integers.length; at = integers[i++].end) {
    result += `${text.slice(at, integers[i].start)}$${numbered ? i + 1 : integers[i].quoted ? '$' : ''}`;
  }
  return result + text.slice(at);
}

function offsetBefore(integers: readonly Integer[], offset: number): number {
  return integers.reduce((at, { start, end }, i) => (at > start ? at + end - start - `$${i + 1}`.length : at), offset);
}

/** A mistake is left for the parse of the client's own text to find, which gives its true position. */
function parsed(text: string): Command | undefined {
  try {
    return parse(text)[0];
  } catch {
    return undefined;
  }
}

/** Undefined if the text is to be run as it is. */
export function templateOf(text: string, catalog: Catalog): Template | undefined {
  if (text.length > longestText || needsRealLexer.test(text)) return undefined;
  const integers: Integer[] = [];
  for (let match = quotedOrInteger.exec(text); match; match = quotedOrInteger.exec(text)) {
    const quoted = match[0] < '0';
    if (!quoted || quotedInteger.test(match[0]))
      integers.push({ start: match.index, end: quotedOrInteger.lastIndex, quoted });
  }
  if (integers.length === 0) return undefined;
  const shape = replaced(text, integers, false);
  const known = shapes.get(shape);
  if (!known) learn(shape, text, integers);
  // The planner must see the oid 0, which most rows have.
  const parameters = integers.filter(
    ({ start }, i) => known?.canBeParameter[i] && !(known.ofCatalog && text[start] === '0'),
  );
  if (parameters.length === 0 || !(known?.ofCatalog || allowsTemplates(catalog))) return undefined;
  const args = parameters.map(({ start, end, quoted }) =>
    quoted ? text.slice(start + 1, end - 1) : Number(text.slice(start, end)),
  );
  const command = parsed(replaced(text, parameters, true));
  if (!command) return undefined;
  const types = parameters.map(({ quoted }) => (quoted ? undefined : int4Type));
  return {
    command,
    types,
    args,
    values: (prepared, locale) =>
      args.map((arg, i) => {
        try {
          return typeof arg === 'string' ? prepared.parameters[i].parse(arg, locale) : arg;
        } catch (error) {
          if (error instanceof VarveError) error.offset = command.text.indexOf(`$${i + 1}`);
          throw error;
        }
      }),
    offsetInText: (offset) => offsetBefore(parameters, offset),
  };
}
