/**
 * `varve/pg`: node-postgres on a store in the same process. These are the application's own `pg.Client` and `pg.Pool`,
 * with a pipe in memory for a socket and the server's conversation at its far end. So values, errors and add-ons are
 * those of node-postgres, and libraries that test for its classes know them: Drizzle gives a transaction a connection
 * of its own only if it has an `instanceof pg.Pool`.
 */
export { Client } from './client.ts';
export { Pool } from './pool.ts';
