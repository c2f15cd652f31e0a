/** The log as tables: `_commits` has a row for each commit, and `_log` one for each record. */

import { int4Type, int8Type } from '../../../common/types/integer.ts';
import { jsonbType } from '../../../common/types/json.ts';
import type { Locale } from '../../../common/types/sql-type.ts';
import { textType } from '../../../common/types/text.ts';
import { timestamptzType } from '../../../common/types/timestamp.ts';
import { toJsonb } from '../../../common/values/jsonb.ts';
import type { Frame } from '../../../level1/frame.ts';
import { ByteReader } from '../../../level1/reader.ts';
import type { Definition } from '../../../level2/definitions.ts';
import { describeRecord, type Names } from '../../../level2/describe.ts';
import { readRecord } from '../../../level2/records.ts';
import { typeIn } from '../../../level3/catalog-types.ts';
import type { History, ReplayedRecord } from '../../../level3/history/history.ts';
import { namesAcross, relationName, schemaChangeInWords } from '../../../level3/history/words.ts';
import type { Rights } from '../../../level3/rights.ts';
import type { Library, SystemTable } from '../../bind/binder.ts';
import type { Execution } from '../../execution.ts';
import { encoderFor } from '../../functions/json/encode.ts';
import { rightsIn } from '../../session-role.ts';
import { type LogColumn, logTable } from './log-table.ts';
import { rowPolicyTest } from './row-policies.ts';
import { mayShow, shownColumns } from './visibility.ts';

interface Entry extends ReplayedRecord {
  readonly frame: Frame;
  readonly names: Names;
  readonly rights: Rights;
}

const authorship: Record<string, LogColumn<{ readonly frame: Frame }>> = {
  time: { type: timestamptzType, locator: 'time', value: ({ frame }) => frame.time },
  user_name: { type: textType, value: ({ frame }) => frame.user },
  role_name: { type: textType, value: ({ frame }) => frame.role || null },
};

interface Commit {
  readonly frame: Frame;
  /** How many of its records the role may see, unless it may see all. */
  shown?: number;
}

/** A commit with no record that the role may see is left out. */
function* commits(
  library: Library,
  history: History,
  after: number,
  to: number,
  execution: Execution,
): Generator<Commit> {
  if (rightsIn(execution.txn).superuser) {
    for (const frame of history.log.frames(after, to)) yield { frame };
    return;
  }
  let commit: Required<Commit> | undefined;
  for (const { frame } of entries(library, history, after, to, execution)) {
    if (commit && commit.frame !== frame) yield commit;
    commit = commit?.frame === frame ? commit : { frame, shown: 0 };
    commit.shown++;
  }
  if (commit) yield commit;
}

function recordCount({ bytes, bodyStart, bodyEnd }: Frame): number {
  let count = 0;
  for (const reader = new ByteReader(bytes, bodyStart, bodyEnd); !reader.done; count++) readRecord(reader);
  return count;
}

/** Every record that `_log` shows passes through here. */
function* entries(
  library: Library,
  history: History,
  after: number,
  to: number,
  execution: Execution,
): Generator<Entry> {
  const from = history.at(after, () => execution.checkInterrupts());
  const rights = rightsIn(execution.txn);
  const passesPolicies = rowPolicyTest(execution, library);
  const isShown = (entry: Entry): boolean =>
    mayShow(rights, entry, subjectOf(entry)) && (entry.effect.kind !== 'row' || passesPolicies(entry.effect));
  for (const { frame, catalog, steps } of history.replay(from, to)) {
    for (const step of steps) {
      const entry = { ...step, frame, names: namesAcross(step.schema, catalog), rights };
      if (rights.superuser || isShown(entry)) yield entry;
      else execution.checkInterrupts();
    }
  }
}

/** The object that a record concerns, as it was then. */
function subjectOf({ effect, names }: Entry): Definition | undefined {
  switch (effect.kind) {
    case 'row':
      return effect.shape.definition;
    case 'truncate':
      return effect.before.shape.definition;
    case 'schema':
      return effect.after ?? effect.before;
    case 'counter':
      return names.sequenceOf(effect.counter);
  }
}

function image(entry: Entry, side: 'before' | 'after', locale: Locale): string | null {
  const { effect, schema, rights } = entry;
  const row = effect.kind === 'row' && effect[side];
  if (!row) return null;
  const members = shownColumns(rights, entry).map(
    ({ name, slot, type }) =>
      `${JSON.stringify(name)}:${encoderFor(typeIn(schema.catalog, type.oid))(row[slot], locale)}`,
  );
  return toJsonb(`{${members.join(',')}}`);
}

function description(entry: Entry): string {
  const { record, effect, names, rights } = entry;
  if (effect.kind === 'row' && shownColumns(rights, entry).length < effect.shape.definition.columns.length) {
    return `${record.type} in ${relationName(effect.shape.definition, names)}`;
  }
  if (effect.kind === 'schema') return schemaChangeInWords(effect.before, effect.after, names);
  return describeRecord(record, names, effect.kind === 'row' ? effect.before : undefined);
}

export function historyTables(library: Library): Omit<SystemTable, 'oid' | 'schema'>[] {
  return [
    logTable('_commits', 5, commits.bind(undefined, library), {
      position: { type: int8Type, locator: 'commit', value: ({ frame }) => frame.position },
      ...authorship,
      previous: { type: int8Type, value: ({ frame }) => frame.start },
      records: { type: int4Type, value: ({ frame, shown }) => shown ?? recordCount(frame) },
    }),
    logTable('_log', 1000, entries.bind(undefined, library), {
      position: { type: int8Type, locator: 'record', value: ({ position }) => position },
      commit_position: { type: int8Type, locator: 'commit', value: ({ frame }) => frame.position },
      ...authorship,
      type: { type: textType, value: ({ record }) => record.type },
      table_name: { type: textType, value: (entry) => relationName(subjectOf(entry), entry.names) ?? null },
      origin: { type: textType, value: ({ record }) => ('origin' in record ? record.origin : null) },
      before: { type: jsonbType, value: (entry, execution) => image(entry, 'before', execution) },
      after: { type: jsonbType, value: (entry, execution) => image(entry, 'after', execution) },
      description: { type: textType, value: description },
    }),
  ];
}
