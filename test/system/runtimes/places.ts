import { fileURLToPath } from 'node:url';

export const folder = fileURLToPath(new URL('.', import.meta.url));

/** Each is installed as `nodes/VERSION/bin/node`. */
export const nodeVersions = ['20', '22', '24'];
