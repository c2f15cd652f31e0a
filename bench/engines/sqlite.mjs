/** better-sqlite3 as one would tune it: WAL, a cache that holds everything, and each statement prepared once. */
import Database from 'better-sqlite3';
import { drive, driveAsync } from './statement.mjs';

/** Positional parameters bind faster than named ones, so the workloads use each `$n` once, in order. */
function positional(sql) {
  let count = 0;
  return sql.replace(/\$(\d+)/g, (_, number) => {
    if (Number(number) !== ++count) throw new Error(`parameters are out of order in: ${sql}`);
    return '?';
  });
}

/** Stores each table in the tree of its primary key, as Varve does, which saves SQLite a second descent. */
function clustered(sql) {
  return sql
    .replaceAll(' int primary key', ' integer primary key')
    .replace(/primary key \(.*?\)\s*\)/g, '$& without rowid');
}

/** By default SQLite locks and unlocks the file for each transaction. This connection keeps its lock until it closes. */
export const openExclusive = (path, durability) => open(path, durability, 'exclusive');

export function open(path, durability, lockingMode = 'normal') {
  const database = new Database(path ?? ':memory:');
  // Set before WAL is first used, the exclusive mode also keeps the WAL's index out of shared memory.
  database.pragma(`locking_mode = ${lockingMode}`);
  database.pragma('journal_mode = wal');
  database.pragma(`synchronous = ${durability === 'relaxed' ? 'normal' : 'full'}`);
  database.pragma('cache_size = -1048576');
  database.pragma('temp_store = memory');

  const statements = new Map();
  function prepared(sql) {
    let statement = statements.get(sql);
    if (statement === undefined) {
      statement = database.prepare(positional(sql));
      statements.set(sql, statement);
    }
    return statement;
  }

  const idleReaders = [];
  const connection = {
    script: (sql) => database.exec(clustered(sql)),
    row: (sql, params) => prepared(sql).get(...params),
    rows: (sql, params) => prepared(sql).all(...params),
    change: (sql, params) => prepared(sql).run(...params).changes,
    transact: database.transaction((work) => drive(work(), connection)).immediate,
    /** A transaction that stays open beside others needs a connection of its own, and so a file. */
    async read(work, pace) {
      const reader = idleReaders.pop() ?? open(path, durability);
      reader.change('begin', []);
      try {
        return await driveAsync(work(), pace(reader));
      } finally {
        reader.change('commit', []);
        idleReaders.push(reader);
      }
    },
    analyze: () => database.exec('analyze'),
    close() {
      for (const reader of idleReaders) reader.close();
      database.close();
    },
  };
  return connection;
}
