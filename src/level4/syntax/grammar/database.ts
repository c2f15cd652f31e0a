/** CREATE, ALTER and DROP DATABASE. */
import type { Cursor } from '../cursor.ts';
import type { Option } from '../tree/name.ts';
import type { AlterSettings } from '../tree/role.ts';
import type { AlterDatabase, DatabaseCommand } from '../tree/session.ts';
import { parseName } from './name.ts';
import { parseConstant, parseIfExists } from './option.ts';
import { atSettingChange, parseSettingChange } from './role.ts';

function parseOptions(p: Cursor): Option[] {
  const options: Option[] = [];
  p.accept('with');
  while (!p.atStatementEnd()) {
    const start = p.start;
    const name = p.acceptAll('connection', 'limit') ? 'connection_limit' : parseName(p);
    p.accept('=');
    options.push({ name, value: p.accept('default') ? undefined : parseConstant(p), start, end: p.end });
  }
  return options;
}

export function parseCreateDatabase(p: Cursor, start: number): DatabaseCommand {
  return { kind: 'createDatabase', name: parseName(p), options: parseOptions(p), start, end: p.end };
}

export function parseAlterDatabase(p: Cursor, name: string, start: number): AlterDatabase | AlterSettings {
  p.refusePhrases('ALTER DATABASE …', 'set tablespace', 'refresh collation version');
  if (atSettingChange(p)) return { kind: 'alterSettings', database: name, ...parseSettingChange(p), start, end: p.end };
  return { kind: 'alterDatabase', name, options: parseOptions(p), start, end: p.end };
}

export function parseDropDatabase(p: Cursor, start: number): DatabaseCommand {
  const ifExists = parseIfExists(p);
  const name = parseName(p);
  const force = p.accept('with') || p.at('(');
  if (force) p.parenthesizedList(() => p.expect('force'));
  return { kind: 'dropDatabase', name, ifExists, force, start, end: p.end };
}
