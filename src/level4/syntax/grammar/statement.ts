/** Chooses a statement's grammar by its first word. */

import type { Parser } from '../parser.ts';
import type { Statement } from '../tree/statement.ts';
import { parseAlter } from './alter.ts';
import {
  parseCheckpoint,
  parseDeallocate,
  parseDiscard,
  parseExecute,
  parseExplain,
  parseListen,
  parseLock,
  parseMaintenance,
  parseNotify,
  parsePrepare,
} from './command.ts';
import { parseCopy } from './copy.ts';
import { parseCreate } from './create.ts';
import { parseClose, parseDeclareCursor, parseFetch } from './cursor.ts';
import { parseGrant } from './grant.ts';
import { parseComment, parseDrop, parseTruncate } from './object-command.ts';
import { parseReassignOwned } from './role.ts';
import { parseCallProcedure, parseDo } from './routine.ts';
import { parseReset, parseSet, parseShow } from './setting.ts';
import { parseBegin, parseEndTransaction, parseSavepoint } from './transaction.ts';

/** Each rule starts on the word that chose it. */
const rules = new Map<string, (p: Parser) => Statement>([
  ['create', parseCreate],
  ['alter', parseAlter],
  ['drop', parseDrop],
  ['comment', parseComment],
  ['truncate', parseTruncate],
  ['grant', parseGrant],
  ['revoke', parseGrant],
  ['reassign', parseReassignOwned],
  ['call', parseCallProcedure],
  ['do', parseDo],
  ['begin', parseBegin],
  ['start', parseBegin],
  ['commit', parseEndTransaction],
  ['end', parseEndTransaction],
  ['rollback', parseEndTransaction],
  ['abort', parseEndTransaction],
  ['savepoint', parseSavepoint],
  ['release', parseSavepoint],
  ['set', parseSet],
  ['reset', parseReset],
  ['show', parseShow],
  ['prepare', parsePrepare],
  ['execute', parseExecute],
  ['deallocate', parseDeallocate],
  ['discard', parseDiscard],
  ['explain', parseExplain],
  ['vacuum', parseMaintenance],
  ['analyze', parseMaintenance],
  ['analyse', parseMaintenance],
  ['checkpoint', parseCheckpoint],
  ['lock', parseLock],
  ['listen', parseListen],
  ['unlisten', parseListen],
  ['notify', parseNotify],
  ['copy', parseCopy],
  ['declare', parseDeclareCursor],
  ['fetch', parseFetch],
  ['move', parseFetch],
  ['close', parseClose],
]);

const missingCommands = new Map([
  ['cluster', 'CLUSTER'],
  ['import', 'IMPORT FOREIGN SCHEMA'],
  ['load', 'LOAD'],
  ['refresh', 'REFRESH MATERIALIZED VIEW'],
  ['reindex', 'REINDEX'],
  ['repack', 'REPACK'],
  ['security', 'SECURITY LABEL'],
  ['wait', 'WAIT FOR'],
]);

export function parseStatement(p: Parser): Statement {
  const { key } = p.token;
  const missing = missingCommands.get(key);
  if (missing) p.refuse(missing);
  return rules.get(key)?.(p) ?? p.queryOrWrite();
}
