/** The grammar of blocks, choices and loops. */

import { parseName } from '../../syntax/grammar/name.ts';
import { syntaxError } from '../../syntax/token.ts';
import { parseCommand, parseCondition, parseSimpleStatement } from './commands.ts';
import { parseCursorLoop } from './cursor-grammar.ts';
import { parseDeclarations } from './declarations.ts';
import type { Reader } from './reader.ts';
import type { Action, Block, Choice, Handler, Iteration, Loop, Statement } from './tree.ts';

function parseLabel(p: Reader): string | undefined {
  if (!p.accept('<<')) return undefined;
  const label = parseName(p, 'label');
  p.expect('>>');
  return label;
}

function parseEndLabel(p: Reader, label: string | undefined): void {
  if (p.atStatementEnd()) return;
  const { start } = p;
  const written = parseName(p, 'label');
  if (label === undefined) throw syntaxError(`end label "${written}" specified for unlabeled block`, start);
  if (written !== label) throw syntaxError(`end label "${written}" differs from block's label "${label}"`, start);
}

const sectionEnds = new Set(['end', 'else', 'elsif', 'elseif', 'when', 'exception']);

function parseStatements(p: Reader): Statement[] {
  const statements: Statement[] = [];
  while (!sectionEnds.has(p.token.key)) {
    const outer = p.descend();
    const { line } = p;
    statements.push({ ...parseAction(p), line });
    p.expect(';');
    p.ascend(outer);
  }
  return statements;
}

function parseAction(p: Reader): Action {
  const label = parseLabel(p);
  if (p.at('declare') || p.at('begin')) return parseBlock(p, label);
  if (['loop', 'while', 'for', 'foreach'].includes(p.token.key)) return parseLoop(p, label);
  if (label !== undefined) p.fail();
  if (p.accept('if')) return parseIf(p);
  return p.accept('case') ? parseCase(p) : parseSimpleStatement(p);
}

function parseException(p: Reader): Block['exception'] {
  const [state, message] = ['sqlstate', 'sqlerrm'].map((name) => p.show(p.newLocal(name, { constant: true })));
  const handlers: Handler[] = [];
  do {
    p.expect('when');
    const conditions: string[] = [];
    do conditions.push(p.accept('others') ? 'others' : parseCondition(p).code);
    while (p.accept('or'));
    p.expect('then');
    handlers.push({ conditions, body: parseStatements(p) });
  } while (p.at('when'));
  return { state, message, handlers };
}

function parseBlock(p: Reader, label: string | undefined): Block {
  const construct = { label, loop: false };
  return p.within(construct, () => {
    const declarations = p.at('declare') ? parseDeclarations(p) : [];
    p.expect('begin');
    const body = parseStatements(p);
    const exception = p.accept('exception') ? parseException(p) : undefined;
    p.expect('end');
    parseEndLabel(p, label);
    return { kind: 'block', construct, declarations, body, exception };
  });
}

function parseIf(p: Reader): Choice {
  const branches: Choice['branches'][number][] = [];
  do {
    const condition = p.valueUntil('then');
    p.expect('then');
    branches.push({ condition, body: parseStatements(p) });
  } while (p.acceptOneOf('elsif', 'elseif'));
  const otherwise = p.accept('else') ? parseStatements(p) : [];
  p.expectAll('end', 'if');
  return { kind: 'choice', branches, otherwise };
}

function parseCase(p: Reader): Choice {
  return p.within({ label: undefined, loop: false }, () => {
    const subject = p.at('when') ? undefined : { sql: p.valueUntil('when'), local: p.show(p.newLocal('case subject')) };
    const branches: Choice['branches'][number][] = [];
    while (p.accept('when')) {
      const condition = subject ? p.sql(`SELECT "case subject" IN (${p.textUntil('then')})`) : p.valueUntil('then');
      p.expect('then');
      branches.push({ condition, body: parseStatements(p) });
    }
    const otherwise = p.accept('else') ? parseStatements(p) : undefined;
    p.expectAll('end', 'case');
    return { kind: 'choice', subject, branches, otherwise };
  });
}

/** Only the `..` tells a range from a query. */
function atRange(p: Reader): boolean {
  for (let distance = 0, depth = 0; ; distance++) {
    const { key, kind } = p.peek(distance);
    if (key === '(') depth++;
    if (key === ')') depth--;
    if (key === '..') return true;
    if (kind === 'end' || key === ';' || (key === 'loop' && depth === 0)) return false;
  }
}

function parseRange(p: Reader): Iteration {
  const name = parseName(p, 'label');
  p.expect('in');
  const reverse = p.accept('reverse');
  const from = p.valueUntil('..');
  p.expect('..');
  const to = p.valueUntil('by', 'loop');
  const by = p.accept('by') ? p.valueUntil('loop') : undefined;
  return { kind: 'range', local: p.show(p.newLocal(name)), reverse, from, to, by };
}

function parseIteration(p: Reader): Iteration {
  const word = p.acceptOneOf('while', 'for', 'foreach');
  if (word === undefined || word === 'while') return { kind: 'while', condition: word && p.valueUntil('loop') };
  const overCursor = word === 'for' ? parseCursorLoop(p) : undefined;
  if (overCursor) return overCursor;
  if (word === 'for' && atRange(p)) return parseRange(p);
  const targets = p.targets();
  const slice = word === 'foreach' && p.accept('slice') ? Number(p.expectKind('number').value) : 0;
  p.expect('in');
  if (word === 'for') return { kind: 'rows', targets, command: parseCommand(p, 'loop') };
  p.expect('array');
  return { kind: 'elements', targets, slice, array: p.valueUntil('loop') };
}

function parseLoop(p: Reader, label: string | undefined): Loop {
  const construct = { label, loop: true };
  return p.within(construct, () => {
    const iteration = parseIteration(p);
    p.expect('loop');
    const body = parseStatements(p);
    p.expectAll('end', 'loop');
    parseEndLabel(p, label);
    return { kind: 'loop', construct, iteration, body };
  });
}

export interface ParsedBody {
  readonly block: Block;
  /** The names that are declared where an outer variable has them already. */
  readonly shadowing: readonly string[];
}

export function parseBody(p: Reader): ParsedBody {
  while (p.accept('#')) {
    if (p.expectOneOf('variable_conflict', 'print_strict_params') === 'print_strict_params')
      p.printsParameters = p.expectOneOf('on', 'off') === 'on';
    else p.preference = p.expectOneOf('error', 'use_variable', 'use_column');
  }
  const block = parseBlock(p, parseLabel(p));
  p.accept(';');
  p.expectKind('end');
  return { block, shadowing: p.shadowing };
}
