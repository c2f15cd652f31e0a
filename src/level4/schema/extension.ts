/** Varve loads no extensions. Those that schemas ask for as a matter of course are built in, and always there. */
import { unsupported } from '../../common/errors.ts';

const builtIn = ['plpgsql', 'pgcrypto', 'uuid-ossp'];

export function requireExtension(name: string): void {
  if (!builtIn.includes(name)) throw unsupported(`extension "${name}"`);
}
