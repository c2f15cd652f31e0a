/** CREATE: the choice of object, and the objects that need few words. */

import type { Parser } from '../parser.ts';
import type { CreateCollation, CreateExtension, CreateSchema, CreateView } from '../tree/schema.ts';
import type { Statement } from '../tree/statement.ts';
import { parseCreateIndex } from './create-index.ts';
import { parseCreateTable } from './create-table.ts';
import { parseCreateDatabase } from './database.ts';
import { parseName, parseOptionalColumnList, parseQualifiedName, parseRoleName } from './name.ts';
import { refuseMissingKind } from './object.ts';
import { parseIfNotExists, parseOptionalStorageOptions, parseStorageOptions, parseWordOrString } from './option.ts';
import { parseCreatePolicy } from './policy.ts';
import { parseCreateRole } from './role.ts';
import { parseCreateRoutine } from './routine.ts';
import { parseCreateSequence } from './sequence.ts';
import { parseCreateTrigger } from './trigger.ts';
import { parseCreateDomain, parseCreateType } from './user-type.ts';

export function parseCreate(p: Parser): Statement {
  const { start } = p.advance();
  const orReplace = p.acceptAll('or', 'replace');
  p.refusePhrases('CREATE', 'recursive view');
  if (p.acceptPhrase('temp', 'temporary', 'local temp', 'local temporary', 'global temp', 'global temporary')) {
    p.refusePhrases('CREATE', 'recursive view');
    if (!orReplace && p.accept('table')) return { ...parseCreateTable(p, false, start), temporary: true };
    if (!orReplace && p.accept('sequence')) return { ...parseCreateSequence(p, start), temporary: true };
    p.expect('view');
    return { ...parseCreateView(p, orReplace, start), temporary: true };
  }
  const unlogged = !orReplace && p.accept('unlogged');
  refuseMissingKind(p, 'CREATE');
  if (!orReplace && p.accept('table')) return parseCreateTable(p, unlogged, start);
  if (!orReplace && p.accept('sequence')) return parseCreateSequence(p, start);
  if (unlogged) p.fail();
  if (p.accept('view')) return parseCreateView(p, orReplace, start);
  if (p.at('function') || p.at('procedure')) return parseCreateRoutine(p, orReplace, start);
  if (p.at('trigger') || p.at('constraint')) return parseCreateTrigger(p, orReplace, start);
  if (orReplace) p.fail();
  if (p.at('index') || p.at('unique')) return parseCreateIndex(p, start);
  if (p.accept('policy')) return parseCreatePolicy(p, start);
  if (p.accept('schema')) return parseCreateSchema(p, start);
  if (p.accept('collation')) return parseCreateCollation(p, start);
  if (p.accept('domain')) return parseCreateDomain(p, start);
  if (p.accept('type')) return parseCreateType(p, start);
  if (p.accept('extension')) return parseCreateExtension(p, start);
  if (p.accept('database')) return parseCreateDatabase(p, start);
  return parseCreateRole(p, start);
}

function parseCreateView(p: Parser, orReplace: boolean, start: number): CreateView {
  const name = parseQualifiedName(p);
  const columns = parseOptionalColumnList(p);
  const options = parseOptionalStorageOptions(p);
  p.expect('as');
  const query = p.query();
  const checkOption = p.accept('with') ? (p.acceptOneOf('local', 'cascaded') ?? 'cascaded') : undefined;
  if (checkOption) p.expectAll('check', 'option');
  return { kind: 'createView', name, orReplace, columns, options, query, checkOption, start, end: p.end };
}

function parseCreateCollation(p: Parser, start: number): CreateCollation {
  const ifNotExists = parseIfNotExists(p);
  const name = parseQualifiedName(p);
  const from = p.accept('from') ? parseQualifiedName(p) : undefined;
  const options = from ? [] : parseStorageOptions(p);
  return { kind: 'createCollation', name, ifNotExists, from, options, start, end: p.end };
}

function parseCreateSchema(p: Parser, start: number): CreateSchema {
  const ifNotExists = parseIfNotExists(p);
  const name = p.at('authorization') ? undefined : parseName(p);
  const owner = p.accept('authorization') ? parseRoleName(p) : undefined;
  p.refusePhrases('CREATE SCHEMA …', 'create', 'grant');
  return { kind: 'createSchema', name, ifNotExists, owner, start, end: p.end };
}

function parseCreateExtension(p: Parser, start: number): CreateExtension {
  const ifNotExists = parseIfNotExists(p);
  const name = parseName(p);
  let schema: string | undefined;
  p.accept('with');
  for (;;) {
    if (p.accept('schema')) schema = parseName(p);
    else if (p.accept('version')) parseWordOrString(p);
    else if (!p.accept('cascade')) return { kind: 'createExtension', name, ifNotExists, schema, start, end: p.end };
  }
}
