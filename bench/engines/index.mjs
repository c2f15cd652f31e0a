/**
 * The engines, behind one interface. `load()` imports a driver, whose `open(path, durability)` gives a connection:
 *
 *   script(sql)                  runs statements that have no parameters
 *   row, rows, change            each takes (sql, params), and gives a row object, all of them, or the rows changed
 *   transact(work)               runs a transaction, written as a generator of statements (see statement.mjs)
 *   analyze(), close()
 *
 * A method returns a promise only where the engine's own API does. `slow` engines get fewer operations. Only
 * `durable` ones write to disk, and an `exclusive` one lets no second connection in.
 */
export const engines = {
  varve: build('Varve', process.env.VARVE_DIST),
  ...(process.env.VARVE_BASELINE && { baseline: build('Varve, the baseline', process.env.VARVE_BASELINE) }),
  sqlite: { title: 'SQLite', durable: true, load: () => import('./sqlite.mjs') },
  'sqlite-exclusive': {
    title: 'SQLite exclusive',
    durable: true,
    exclusive: true,
    load: () => import('./sqlite.mjs').then(({ openExclusive }) => ({ open: openExclusive })),
  },
  'sqlite-memory': { title: 'SQLite :memory:', load: () => import('./sqlite.mjs') },
  pglite: { title: 'PGlite', slow: true, load: () => import('./pglite.mjs') },
};

function build(title, dist) {
  return { title, durable: true, load: () => import('./varve.mjs').then(({ load }) => load(dist)) };
}
