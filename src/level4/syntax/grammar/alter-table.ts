/** The actions of ALTER TABLE. */

import type { Parser } from '../parser.ts';
import type { SequenceOptions } from '../tree/schema.ts';
import type { AlterTableAction, ColumnChange } from '../tree/table.ts';
import { parseColumnDefinition, parseGeneratedWhen, parseIdentity } from './column.ts';
import { atTableConstraint, parseDeferral, parseTableConstraint } from './constraint.ts';
import { parseIdentifier, parseName, parseRoleName } from './name.ts';
import {
  collectOptions,
  parseCascade,
  parseCollation,
  parseIfExists,
  parseIfNotExists,
  parseSignedInteger,
  parseStorageOptions,
  skipTablespace,
} from './option.ts';
import { parsePartitionAction } from './partition.ts';
import { parseSequenceOption } from './sequence.ts';
import { parseClause, parseParenthesizedExpression } from './subquery.ts';
import { parseTypeName } from './type-name.ts';

const missingActions = [
  'merge partitions',
  'split partition',
  'inherit',
  'no inherit',
  'of',
  'not of',
  'enable replica rule',
  'enable always rule',
  'enable rule',
  'disable rule',
  'set access method',
  'depends on extension',
  'options',
];

/** These ask for what holds anyway, or only say how PostgreSQL should lay out its files. */
const storageActions = [
  'set logged',
  'set unlogged',
  'set without cluster',
  'set without oids',
  'replica identity default',
  'replica identity full',
  'replica identity nothing',
];

export function parseAlterTableAction(p: Parser): AlterTableAction {
  const start = p.start;
  const partitioning = parsePartitionAction(p, start);
  if (partitioning) return partitioning;
  if (p.accept('add')) return parseAdd(p, start);
  if (p.accept('drop')) return parseDrop(p, start);
  if (p.acceptAll('alter', 'constraint')) {
    return { kind: 'alterConstraint', name: parseName(p), ...parseDeferral(p), start, end: p.end };
  }
  if (p.acceptPhrase('alter column', 'alter')) {
    return { kind: 'alterColumn', column: parseIdentifier(p), change: parseColumnChange(p), start, end: p.end };
  }
  if (p.acceptAll('validate', 'constraint'))
    return { kind: 'validateConstraint', name: parseName(p), start, end: p.end };
  if (p.acceptAll('owner', 'to')) return { kind: 'setOwner', owner: parseRoleName(p), start, end: p.end };
  const firing = (['replica', 'always'] as const).find((word) => p.acceptAll('enable', word, 'trigger'));
  if (firing)
    return { kind: 'enableTrigger', name: parseName(p), all: false, enabled: true, firing, start, end: p.end };
  const switching = p.acceptPhrase('enable trigger', 'disable trigger');
  if (switching) {
    const group = p.acceptOneOf('all', 'user');
    const name = group ? undefined : parseName(p);
    return {
      kind: 'enableTrigger',
      name,
      all: group === 'all',
      enabled: switching === 'enable trigger',
      start,
      end: p.end,
    };
  }
  const security = p.acceptPhrase('enable row', 'disable row', 'force row', 'no force row');
  if (security) {
    p.expectAll('level', 'security');
    const flag = security.includes('force') ? 'forceRowSecurity' : 'rowSecurity';
    return { kind: 'rowSecurity', flag, on: security === 'enable row' || security === 'force row', start, end: p.end };
  }
  p.refusePhrases('ALTER TABLE …', ...missingActions);
  if (skipStorageAction(p)) return { kind: 'storage', start, end: p.end };
  const kind = p.expectOneOf('set', 'reset') === 'set' ? 'setOptions' : 'resetOptions';
  return { kind, options: parseStorageOptions(p), start, end: p.end };
}

function skipStorageAction(p: Parser): boolean {
  if (p.acceptPhrase('cluster on', 'replica identity using index')) parseName(p);
  else if (p.atAll('set', 'tablespace') && p.accept('set')) skipTablespace(p);
  else return p.acceptPhrase(...storageActions) !== undefined;
  return true;
}

function parseAdd(p: Parser, start: number): AlterTableAction {
  if (atTableConstraint(p)) return { kind: 'addConstraint', constraint: parseTableConstraint(p), start, end: p.end };
  p.accept('column');
  return { kind: 'addColumn', ifNotExists: parseIfNotExists(p), column: parseColumnDefinition(p), start, end: p.end };
}

function parseDrop(p: Parser, start: number): AlterTableAction {
  const constraint = p.acceptOneOf('constraint', 'column') === 'constraint';
  const ifExists = parseIfExists(p);
  const column = parseIdentifier(p);
  const common = { ifExists, cascade: parseCascade(p), start, end: p.end };
  return constraint
    ? { kind: 'dropConstraint', name: column.name, ...common }
    : { kind: 'dropColumn', column, ...common };
}

function parseColumnChange(p: Parser): ColumnChange {
  if (p.acceptPhrase('type', 'set data type')) {
    return { kind: 'setType', type: parseTypeName(p), collation: parseCollation(p), using: parseClause(p, 'using') };
  }
  if (p.acceptAll('set', 'default')) return { kind: 'setDefault', expression: p.expression() };
  if (p.acceptAll('set', 'not', 'null')) return { kind: 'setNotNull' };
  if (p.acceptAll('set', 'expression', 'as'))
    return { kind: 'setExpression', expression: parseParenthesizedExpression(p) };
  if (p.acceptAll('drop', 'default')) return { kind: 'dropDefault' };
  if (p.acceptAll('drop', 'not', 'null')) return { kind: 'dropNotNull' };
  if (p.accept('drop')) {
    const kind = p.expectOneOf('identity', 'expression') === 'identity' ? 'dropIdentity' : 'dropExpression';
    return { kind, ifExists: parseIfExists(p) };
  }
  if (p.accept('add')) return { kind: 'addIdentity', identity: parseIdentity(p) };
  if (skipColumnStorage(p)) return { kind: 'storage' };
  if (!p.at('set') && !p.at('restart')) p.fail();
  const { always, ...options } = collectOptions(p, () => parseIdentityChange(p));
  return { kind: 'setIdentity', always, options };
}

function skipColumnStorage(p: Parser): boolean {
  if (p.acceptAll('set', 'statistics', 'default')) return true;
  if (p.acceptPhrase('set storage', 'set compression')) parseName(p, 'label');
  else if (p.acceptAll('set', 'statistics')) parseSignedInteger(p);
  else if (p.peek().key === '(' && p.acceptOneOf('set', 'reset')) parseStorageOptions(p);
  else return false;
  return true;
}

function parseIdentityChange(p: Parser): (SequenceOptions & { always?: boolean }) | undefined {
  if (!p.at('restart') && !p.accept('set')) return undefined;
  return p.at('generated') ? { always: parseGeneratedWhen(p) } : (parseSequenceOption(p) ?? p.fail());
}
