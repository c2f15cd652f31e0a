/**
 * `varve/server`: PostgreSQL's protocol, version 3, over a store. A socket becomes a channel of messages; the
 * reception lets it in; a conversation answers its messages, through the extended protocol's tables and the executor.
 */
export type { ServeOptions } from './options.ts';
export { type Server, serve } from './serve.ts';
