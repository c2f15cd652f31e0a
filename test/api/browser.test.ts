import { copyFileSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { runInNewContext } from 'node:vm';
import { build } from 'esbuild';
import { expect, test } from 'vitest';
import { scratchFolder } from './fixtures.ts';

/** Lays the modules out as the package has them, so that it is the manifest's own `browser` field that is tested. */
async function browserBundle() {
  const folder = scratchFolder();
  const asJs = {
    name: 'as-js',
    setup: (each) =>
      each.onResolve({ filter: /\.ts$/ }, ({ kind, path }) =>
        kind === 'entry-point' ? undefined : { path: path.replace(/\.ts$/, '.js'), external: true },
      ),
  };
  const outdir = join(folder, 'dist');
  await build({
    entryPoints: ['src/**/*.ts'],
    outdir,
    bundle: true,
    packages: 'external',
    platform: 'node',
    format: 'esm',
    plugins: [asJs],
  });
  copyFileSync('package.json', join(folder, 'package.json'));
  symlinkSync(resolve('node_modules'), join(folder, 'node_modules'), 'junction');
  const entryPoints = [join(outdir, 'index.js')];
  const { outputFiles } = await build({
    entryPoints,
    bundle: true,
    platform: 'browser',
    globalName: 'varve',
    write: false,
  });
  return outputFiles[0].text;
}

test('the engine bundles for a browser, and runs without anything of Node', async () => {
  const globals = { crypto, performance, setTimeout, structuredClone, MessageChannel, TextDecoder, TextEncoder };
  const varve = runInNewContext(`${await browserBundle()}; varve`, globals);
  const store = await varve.open();
  await store.execute("create table t (id serial primary key, note text); insert into t (note) values ('é')");
  expect(store.snapshot().query('select * from t')).toEqual([{ id: 1, note: 'é' }]);
  await expect(varve.open('shop.db')).rejects.toMatchObject({ code: '0A000' });
});
