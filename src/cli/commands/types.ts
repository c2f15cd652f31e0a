import { type Command, Option } from 'commander';
import { generateTypes, type TypesOptions } from '../../admin/types/generate.ts';
import type { Io } from '../io.ts';
import { monitorOn } from '../monitor.ts';
import { collect } from '../options.ts';

export function define(command: Command, io: Io): void {
  const driver = new Option('--driver <name>', "whose values the rows hold: the library's, or node-postgres's");
  command
    .argument('<file>', 'the database, which is only read')
    .addOption(driver.choices(['varve', 'pg']).default('varve'))
    .option('--schema <name>', 'only this schema (repeatable)', collect)
    .option('--at <point>', 'the schema as it was at a position or time')
    .addHelpText('after', "\nIt prints a module with no imports. DB, for Kysely, always has node-postgres's values.")
    .action(async (file: string, options: TypesOptions) => io.print(await generateTypes(file, options, monitorOn(io))));
}
