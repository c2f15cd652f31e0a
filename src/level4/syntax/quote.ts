/** Names and text as SQL that reads back the same, spelt as PostgreSQL's `quote_ident` and `quote_literal` do. */

import { replaceText } from '../../common/values/text-builder.ts';
import { keywordClass } from './keywords.ts';

export function quoteIdentifier(name: string): string {
  const plain = /^[a-z_][a-z\d_]*$/.test(name) && keywordClass(name) === undefined;
  return plain ? name : `"${replaceText(name, '"', '""')}"`;
}

/** As definitions are printed. It reads back the same only while `standard_conforming_strings` is on. */
export function plainLiteral(text: string): string {
  return `'${replaceText(text, "'", "''")}'`;
}

export function quoteLiteral(text: string): string {
  const quoted = plainLiteral(text);
  return text.includes('\\') ? `E${replaceText(quoted, '\\', '\\\\')}` : quoted;
}
