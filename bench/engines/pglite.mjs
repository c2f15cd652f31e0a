/**
 * PGlite in memory. Its `query` parses and plans at every call, so statements are prepared by name and run by the
 * extended protocol, in one message.
 */
import { PGlite, parse, protocol } from '@electric-sql/pglite';
import { driveAsync } from './statement.mjs';

const { serialize } = protocol;

export async function open() {
  const database = await PGlite.create({ startParams: [...PGlite.defaultStartParams, '-c', 'shared_buffers=512MB'] });
  await database.exec("set work_mem = '256MB'");

  const names = new Map();
  const run = Buffer.concat([serialize.describe({ type: 'P' }), serialize.execute({}), serialize.sync()]);
  async function execute(sql, params) {
    const request = [];
    if (!names.has(sql)) {
      names.set(sql, `statement${names.size}`);
      request.push(serialize.parse({ name: names.get(sql), text: sql }));
    }
    const values = params.map((value) => (value === null ? null : String(value)));
    request.push(serialize.bind({ statement: names.get(sql), values }), run);
    const { messages } = await database.execProtocol(Buffer.concat(request), { syncToFs: false });
    return parse.parseResults(messages, database.parsers)[0];
  }

  const statements = {
    row: async (sql, params) => (await execute(sql, params)).rows[0],
    rows: async (sql, params) => (await execute(sql, params)).rows,
    change: async (sql, params) => (await execute(sql, params)).affectedRows,
  };

  async function transaction(work) {
    await execute('begin', []);
    try {
      const result = await driveAsync(work(), statements);
      await execute('commit', []);
      return result;
    } catch (error) {
      await execute('rollback', []);
      throw error;
    }
  }

  return {
    script: (sql) => database.exec(sql),
    row: (sql, params) => database.runExclusive(() => statements.row(sql, params)),
    rows: (sql, params) => database.runExclusive(() => statements.rows(sql, params)),
    change: (sql, params) => database.runExclusive(() => statements.change(sql, params)),
    transact: (work) => database.runExclusive(() => transaction(work)),
    analyze: () => database.exec('vacuum analyze'),
    close: () => database.close(),
  };
}
