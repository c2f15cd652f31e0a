/**
 * Lets statements that differ only in their integers share one plan, for clients that write values into the text.
 * An integer becomes a parameter only where that can change neither the answer nor the plan: as an item of an INSERT's
 * VALUES, as a value in SET, or against a column in WHERE or SET. The parser says where those are, the first time that a shape is seen.
 */

import { int4Type } from '../common/types/integer.ts';
import type { Catalog } from '../level3/catalog.ts';
import type { Command } from '../level4/engine.ts';
import type { Expression } from '../level4/syntax/tree/expression.ts';
import type { Statement } from '../level4/syntax/tree/statement.ts';
import { type ClientStatement, parse } from '../session/statement.ts';

export interface Template extends ClientStatement {
  /** Turns an offset in the command's text into one in the client's. */
  offsetInText(offset: number): number;
}

const longestText = 1000;
const mostShapes = 1000;
/** Without these, the pattern below finds strings and quoted names just as the lexer does. */
const needsRealLexer = /[$\\]|--|\/\*/;
const quotedOrInteger = /'[^']*'|"[^"]*"|(?<![\w.\u0080-\uffff])\d{1,9}(?![\w.\u0080-\uffff])/g;

/** For a text with `$` in place of its integers: which of them can be parameters. */
const shapes = new Map<string, readonly boolean[]>();
const catalogsSuited = new WeakMap<Catalog, boolean>();

/** The planner must see the constants to use a partial index, or one on an expression. */
function allowsTemplates(catalog: Catalog): boolean {
  const suited =
    catalogsSuited.get(catalog) ??
    !catalog.all().some((each) => each.kind === 'index' && (each.where || each.keys.some((key) => key.expression)));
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
}

function learn(shape: string, text: string, integers: readonly Integer[]): void {
  const commands = parse(text);
  const places = commands.length === 1 ? placesIn(commands[0].statement) : [];
  const ends = places.filter((node) => node.kind === 'number' && /^-?\d+$/.test(node.text)).map(({ end }) => end);
  if (shapes.size >= mostShapes) shapes.clear();
  shapes.set(
    shape,
    integers.map(({ end }) => ends.includes(end)),
  );
}

function replaced(text: string, integers: readonly Integer[], numbered: boolean): string {
  let result = '';
  let at = 0;
  for (let i = 0; i < integers.length; at = integers[i++].end) {
    result += `${text.slice(at, integers[i].start)}$${numbered ? i + 1 : ''}`;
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
    if (match[0] >= '0') integers.push({ start: match.index, end: quotedOrInteger.lastIndex });
  }
  if (integers.length === 0 || !allowsTemplates(catalog)) return undefined;
  const shape = replaced(text, integers, false);
  const canBeParameter = shapes.get(shape);
  if (!canBeParameter) learn(shape, text, integers);
  const parameters = integers.filter((_, i) => canBeParameter?.[i]);
  if (parameters.length === 0) return undefined;
  const args = parameters.map(({ start, end }) => Number(text.slice(start, end)));
  const command = parsed(replaced(text, parameters, true));
  if (!command) return undefined;
  const types = args.map(() => int4Type);
  return {
    command,
    types,
    args,
    values: () => args.slice(),
    offsetInText: (offset) => offsetBefore(parameters, offset),
  };
}
