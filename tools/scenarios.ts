/** Each tool's folder, and the command that is run in it. */
const node = [process.execPath, 'scenario.mjs'];

export const scenarios: Record<string, string[]> = {
  typeorm: node,
  drizzle: node,
  'graphile-worker': node,
  'mikro-orm': node,
  'pg-boss': node,
  postgraphile: node,
  prisma: node,
  sequelize: node,
};
