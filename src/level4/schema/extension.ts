/** Varve loads no extensions. Those that schemas ask for as a matter of course are built in, and always there. */
import { unsupported } from '../../common/errors.ts';

export const builtinExtensions: readonly string[] = ['plpgsql', 'pg_trgm', 'pgcrypto', 'uuid-ossp'];

export function requireExtension(name: string): void {
  if (!builtinExtensions.includes(name)) throw unsupported(`extension "${name}"`);
}
