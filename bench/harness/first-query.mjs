/** A fresh process that imports an engine, opens a database and asks one question: ENGINE SQL [PATH]. */
import { engines } from '../engines/index.mjs';

const [name, sql, path] = process.argv.slice(2);
const start = performance.now();
const driver = await engines[name].load();
const imported = performance.now();
const connection = await driver.open(path, 'full');
const answer = await connection.row(sql, []);
const end = performance.now();
await connection.close();
console.log(JSON.stringify({ importMs: imported - start, openMs: end - imported, answer }));
