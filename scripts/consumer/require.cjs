/** A user's CommonJS program. */
const { open } = require('varve');

open().then((store) => console.log(`${store.snapshot().query('SELECT 6 * 7 AS answer')[0].answer}`));
