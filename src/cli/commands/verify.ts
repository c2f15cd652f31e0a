import type { Command } from 'commander';
import { type Digest, mismatchWith, parseDigest } from '../../admin/digest.ts';
import { LogView } from '../../admin/log/log-view.ts';
import { counted } from '../../admin/text/amounts.ts';
import { printable } from '../../admin/text/printable.ts';
import { checkDatabase } from '../../admin/verify/database.ts';
import { replayLog } from '../../admin/verify/replay.ts';
import { Verdict } from '../../admin/verify/verdict.ts';
import type { State } from '../../level3/state.ts';
import type { Io } from '../io.ts';
import { Exit } from '../message.ts';
import { Progress } from '../progress.ts';

/** Gives what was checked, in words. */
function checkState(state: State, verdict: Verdict, io: Io): string {
  const rows = state.tables.reduce((sum, table) => sum + table.rows.size, 0);
  const progress = new Progress(io, 'Checking indexes and constraints', rows, 'rows');
  checkDatabase(state, verdict, (share) => progress.show(share * rows));
  progress.clear();
  const indexes = state.catalog.all().filter(({ kind }) => kind === 'index').length;
  const tables = counted(state.tables.size, 'table');
  return `Checked ${counted(rows, 'row')} in ${tables}, ${counted(indexes, 'index', 'indexes')} and the constraints.`;
}

async function verify(view: LogView, digest: Digest | undefined, io: Io): Promise<void> {
  const verdict = new Verdict();
  const mismatch = digest && (await mismatchWith(view, digest));
  if (mismatch) verdict.fail({ message: mismatch });
  else if (digest) await io.print(`The log starts with the ${digest.position} bytes that were digested.\n`);
  const { position, commits, records, state } = await view.reading('Replaying', () => replayLog(view, verdict));
  const checked = state ? checkState(state, verdict, io) : 'Indexes and constraints cannot be checked beyond damage.';
  await io.print(
    `Read ${counted(commits, 'commit')} with ${counted(records, 'record')}, up to position ${position}.\n`,
  );
  await io.print(`${checked}\n`);
  for (const problem of verdict.shown) await view.tell(problem);
  const more = verdict.count > verdict.shown.length ? `, of which ${verdict.shown.length} are shown` : '';
  const outcome = verdict.count === 0 ? 'is sound' : `has ${counted(verdict.count, 'problem')}${more}`;
  await io.print(`"${printable(view.name)}" ${outcome}.\n`);
  if (verdict.count > 0) throw new Exit();
}

export function define(command: Command, io: Io): void {
  command
    .argument('<file>', 'the database, which is only read')
    .option('--digest <digest>', 'also check that the log starts with what "varve digest" was given', parseDigest)
    .action((file: string, { digest }: { digest?: Digest }) =>
      LogView.with(file, io, (view) => verify(view, digest, io)),
    );
}
