/** The layers of docs/architecture.md, as rules. In each list, a part may import only from those before it. */
const levels = ['common/', 'level1/', 'level2/', 'level3/', 'level4/', 'platform/', 'txn/', 'session/', 'api/'];
const stages = ['syntax/', 'bind/', 'plan/', 'run/', 'schema/', 'routines/', 'engine\\.ts'];

const frontDoors = '^src/(server|pg|cli)/';
const engine = `^src/(${levels.join('|')}|index\\.ts)`;

function downwardsOnly(name, root, parts) {
  return parts.slice(0, -1).map((part, i) => ({
    name,
    severity: 'error',
    from: { path: `^${root}${part}` },
    to: { path: `^${root}(${parts.slice(i + 1).join('|')})` },
  }));
}

module.exports = {
  forbidden: [
    ...downwardsOnly('levels-point-down', 'src/', levels),
    ...downwardsOnly('front-doors-point-down', 'src/', ['server/', 'pg/', 'cli/']),
    {
      name: 'only-the-command-uses-the-checker',
      severity: 'error',
      from: { pathNot: '^src/(cli|schedule)/' },
      to: { path: '^src/schedule/' },
    },
    ...downwardsOnly('stages-point-back', 'src/level4/', stages),
    {
      name: 'engine-knows-no-front-door',
      severity: 'error',
      from: { path: engine },
      to: { path: '^src/', pathNot: engine },
    },
    {
      name: 'admin-knows-no-front-door',
      severity: 'error',
      from: { path: '^src/admin/' },
      to: { path: frontDoors },
    },
    {
      name: 'admin-has-no-terminal',
      comment:
        'Parsing arguments and printing are for the command. Biome refuses the globals console and process here.',
      severity: 'error',
      from: { path: '^src/admin/' },
      to: { path: '^(node:)?(console|process|readline|tty)(/|$)|node_modules/(commander|string-width)/' },
    },
    {
      name: 'command-only-parses-and-prints',
      comment: 'The command reaches the engine through admin, api and session, even for types.',
      severity: 'error',
      from: { path: '^src/cli/' },
      to: { path: '^src/(level[1-4]|txn)/' },
    },
    {
      name: 'nothing-imports-the-command',
      severity: 'error',
      from: { pathNot: '^src/cli/' },
      to: { path: '^src/cli/' },
    },
    {
      name: 'checker-shares-no-logic',
      comment: 'The checker of histories judges the engine, so it may share nothing with it but the error class.',
      severity: 'error',
      from: { path: '^src/schedule/' },
      to: { path: '^src/', pathNot: '^src/(schedule/|common/(errors|sql-state)\\.ts)' },
    },
    {
      name: 'no-run-time-cycle',
      severity: 'error',
      from: {},
      to: { circular: true, viaOnly: { dependencyTypesNot: ['type-only'] } },
    },
    {
      name: 'no-cycle-above-the-levels',
      comment: 'Here even types may not form a cycle.',
      severity: 'error',
      from: { path: '^src/(txn|session|api|server|pg)/' },
      to: { circular: true },
    },
    {
      name: 'engine-runs-in-a-browser',
      severity: 'error',
      from: { path: engine, pathNot: '^src/(level1/stores|platform)/' },
      to: { dependencyTypes: ['core'] },
    },
    {
      name: 'only-declared-dependencies',
      severity: 'error',
      from: {},
      to: { dependencyTypes: ['npm-dev', 'npm-no-pkg', 'npm-unknown'], dependencyTypesNot: ['npm-peer', 'type-only'] },
    },
    { name: 'no-unresolved-import', severity: 'error', from: {}, to: { couldNotResolve: true } },
  ],
  options: {
    doNotFollow: { path: 'node_modules' },
    tsPreCompilationDeps: true,
    enhancedResolveOptions: { exportsFields: ['exports'], conditionNames: ['import', 'node', 'default'] },
  },
};
