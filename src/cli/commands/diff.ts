import { type Command, Option } from 'commander';
import { changeInWords, imageOf } from '../../admin/history/row-change.ts';
import { Outline } from '../../admin/log/commit-index.ts';
import { collect, spellings } from '../../admin/log/filter.ts';
import { historyUpTo } from '../../admin/log/load.ts';
import { LogView } from '../../admin/log/log-view.ts';
import { jsonText } from '../../admin/text/json-text.ts';
import { printable } from '../../admin/text/printable.ts';
import { changesBetween } from '../../api/change.ts';
import { VarveError } from '../../common/errors.ts';
import { sqlState } from '../../common/sql-state.ts';
import { nameOf } from '../../level2/describe.ts';
import { rowDifferences } from '../../level3/history/difference.ts';
import { namesIn } from '../../level3/names.ts';
import type { State } from '../../level3/state.ts';
import { printAll } from '../formats/listing.ts';
import { TextTable } from '../formats/table.ts';
import type { Io } from '../io.ts';

interface Options {
  readonly json?: boolean;
  readonly summary?: boolean;
  readonly table?: string[];
}

type Wanted = (table: string | undefined) => boolean;
type Lines = Generator<string, void>;

function wantedOf(tables: readonly string[] | undefined, states: readonly State[]): Wanted {
  if (!tables) return () => true;
  const named = states.flatMap((state) =>
    state.catalog.all().flatMap((object) => {
      return object.kind === 'table' || object.kind === 'view'
        ? { ...object, name: nameOf(object, namesIn(state)) }
        : [];
    }),
  );
  const ids = tables.flatMap((table) => {
    const found = named.filter(({ name }) => spellings(table).includes(name));
    if (found.length === 0)
      throw new VarveError(sqlState.undefined_table, `there is no table named "${table}" at either point`);
    return found.map(({ id }) => id);
  });
  const names = new Set<string | undefined>(named.filter(({ id }) => ids.includes(id)).map(({ name }) => name));
  return (table) => names.has(table);
}

function* asJson(earlier: State, later: State, wanted: Wanted): Lines {
  for (const change of changesBetween(earlier, later)) if (wanted(change.table)) yield `${jsonText(change)}\n`;
}

/** Rows are put into words from their stored values, since JavaScript's would lose the microseconds of a time. */
function* asText(earlier: State, later: State, wanted: Wanted): Lines {
  for (const change of changesBetween(earlier, later)) {
    if (change.kind !== 'schema') break;
    if (wanted(change.table)) yield `${printable(change.description)}\n`;
  }
  const [was, is] = [namesIn(earlier), namesIn(later)];
  for (const [id, table] of [...later.tables].sort(([a], [b]) => a - b)) {
    if (!wanted(nameOf(table.shape.definition, is))) continue;
    for (const { before, after } of rowDifferences(earlier, later, table)) {
      yield `${printable(changeInWords({ table: id, before: imageOf(before, was), after: imageOf(after, is) }))}\n`;
    }
  }
}

function* asSummary(earlier: State, later: State, wanted: Wanted): Lines {
  const counts = new Map<string | undefined, Record<'insert' | 'update' | 'delete' | 'schema', number>>();
  for (const { table, kind } of changesBetween(earlier, later)) {
    const count = counts.get(table) ?? { insert: 0, update: 0, delete: 0, schema: 0 };
    count[kind]++;
    if (wanted(table)) counts.set(table, count);
  }
  const rows = [...counts].map(([table, count]) => [table ?? null, ...Object.values(count).map(String)]);
  yield new TextTable(['table', 'inserted', 'updated', 'deleted', 'schema'], [false, true, true, true, true]).lines(
    rows,
  );
}

export function define(command: Command, io: Io): void {
  command
    .argument('<file>', 'the database, which is only read')
    .argument('<from>', 'a position or time')
    .argument('[to]', 'a position or time; by default, the last commit')
    .option('--json', 'print one line of JSON for each change')
    .addOption(new Option('--summary', 'only count the changes to each table').conflicts('json'))
    .option('--table <name>', 'only the changes to this table (repeatable)', collect)
    .action((file: string, from: string, to: string | undefined, options: Options) =>
      LogView.with(file, io, async (view) => {
        const outline = await Outline.of(view);
        const positions = [await outline.positionAt(from), await outline.positionAt(to)];
        const history = await historyUpTo(view, Math.max(...positions));
        const [earlier, later] = positions.map((position) => history.at(position).state);
        const format = options.json ? asJson : options.summary ? asSummary : asText;
        await printAll(format(earlier, later, wantedOf(options.table, [earlier, later])), io);
      }),
    );
}
