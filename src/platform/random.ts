const pool = new Uint32Array(256);
let used = pool.length;

/** From 0 up to 1, and unguessable, since `gen_random_uuid` draws on it. */
export function random(): number {
  if (used === pool.length) {
    crypto.getRandomValues(pool);
    used = 0;
  }
  return ((pool[used++] >>> 11) * 2 ** 32 + pool[used++]) / 2 ** 53;
}
