/** CREATE TRIGGER. */
import type { Parser } from '../parser.ts';
import { syntaxError } from '../token.ts';
import type { Identifier } from '../tree/name.ts';
import type { CreateTrigger, TriggerEvent } from '../tree/routine.ts';
import { parseDeferral } from './constraint.ts';
import { parseFunctionName, parseIdentifier, parseName, parseQualifiedName } from './name.ts';
import { collectOptions } from './option.ts';
import { parseParenthesizedExpression } from './subquery.ts';

export function parseCreateTrigger(p: Parser, orReplace: boolean, start: number): CreateTrigger {
  const constraint = p.accept('constraint');
  p.expect('trigger');
  const name = parseName(p);
  if (constraint && !p.at('after')) p.fail();
  const timing = p.acceptAll('instead', 'of') ? 'insteadOf' : p.expectOneOf('before', 'after');
  const head = { kind: 'createTrigger', name, orReplace, constraint, timing, ...parseEvents(p) } as const;
  p.expect('on');
  const table = parseQualifiedName(p);
  p.refusePhrases('CREATE TRIGGER …', 'from');
  const deferral = constraint ? parseDeferral(p) : { deferrable: false, initiallyDeferred: false };
  const transitions = !constraint && p.accept('referencing') ? collectOptions(p, () => parseTransition(p)) : {};
  if (constraint && !p.atAll('for', 'each', 'row')) p.fail();
  const level = p.acceptPhrase('for each', 'for') ? p.expectOneOf('row', 'statement') : 'statement';
  const when = p.accept('when') ? parseParenthesizedExpression(p) : undefined;
  p.expect('execute');
  p.expectOneOf('function', 'procedure');
  const action = { function: parseFunctionName(p), args: p.parenthesizedItems(parseArgument) };
  return { ...head, table, ...deferral, ...transitions, level, when, ...action, start, end: p.end };
}

function parseEvents(p: Parser): Pick<CreateTrigger, 'events' | 'columns'> {
  const events: TriggerEvent[] = [];
  let columns: Identifier[] = [];
  do {
    const start = p.start;
    const event = p.expectOneOf('insert', 'update', 'delete', 'truncate');
    if (events.includes(event)) throw syntaxError('duplicate trigger events specified', start);
    events.push(event);
    if (event === 'update' && p.accept('of')) columns = p.list(parseIdentifier);
  } while (p.accept('or'));
  return { events, columns };
}

function parseTransition(p: Parser): Pick<CreateTrigger, 'oldTable' | 'newTable'> | undefined {
  const image = p.acceptOneOf('old', 'new');
  if (image === undefined) return undefined;
  if (p.at('row')) p.refuse('naming a ROW in REFERENCING');
  p.expect('table');
  p.accept('as');
  return image === 'old' ? { oldTable: parseName(p) } : { newTable: parseName(p) };
}

function parseArgument(p: Parser): string {
  return p.atKind('number') || p.atKind('string') ? p.advance().value : parseName(p, 'label');
}
