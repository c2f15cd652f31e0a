import { limits } from '../../common/limits.ts';

/**
 * Keeps what was made of the last pattern or template, which at one place in a query is nearly always the next too. That
 * place is in a cached plan, so what comes of a long one is kept only as long as `run`: the context of the call.
 */
export function rememberLast<K extends string | Uint8Array, T>(make: (key: K) => T): (key: K, run: object) => T {
  let last: { readonly key: K; readonly made: T } | undefined;
  let large: WeakMap<object, typeof last> | undefined;
  return (key, run) => {
    if (key.length <= limits.rememberedLength) {
      if (last?.key !== key) last = { key, made: make(key) };
      return last.made;
    }
    large ??= new WeakMap();
    let entry = large.get(run);
    if (entry?.key !== key) entry = { key, made: make(key) };
    large.set(run, entry);
    return entry.made;
  };
}
