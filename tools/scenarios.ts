/** Each tool's folder, and the command that is run in it. */
import { join } from 'node:path';
import { folder } from '../test/system/runtimes/places.ts';

const node = [process.execPath, 'scenario.mjs'];
const python = [join(folder, 'python/bin/python'), 'scenario.py'];

export const scenarios: Record<string, string[]> = {
  typeorm: node,
  drizzle: node,
  'graphile-worker': node,
  'mikro-orm': node,
  'pg-boss': node,
  postgraphile: node,
  prisma: node,
  sequelize: node,
  django: python,
  sqlalchemy: python,
  pgjdbc: ['sh', 'scenario.sh'],
};
