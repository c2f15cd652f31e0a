import { fileURLToPath } from 'node:url';

export const folder = fileURLToPath(new URL('.', import.meta.url));

/** Each is installed as `nodes/VERSION/bin/node`. */
export const nodeVersions = ['20', '22', '24'];

/** The releases of PostgreSQL whose psql and pg_dump are tested: the one that Varve poses as, and an older one. */
export const postgresVersions = ['15', '18'];
