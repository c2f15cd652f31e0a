import type { Command } from 'commander';
import { type DumpOptions, dump } from '../export/dump.ts';
import { type OutputOptions, withOutputOptions, writeOut } from '../export/output.ts';
import type { Io } from '../io.ts';
import { formatMessage } from '../message.ts';
import { printableLines } from '../printable.ts';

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
