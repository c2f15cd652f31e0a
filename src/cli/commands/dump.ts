import type { Command } from 'commander';
import { type DumpOptions, dump } from '../../admin/dump/script.ts';
import { printableLines } from '../../admin/text/printable.ts';
import type { Io } from '../io.ts';
import { formatMessage } from '../message.ts';
import { type OutputOptions, withOutputOptions, writeOut } from '../output.ts';

export function define(command: Command, io: Io): void {
  withOutputOptions(command.argument('<file>', 'the database, which is only read'))
    .option('--copy', 'write rows as COPY, which varve sql and psql load faster than INSERT')
    .option('--schema-only', 'leave out the rows and the values of sequences')
    .option('--no-roles', 'leave out roles, owners and grants')
    .action(async (file: string, options: DumpOptions & OutputOptions) => {
      const notices: string[] = [];
      await writeOut(file, options, io, function* (connection, terminal) {
        for (const text of dump(connection, options, (message) => notices.push(message))) {
          yield terminal ? printableLines(text) : text;
        }
      });
      for (const message of notices) await io.tell(formatMessage({ severity: 'NOTICE', message }));
    });
}
