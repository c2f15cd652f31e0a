/** Rewrites CSV that has `\"` for a quote in a quoted field, as MySQL and PHP write it, into the usual form. */

/** Inside quotes, `\"` becomes `""` and `\\` one backslash. Any other backslash is a character, as in COPY. */
export async function* withDoubledQuotes(texts: AsyncIterable<string>): AsyncGenerator<string> {
  let quoted = false;
  let carried = '';
  for await (const text of texts) {
    const whole = carried + text;
    carried = '';
    yield whole.replace(/\\["\\]|\\$|"/g, (found) => {
      if (quoted && found.length === 2) return found === '\\"' ? '""' : '\\';
      if (found.endsWith('"')) quoted = !quoted;
      if (found !== '\\') return found;
      carried = found;
      return '';
    });
  }
  yield carried;
}
