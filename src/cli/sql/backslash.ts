/** The commands that begin with a backslash, named as psql names them. */

import { describeRelation, listRelations } from '../../admin/sql/describe.ts';
import { unsupported, VarveError } from '../../common/errors.ts';
import { sqlState } from '../../common/sql-state.ts';
import type { Client } from './client.ts';
import { formatRelation, formatRelationList } from './relations.ts';

const help = `\\d          list tables, views and sequences
\\d NAME     show the columns, indexes and constraints of one
\\dt [NAME]  list tables; * in NAME stands for any text
\\?          show this help
\\q          quit (or Ctrl-D)

A statement ends with a semicolon, and may take several lines. Ctrl-C cancels it.
The prompt shows * in a transaction, and ! in one that has failed and needs ROLLBACK.
`;

export async function runBackslash(client: Client, text: string): Promise<'quit' | undefined> {
  const [name] = text.split(/[\s;]/, 1);
  const argument = text.slice(name.length).replace(/;$/, '').trim();
  switch (name) {
    case '\\q':
    case '\\quit':
      return 'quit';
    case '\\?':
      await client.io.print(help);
      return undefined;
    case '\\d':
    case '\\d+':
      await client.show((at) =>
        argument
          ? formatRelation(describeRelation(at, argument))
          : formatRelationList(listRelations(at, ['table', 'view', 'sequence'])),
      );
      return undefined;
    case '\\dt':
      await client.show((at) => formatRelationList(listRelations(at, ['table'], argument)));
      return undefined;
    case '\\c':
    case '\\connect':
      client.skip(name);
      return undefined;
    // pg_dump writes these to keep psql from running a shell, which no command here can do.
    case '\\restrict':
    case '\\unrestrict':
      return undefined;
    case '\\copy':
      throw unsupported('\\copy', { hint: 'Use varve import or varve export, or COPY … FROM STDIN in a script.' });
    default:
      // A script stops at its first error as it is.
      if (/^\\set\s+ON_ERROR_STOP\s+(on|1|true)\b/.test(text)) return undefined;
      throw new VarveError(sqlState.syntax_error, `invalid command ${name}`, { hint: 'Try \\? for help.' });
  }
}
