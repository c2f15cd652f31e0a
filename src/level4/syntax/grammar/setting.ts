/** SET, RESET and SHOW. The standard's special forms are lowered to the settings that they stand for. */
import type { Cursor } from '../cursor.ts';
import { quoteLiteral } from '../quote.ts';
import type { Reset, SetConstraints, SetSnapshot, SetTransaction, SetVariable, Show } from '../tree/session.ts';
import { parseDottedName, parseQualifiedName } from './name.ts';
import { parseConstant, parseString, parseWordOrString } from './option.ts';
import { parseTransactionModes } from './transaction.ts';
import { parseIntervalFields, parsePrecision } from './type-name.ts';

type Assignment = Pick<SetVariable, 'name' | 'values'>;

const specialNames = {
  'time zone': 'timezone',
  'session authorization': 'session_authorization',
  'transaction isolation level': 'transaction_isolation',
} as const;

export function parseSet(p: Cursor): SetVariable | SetTransaction | SetSnapshot | SetConstraints {
  const { start } = p.advance();
  const scoped = !atAssignment(p) && !p.atAll('session', 'authorization') && !p.atAll('session', 'characteristics');
  const local = scoped && p.acceptOneOf('local', 'session') === 'local';
  if (atAssignment(p)) return parseSetVariable(p, local, start);
  p.refusePhrases('SET', 'catalog');
  if (p.acceptPhrase('transaction snapshot')) return { kind: 'setSnapshot', id: parseString(p), start, end: p.end };
  const subject = p.acceptPhrase('transaction', 'session characteristics as transaction');
  if (subject) {
    return {
      kind: 'setTransaction',
      session: subject !== 'transaction',
      modes: parseTransactionModes(p),
      start,
      end: p.end,
    };
  }
  if (!p.accept('constraints')) return parseSetVariable(p, local, start);
  const names = p.accept('all') ? undefined : p.list(parseQualifiedName);
  const deferred = p.expectOneOf('deferred', 'immediate') === 'deferred';
  return { kind: 'setConstraints', names, deferred, start, end: p.end };
}

/** Whether the current word is a setting's name, even if it is also a key word, as in `SET role TO x`. */
function atAssignment(p: Cursor): boolean {
  const { key } = p.peek();
  return key === 'to' || key === '=' || key === '.';
}

/** Reads on after SET and its scope. */
export function parseSetVariable(p: Cursor, local: boolean, start: number): SetVariable {
  const assignment = (atAssignment(p) ? undefined : parseSpecialForm(p)) ?? parseAssignment(p);
  return { kind: 'set', ...assignment, local, start, end: p.end };
}

function parseAssignment(p: Cursor): Assignment {
  const name = parseSettingName(p);
  p.refusePhrases('SET …', 'from current');
  p.expectOneOf('to', '=');
  return { name, values: p.accept('default') ? undefined : p.list(parseConstant) };
}

function parseSpecialForm(p: Cursor): Assignment | undefined {
  if (p.acceptAll('time', 'zone')) {
    return { name: 'timezone', values: p.acceptOneOf('local', 'default') ? undefined : [parseTimeZone(p)] };
  }
  if (p.acceptAll('session', 'authorization')) {
    return { name: 'session_authorization', values: p.accept('default') ? undefined : [parseWordOrString(p)] };
  }
  if (p.accept('names')) {
    return {
      name: 'client_encoding',
      values: p.accept('default') || p.atStatementEnd() ? undefined : [parseString(p)],
    };
  }
  if (p.accept('role')) return { name: 'role', values: [parseWordOrString(p)] };
  if (p.accept('schema')) return { name: 'search_path', values: [parseString(p)] };
  if (p.acceptAll('xml', 'option')) return { name: 'xmloption', values: [p.expectOneOf('document', 'content')] };
  return undefined;
}

/** An interval becomes `INTERVAL '…'`, the form in which PostgreSQL's `timezone` setting takes one. */
function parseTimeZone(p: Cursor): string {
  if (!p.accept('interval')) return parseConstant(p);
  parsePrecision(p);
  const text = parseString(p);
  const inHours = parseIntervalFields(p).length > 0 && /^\s*[+-]?\d+\s*$/.test(text);
  return `INTERVAL ${quoteLiteral(inHours ? `${text.trim()}:00` : text)}`;
}

export function parseSettingName(p: Cursor): string {
  return parseDottedName(p).join('.').toLowerCase();
}

export function parseReset(p: Cursor): Reset {
  const { start } = p.advance();
  return { kind: 'reset', name: parseNameOrAll(p), start, end: p.end };
}

export function parseShow(p: Cursor): Show {
  const { start } = p.advance();
  return { kind: 'show', name: parseNameOrAll(p), start, end: p.end };
}

export function parseNameOrAll(p: Cursor): string | undefined {
  if (p.accept('all')) return undefined;
  const special = p.acceptPhrase('time zone', 'session authorization', 'transaction isolation level');
  return special ? specialNames[special] : parseSettingName(p);
}
