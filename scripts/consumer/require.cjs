/** A user's CommonJS program. It gets the same classes as one that imports. */
const { open, Store } = require('varve');
const { Pool } = require('varve/pg');
const { serve } = require('varve/server');

open().then(async (store) => {
  const text = 'SELECT 6 * 7 AS answer';
  const { rows } = await new Pool(store).query(text);
  const same = Store === (await import('varve')).Store;
  console.log(`${store.snapshot().query(text)[0].answer} ${rows[0].answer} ${typeof serve} ${same}`);
});
