/** Gives the statements that concern a connection, and not the database, the shape of any other. */

import { noTypmod } from '../common/types/sql-type.ts';
import { textType } from '../common/types/text.ts';
import type { Topic } from '../level3/catalog.ts';
import type { Batch, Prepared } from '../level4/prepared.ts';

const noTopics: ReadonlySet<Topic> = new Set();
const inert = { parameters: [], writes: false, isolated: false, topics: noTopics };

/** A statement that does something and returns no rows. */
export function action(command: string, perform: () => void): Prepared {
  return {
    ...inert,
    command,
    columns: undefined,
    run(): Batch[] {
      perform();
      return [];
    },
  };
}

/** A statement that returns rows of text. */
export function textQuery(command: string, names: readonly string[], rows: () => Batch): Prepared {
  const columns = names.map((name, position) => ({ name, type: textType, typmod: noTypmod, position }));
  return { ...inert, command, columns, run: () => [rows()] };
}
