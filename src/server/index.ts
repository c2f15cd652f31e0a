/**
 * `varve/server`: PostgreSQL's protocol, version 3, over a store. A socket becomes a channel of messages; the
 * reception lets it in; a `PgConnection` answers its messages, and hands their statements to a `Driver`.
 */
export type { ServeOptions } from './options.ts';
export { type Server, serve } from './serve.ts';
