import { expect, test } from 'vitest';
import { open } from '../../src/index.ts';
import { ByteReader } from '../../src/level1/reader.ts';
import { describeRecord } from '../../src/level2/describe.ts';
import { readRecord } from '../../src/level2/records.ts';
import { Draft } from '../../src/level3/draft.ts';
import { namesIn } from '../../src/level3/names.ts';

/** The records of `statement`, when it follows `setUp`. */
async function wordsFor(setUp, statement) {
  const store = await open();
  await store.execute(setUp);
  const { state, position } = store.ledger.head;
  await store.execute(statement);
  const [frame] = store.ledger.log.frames(position);
  const draft = new Draft(state);
  const words = [];
  for (const reader = new ByteReader(frame.bytes, frame.bodyStart, frame.bodyEnd); !reader.done; ) {
    const names = namesIn(draft.freeze());
    const at = frame.base + reader.offset;
    const record = readRecord(reader);
    const effect = draft.install(record, at, frame.position);
    words.push(describeRecord(record, names, effect.kind === 'row' ? effect.before : undefined));
  }
  return words;
}

const setUp = "create table t (id int primary key, note text); insert into t values (1, 'it''s')";

test.each([
  ['insert into t values (2, null)', 'insert into t (id = 2, note = null)'],
  ["update t set note = 'b'", "update t where id = 1: note 'it''s' → 'b'"],
  ['delete from t', "delete from t where id = 1: was (id = 1, note = 'it''s')"],
  [
    'create table u (a varchar(5) not null, b int default 3)',
    'create table u (a character varying(5) not null, b integer default 3)',
  ],
  ['create index i on t (note desc)', 'create index i on t (note desc)'],
  ['alter table t add constraint c check (id > 0)', 'create check constraint c on t (id > 0)'],
  ['drop table t', 'drop table t'],
  [
    'create table u (a int constraint f references t on delete cascade)',
    'create foreign key f on u (a) references t (id) on delete cascade',
  ],
])('%s', async (statement, words) => {
  expect(await wordsFor(setUp, statement)).toContain(words);
});
