/** Times `varve import` of a CSV file into a new table, from the start of the process to its exit, and checks the rows. */
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { cpus, loadavg, tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const rows = Number(process.argv[2] ?? 1_000_000);
const bin = process.env.VARVE_BIN ?? fileURLToPath(new URL('../dist/cli/bin.js', import.meta.url));
const varve = (...args) => execFileSync(process.execPath, [bin, ...args], { encoding: 'utf8', stdio: 'pipe' });

const two = (number) => String(number).padStart(2, '0');
const shapes = {
  'no quotes': (i) => `customer ${i}`,
  'a quoted field in every row': (i) => `"customer, ${i}"`,
};

function csvOf(name) {
  const line = (_, i) => `${i},${name(i)},${i % 1000}.25,2025-${two((i % 12) + 1)}-${two((i % 28) + 1)},${i % 2 === 0}`;
  return `id,name,amount,day,paid\n${Array.from({ length: rows }, line).join('\n')}\n`;
}

const folder = mkdtempSync(join(tmpdir(), 'varve-bench-'));
try {
  console.log(`${cpus().length} × ${cpus()[0].model}, load ${loadavg()[0].toFixed(1)}, Node ${process.version}`);
  console.log(`\n| ${rows.toLocaleString('en')} rows | Time |\n|---|--:|`);
  for (const [i, [shape, name]] of Object.entries(shapes).entries()) {
    const [data, database] = [join(folder, `${i}.csv`), join(folder, `${i}.db`)];
    writeFileSync(data, csvOf(name));
    const start = performance.now();
    varve('import', database, 'sale', data);
    const seconds = (performance.now() - start) / 1000;
    const sum = varve('sql', database, '--format', 'csv', '-c', 'select sum(id) from sale');
    if (sum !== `sum\n${(rows * (rows - 1)) / 2}\n`) throw new Error(`the rows are wrong: ${sum}`);
    console.log(`| ${shape} | ${seconds.toFixed(1)} s |`);
  }
} finally {
  rmSync(folder, { recursive: true });
}
