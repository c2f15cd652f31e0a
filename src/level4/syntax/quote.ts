/** Names and text as SQL that reads back the same, spelt as PostgreSQL's `quote_ident` and `quote_literal` do. */
import { keywordClass } from './keywords.ts';

export function quoteIdentifier(name: string): string {
  const plain = /^[a-z_][a-z\d_]*$/.test(name) && keywordClass(name) === undefined;
  return plain ? name : `"${name.replaceAll('"', '""')}"`;
}

export function quoteLiteral(text: string): string {
  const quoted = `'${text.replaceAll("'", "''")}'`;
  return text.includes('\\') ? `E${quoted.replaceAll('\\', '\\\\')}` : quoted;
}
