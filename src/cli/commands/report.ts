import { basename } from 'node:path';
import type { Command } from 'commander';
import { CommitFilter, type FilterOptions } from '../../admin/log/filter.ts';
import { LogView } from '../../admin/log/log-view.ts';
import { OutputFile } from '../../admin/output-file.ts';
import { listLimits } from '../../admin/report/list.ts';
import { surveyOf } from '../../admin/report/survey.ts';
import { counted, sized } from '../../admin/text/amounts.ts';
import { printable } from '../../admin/text/printable.ts';
import { withFilterOptions } from '../filter-options.ts';
import type { Io } from '../io.ts';
import { Exit } from '../message.ts';
import { monitorOn } from '../monitor.ts';
import { wholeNumber } from '../options.ts';
import { omissionsOf, pageOf } from '../report/page.ts';

interface Options extends FilterOptions {
  readonly output: string;
  readonly last: number;
  readonly force?: boolean;
}

function filtersInWords(options: FilterOptions): string {
  const names = ['table', 'user', 'type', 'from', 'to'] as const;
  return names.flatMap((name) => [options[name] ?? []].flat().map((value) => `--${name} ${value}`)).join(' ');
}

async function report(view: LogView, options: Options, io: Io): Promise<void> {
  const output = new OutputFile(options.output, view.name, monitorOn(io), options.force);
  const survey = await surveyOf(view, await CommitFilter.of(view, options), options.last);
  const length = await output.write([Buffer.from(pageOf(basename(view.name), survey, filtersInWords(options)))]);
  const commits = counted(survey.statistics.commits, 'commit');
  await io.print(`Wrote a report on ${commits} to "${printable(output.name)}": ${sized(length)}.\n`);
  const omissions = omissionsOf(survey);
  if (omissions.length > 0) await io.print(`Its list leaves out ${omissions.join('; ')}.\n`);
  if (survey.isCorrupt) throw new Exit();
}

export function define(command: Command, io: Io): void {
  command
    .argument('<file>', 'the database, which is only read')
    .requiredOption('-o, --output <page>', 'the HTML file to write')
    .option('--force', 'replace the page if it exists');
  withFilterOptions(command)
    .option('-n, --last <count>', 'list only the newest commits that match', wholeNumber, listLimits.commits)
    .addHelpText('after', '\nThe filters narrow the list of commits. The charts always show the whole log.')
    .action((file: string, options: Options) => LogView.with(file, monitorOn(io), (view) => report(view, options, io)));
}
