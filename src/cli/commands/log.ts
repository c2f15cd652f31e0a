import { type Command, Option } from 'commander';
import type { LoggedCommit } from '../../admin/log/commit-reader.ts';
import { CommitFilter, type FilterOptions } from '../../admin/log/filter.ts';
import { FilteredReader } from '../../admin/log/filtered-reader.ts';
import { LogView } from '../../admin/log/log-view.ts';
import { recordAt } from '../../admin/log/record-at.ts';
import { RingBuffer } from '../../admin/log/ring-buffer.ts';
import { withFilterOptions } from '../filter-options.ts';
import { jsonListing, type Listing, textListing } from '../formats/listing.ts';
import type { Io } from '../io.ts';
import { Exit } from '../message.ts';
import { monitorOn } from '../monitor.ts';
import { wholeNumber } from '../options.ts';

interface Options extends FilterOptions {
  readonly json?: boolean;
  readonly last?: number;
  readonly follow?: boolean;
  readonly record?: number;
}

async function list(view: LogView, options: Options, listing: Listing, io: Io): Promise<void> {
  const { last, follow = false } = options;
  const filter = await CommitFilter.of(view, options);
  const reader = new FilteredReader(view, filter, follow, last);
  const print = (commit: LoggedCommit): Promise<void> => io.printAll(listing.commit(commit));
  const closed = (): boolean => io.closed;
  if (last === undefined) {
    await reader.read(print, closed);
  } else {
    const newest = new RingBuffer<LoggedCommit>(last);
    await view.reading('Replaying', () => reader.read((commit) => newest.add(commit), closed));
    for (const commit of newest.items()) await print(commit);
  }
  const signal = follow ? io.streams.interruption() : undefined;
  while (signal && !signal.aborted && !io.closed && !reader.ended) {
    await io.flush();
    await reader.wait(signal);
    await reader.read(print, closed);
  }
  if (!follow && reader.readsAll && !reader.ended && !io.closed) filter.refuseUnknownTables();
  if (reader.corrupt) throw new Exit();
}

function showRecord(view: LogView, position: number, listing: Listing, io: Io): Promise<void> {
  const { commit, logged, bytes } = recordAt(view, position);
  return io.printAll(listing.record(commit, logged, bytes));
}

export function define(command: Command, io: Io): void {
  withFilterOptions(command)
    .argument('<file>', 'the database, which is only read')
    .option('--json', 'print one line of JSON for each commit')
    .option('-n, --last <count>', 'only the newest commits that match', wholeNumber)
    .option('-f, --follow', 'go on printing commits as they are made')
    .addOption(
      new Option('--record <position>', 'show one record in full, with its bytes')
        .argParser(wholeNumber)
        .conflicts(['table', 'user', 'type', 'from', 'to', 'last', 'follow']),
    )
    .action((file: string, options: Options) => {
      const listing = options.json ? jsonListing : textListing;
      return LogView.with(file, monitorOn(io), (view) =>
        options.record === undefined ? list(view, options, listing, io) : showRecord(view, options.record, listing, io),
      );
    });
}
