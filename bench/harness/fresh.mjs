/** Times what only a process that has just started can show. */
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

export function firstQuery(engine, sql, path) {
  const script = fileURLToPath(new URL('first-query.mjs', import.meta.url));
  return JSON.parse(execFileSync(process.execPath, [script, engine.name, sql, ...(path ? [path] : [])]));
}
