import { type Command, Option } from 'commander';
import { positionAt } from '../../admin/log/commit-index.ts';
import { historyUpTo } from '../../admin/log/load.ts';
import { LogView } from '../../admin/log/log-view.ts';
import { kyselyName, moduleOf } from '../../admin/types/module.ts';
import { relationsIn } from '../../admin/types/relations.ts';
import type { Driver } from '../../admin/types/value-types.ts';
import type { Io } from '../io.ts';
import { formatMessage } from '../message.ts';

interface Options {
  readonly driver: Driver;
  readonly schema?: readonly string[];
  readonly at?: string;
}

export function define(command: Command, io: Io): void {
  const driver = new Option('--driver <name>', "whose values the rows hold: the library's, or node-postgres's");
  command
    .argument('<file>', 'the database, which is only read')
    .addOption(driver.choices(['varve', 'pg']).default('varve'))
    .option('--schema <name>', 'only this schema (repeatable)', (name, names: string[] = []) => [...names, name])
    .option('--at <point>', 'the schema as it was at a position or time')
    .addHelpText('after', "\nIt prints a module with no imports. DB, for Kysely, always has node-postgres's values.")
    .action((file: string, { driver, schema, at }: Options) =>
      LogView.with(file, io, async (view) => {
        const history = await historyUpTo(view, at === undefined ? undefined : await positionAt(view, at));
        const { catalog } = history.last.state;
        const relations = relationsIn(catalog, schema);
        for (const relation of relations.filter((each) => kyselyName(each) === undefined)) {
          const name = `"${relation.schema}"."${relation.definition.name}"`;
          const message = `DB leaves out ${name}, because Kysely would read its name as that of another table`;
          await io.tell(formatMessage({ severity: 'NOTICE', message }));
        }
        await io.print(moduleOf(catalog, relations, driver));
      }),
    );
}
