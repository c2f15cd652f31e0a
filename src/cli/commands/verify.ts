import { type Command, InvalidArgumentError } from 'commander';
import { parseDigest } from '../../admin/log/digest.ts';
import { counted } from '../../admin/text/amounts.ts';
import { printable } from '../../admin/text/printable.ts';
import type { VerifyResult } from '../../admin/verify/result.ts';
import { type VerifyOptions, verify } from '../../admin/verify.ts';
import { sqlState } from '../../common/sql-state.ts';
import type { Io } from '../io.ts';
import { Exit, formatMessage } from '../message.ts';
import { monitorOn } from '../monitor.ts';

function digestArgument(text: string): string {
  if (parseDigest(text)) return text;
  throw new InvalidArgumentError('It must be POSITION:SHA256, as "varve digest" prints it.');
}

function checkedInWords({ checked }: VerifyResult): string {
  if (!checked) return 'Indexes and constraints cannot be checked beyond damage.';
  const rows = `${counted(checked.rows, 'row')} in ${counted(checked.tables, 'table')}`;
  return `Checked ${rows}, ${counted(checked.indexes, 'index', 'indexes')} and the constraints.`;
}

async function run(file: string, options: VerifyOptions, io: Io): Promise<void> {
  const digestMatched = (bytes: number): Promise<void> =>
    io.print(`The log starts with the ${bytes} bytes that were digested.\n`);
  const result = await verify(file, options, { ...monitorOn(io), digestMatched });
  const { ok, position, commits, records, problems, problemCount } = result;
  await io.print(
    `Read ${counted(commits, 'commit')} with ${counted(records, 'record')}, up to position ${position}.\n`,
  );
  await io.print(`${checkedInWords(result)}\n`);
  for (const problem of problems)
    await io.tell(formatMessage({ severity: 'ERROR', code: sqlState.data_corrupted, ...problem }));
  const more = problemCount > problems.length ? `, of which ${problems.length} are shown` : '';
  await io.print(`"${printable(file)}" ${ok ? 'is sound' : `has ${counted(problemCount, 'problem')}${more}`}.\n`);
  if (!ok) throw new Exit();
}

export function define(command: Command, io: Io): void {
  command
    .argument('<file>', 'the database, which is only read')
    .option('--digest <digest>', 'also check that the log starts with what "varve digest" was given', digestArgument)
    .action((file: string, options: VerifyOptions) => run(file, options, io));
}
