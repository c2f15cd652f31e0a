/** Names and text as SQL that reads back the same, spelt as PostgreSQL's `quote_ident` and `quote_literal` do. */

import { replaceText } from '../../common/values/text-builder.ts';
import { keywordClass } from './keywords.ts';

export function quoteIdentifier(name: string): string {
  const plain = /^[a-z_][a-z\d_]*$/.test(name) && keywordClass(name) === undefined;
  return plain ? name : `"${replaceText(name, '"', '""')}"`;
}

export function quoteLiteral(text: string): string {
  const quoted = `'${replaceText(text, "'", "''")}'`;
  return text.includes('\\') ? `E${replaceText(quoted, '\\', '\\\\')}` : quoted;
}
