import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { int16, int32, message, send, startServer, WireClient } from '../support/wire-client.ts';

const { parse, bind, execute, sync, flush } = send;

async function session() {
  const served = await startServer('CREATE TABLE t (id int PRIMARY KEY, note text)');
  return { ...served, client: await WireClient.start(served.address) };
}

describe('starting', () => {
  test('takes settings, reports them, and RESET goes back to them', async () => {
    const client = await WireClient.connect((await startServer()).address);
    const startup = send.startup({ application_name: 'app', options: '-c TimeZone=Asia/Tokyo --app.x=a\\ b' });
    expect(await client.ask(startup)).toMatch(/^R K S:application_name=app .*S:TimeZone=Asia\/Tokyo .*Z:I$/);
    expect(await client.query('SHOW app.x')).toBe('T D:a b C:SHOW Z:I');
    expect(await client.query("SET timezone = 'UTC'")).toBe('C:SET S:TimeZone=UTC Z:I');
    expect(await client.query('RESET timezone')).toBe('C:RESET S:TimeZone=Asia/Tokyo Z:I');
  });

  test.each([
    [send.startup({ '_pq_.x': '1' }, (3 << 16) + 2), /^v R K .* Z:I$/],
    [send.startup({}, 2 << 16), /^E:0A000 closed$/],
    [send.startup({ user: '' }), /^E:28000 closed$/],
    [send.startup({ nonsense: '1' }), /E:42704 closed$/],
    [Buffer.from('GET / HTTP/1.1\r\n\r\n'), /^E:08P01 closed$/],
  ])('answers opening %#', async (bytes, answer) => {
    expect(await (await WireClient.connect((await startServer()).address)).ask(bytes)).toMatch(answer);
  });
});

describe('a simple query', () => {
  test('is one transaction, unless it says otherwise', async () => {
    const { client, rows } = await session();
    expect(await client.query(' ; ')).toBe('I Z:I');
    expect(await client.query('INSERT INTO t VALUES (1); SELECT 1/(id - 1) FROM t')).toBe('C:INSERT 0 1 T E:22012 Z:I');
    expect(await client.query('BEGIN; INSERT INTO t VALUES (2); COMMIT; BEGIN')).toBe(
      'C:BEGIN C:INSERT 0 1 C:COMMIT C:BEGIN Z:T',
    );
    expect(await client.query('SELEC')).toBe('E:42601 Z:E');
    expect(await client.query('SELECT 1')).toBe('E:25P02 Z:E');
    expect(await client.query('COMMIT; COMMIT')).toBe('C:ROLLBACK N:25P01 C:COMMIT Z:I');
    expect(await client.ask(message('Q', Buffer.from([0xff, 0])))).toBe('E:22021 Z:I');
    expect(await client.ask(message('F', int32(1)))).toBe('E:0A000 Z:I');
    expect(rows('SELECT id FROM t')).toEqual([[2]]);
  });

  test('is not said to be complete if its commit fails', async () => {
    const { client } = await session();
    await client.query('CREATE TABLE c (id int REFERENCES t DEFERRABLE INITIALLY DEFERRED)');
    expect(await client.query('INSERT INTO c VALUES (1)')).toBe('E:23503 Z:I');
  });
});

describe('the extended protocol', () => {
  test('describes inferred and declared types after a Flush, and takes bytes one at a time', async () => {
    const { client } = await session();
    client.write(parse('SELECT note, $2 FROM t WHERE id = $1', 's', [0, 20]), send.describe('S', 's'), flush);
    expect(await client.hear('T')).toBe('1 t:23,20 T');
    for (const byte of Buffer.concat([parse('BEGIN'), bind(), send.describe('P'), execute(), sync])) {
      await new Promise((resolve) => client.socket.write(Buffer.of(byte), () => setImmediate(resolve)));
    }
    expect(await client.hear()).toBe('1 2 n C:BEGIN Z:T');
    expect(await client.ask(parse(''), bind(), send.describe('P'), execute(), sync)).toBe('1 2 n I Z:T');
  });

  test('leaves parameters of type void out of a call, since JDBC sends one for each OUT parameter', async () => {
    const { client } = await session();
    const call = parse('SELECT * FROM upper($1, $2, $3) AS result', '', [2278, 25, 2278]);
    expect(await client.ask(call, bind([null, 'a', null]), execute(), sync)).toBe('1 2 D:A C:SELECT 1 Z:I');
  });

  test('suspends portals, which keep their snapshot and end with the transaction', async () => {
    const { client } = await session();
    await client.query('BEGIN; INSERT INTO t VALUES (1), (2), (3)');
    expect(await client.ask(parse('SELECT id FROM t'), bind([], { portal: 'p' }), execute(2, 'p'), sync)).toBe(
      '1 2 D:1 D:2 s Z:T',
    );
    expect(await client.ask(parse('DELETE FROM t RETURNING id'), bind(), execute(1), sync)).toBe('1 2 D:1 s Z:T');
    expect(await client.ask(execute(2, 'p'), execute(2, 'p'), sync)).toBe('D:3 C:SELECT 1 C:SELECT 0 Z:T');
    expect(await client.query('COMMIT; TABLE t')).toBe('C:COMMIT T C:SELECT 0 Z:I');
    expect(await client.ask(execute(0, 'p'), sync)).toBe('E:34000 Z:I');
  });

  test('a pipeline is one transaction up to each Sync, and an error skips to it', async () => {
    const { client, rows } = await session();
    const insert = (id) => [bind([id]), execute()];
    client.write(
      parse('INSERT INTO t VALUES ($1)'),
      ...insert('1'),
      ...insert('1'),
      ...insert('2'),
      sync,
      ...insert('3'),
      sync,
    );
    expect(await client.hear()).toBe('1 2 C:INSERT 0 1 2 E:23505 Z:I');
    expect(await client.hear()).toBe('2 C:INSERT 0 1 Z:I');
    expect(await client.ask(bind(['4']), sync)).toBe('2 Z:I');
    expect(await client.ask(...insert('5'), execute(), sync)).toBe('2 C:INSERT 0 1 E:55000 Z:I');
    expect(await client.ask(...insert('x'), sync)).toBe('E:22P02 Z:I');
    expect(await client.ask(bind(), sync)).toBe('E:08P01 Z:I');
    expect(await client.ask(parse('SELECT 1; SELECT 2'), sync)).toBe('E:42601 Z:I');
    expect(rows('SELECT id FROM t')).toEqual([[3]]);
  });

  test('named statements last until closed or deallocated, and notice when their columns change', async () => {
    const { client } = await session();
    const use = () => client.ask(bind([], { statement: 's' }), sync);
    for (const forget of [
      [send.close('S', 's'), sync],
      ...['DEALLOCATE s', 'DISCARD ALL'].map((sql) => [send.query(sql)]),
    ]) {
      expect(await client.ask(parse('TABLE t', 's'), parse('TABLE t', 's'), sync)).toBe('1 E:42P05 Z:I');
      await client.ask(...forget);
      expect(await use()).toBe('E:26000 Z:I');
    }
    await client.ask(parse('TABLE t', 's'), send.query('CREATE TABLE other ()'));
    expect(await use()).toBe('2 Z:I');
    await client.query('ALTER TABLE t ADD more int');
    expect(await use()).toBe('E:0A000 Z:I');
  });

  test('binary parameters are read as the type that the client was told', async () => {
    const { client, rows } = await session();
    await client.ask(parse('INSERT INTO t VALUES ($1)', 's'), send.query('ALTER TABLE t ALTER id TYPE real'));
    await client.ask(bind([int32(7)], { statement: 's', given: [1] }), execute(), sync);
    expect(rows('SELECT id FROM t')).toEqual([[7]]);
  });
});

describe('COPY', () => {
  test('goes in and out, by either protocol', async () => {
    const { client } = await session();
    const [data, done] = [send.data, send.done];
    expect(await client.ask(send.query('COPY t FROM STDIN; SELECT 1'), data('1\t'), data('a\n'), done)).toBe(
      'G C:COPY 1 T D:1 C:SELECT 1 Z:I',
    );
    expect(await client.ask(parse('COPY t FROM STDIN CSV'), bind(), execute(), sync, data('2,'), done, sync)).toBe(
      '1 2 G C:COPY 1 Z:I',
    );
    expect(await client.query('COPY t TO STDOUT')).toBe('H d:1\ta\n d:2\t\\N\n c C:COPY 2 Z:I');
  });

  test('keeps nothing after a failure, and passes over the rest of the data', async () => {
    const { client } = await session();
    const start = [send.query('COPY t FROM STDIN'), send.data('1\ta\n')];
    expect(await client.ask(...start, message('f', 'never mind'))).toBe('G E:57014 Z:I');
    expect(await client.ask(...start, send.data('x\n'), send.data('2\tb\n'), send.done)).toBe('G E:22P04 Z:I');
    expect(await client.query("COPY t TO 'out.txt'")).toBe('E:0A000 Z:I');
    expect(await client.query('TABLE t')).toBe('T C:SELECT 0 Z:I');
  });
});

describe('a malformed message', () => {
  test.each([
    message('?'),
    Buffer.concat([Buffer.from('Q'), int32(3)]),
    Buffer.concat([Buffer.from('Q'), int32(2 ** 30)]),
    message('Q', Buffer.from('SELECT 1')),
    message('B', '', '', int16(0), int16(1), int32(-2)),
    message('S', 'more'),
    send.describe('X'),
  ])('%# closes its connection and rolls it back', async (bytes) => {
    const { client, rows } = await session();
    await client.query('BEGIN; INSERT INTO t VALUES (1)');
    expect(await client.ask(bytes)).toBe('E:08P01 closed');
    expect(rows('TABLE t')).toEqual([]);
  });

  test('never causes an internal error or disturbs another connection', async () => {
    const { client, address } = await session();
    const sound = [
      send.startup(),
      parse('SELECT $1::numeric, $2::int[]', 's', [1700]),
      bind([Buffer.from('00010000000000000007', 'hex'), '{1}'], { statement: 's', given: [1, 0], wanted: [1] }),
      ...[send.describe('P'), execute(1), send.close('P'), sync],
      ...[send.query('COPY t FROM STDIN'), send.data('1\ta\n'), message('f', 'no')],
    ];
    const damage = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 3 });
    const property = fc.asyncProperty(damage, async (changes) => {
      const bytes = Buffer.concat(sound);
      for (const [at, byte] of changes) bytes[at % bytes.length] = byte;
      const victim = await WireClient.connect(address);
      victim.socket.end(bytes);
      expect(await victim.hear('')).not.toContain('E:XX000');
    });
    await fc.assert(property, { seed: 8, numRuns: 200 });
    expect(await client.query('SELECT 1')).toBe('T D:1 C:SELECT 1 Z:I');
  });
});
