/** PostgreSQL keeps a few of Varve's built-in functions in extensions. A dump that calls one creates the extension. */
import type { Definition } from '../../level2/definitions.ts';
import { quoteIdentifier } from '../../level4/syntax/quote.ts';

/** Without a schema, `gen_random_uuid` is PostgreSQL's own. */
const extensions = [
  { name: 'uuid-ossp', routine: 'uuid_generate_v4', home: 'public' },
  { name: 'pgcrypto', routine: 'gen_random_uuid', home: undefined },
  // Its functions, its operator classes, and those of its operators that nothing else has.
  {
    name: 'pg_trgm',
    routine: 'similarity',
    home: 'public',
    others: /_trgm_ops\b|word_similarity"?\s*\(|show_trgm|\s<*(<->|<%|%>)>*\s/i,
  },
];

/** Each extension goes into the schema that its callers name. */
export function printExtensions(statements: readonly string[], objects: readonly Definition[]): string[] {
  const defined = (kind: Definition['kind'], name: string | undefined): boolean =>
    objects.some((object) => object.kind === kind && object.name === name);
  return extensions.flatMap(({ name, routine, home, others }) => {
    const call = new RegExp(`(?:(\\w+)"?\\.)?"?\\b${routine}"?\\s*\\(`, 'gi');
    const schemas = statements.flatMap((statement) =>
      Array.from(statement.matchAll(call), (match) => match[1] ?? home),
    );
    const isUsed = statements.some((statement) => others?.test(statement));
    const schema = [...(defined('routine', routine) ? [] : schemas), isUsed ? home : undefined].find((each) =>
      defined('schema', each),
    );
    if (schema === undefined) return [];
    return `CREATE EXTENSION IF NOT EXISTS ${quoteIdentifier(name)} WITH SCHEMA ${quoteIdentifier(schema)}`;
  });
}
