import { type Command, Option } from 'commander';
import { CommitReader, describeFault, faultMessage, type LoggedCommit } from '../../admin/log/commit-reader.ts';
import { CommitFilter, type FilterOptions, wholeNumber, withFilterOptions } from '../../admin/log/filter.ts';
import { LogView } from '../../admin/log/log-view.ts';
import { Newest } from '../../admin/log/ring-buffer.ts';
import { VarveError } from '../../common/errors.ts';
import { sqlState } from '../../common/sql-state.ts';
import { jsonListing, type Listing, printAll, textListing } from '../formats/listing.ts';
import type { Io } from '../io.ts';
import { Exit } from '../message.ts';

interface Options extends FilterOptions {
  readonly json?: boolean;
  readonly last?: number;
  readonly follow?: boolean;
  readonly record?: number;
}

/** One run through a log, which may go on as the log grows. */
class Pass {
  readonly #view: LogView;
  readonly #filter: CommitFilter;
  readonly #following: boolean;
  readonly reader: CommitReader;
  corrupt = false;
  /** Whether the end of the range has been passed. */
  ended = false;

  constructor(view: LogView, filter: CommitFilter, following: boolean) {
    this.#view = view;
    this.#filter = filter;
    this.#following = following;
    this.reader = new CommitReader(view);
  }

  /** Hands on the wanted commits that the log has gained, until `io` closes. */
  async advance(io: Io, take: (commit: LoggedCommit) => void | Promise<void>): Promise<void> {
    for (const entry of this.reader.entries()) {
      if (entry.kind !== 'commit') {
        if (entry.kind === 'torn' && this.#following) return;
        this.corrupt ||= entry.kind !== 'torn';
        await this.#view.tell(faultMessage(entry));
        continue;
      }
      this.ended = this.#filter.isPast(entry);
      if (this.ended || io.closed) return;
      const commit = this.#filter.apply(entry);
      if (commit) await take(commit);
    }
  }
}

async function list(view: LogView, options: Options, listing: Listing, io: Io): Promise<void> {
  const { last, follow = false } = options;
  const filter = await CommitFilter.of(view, options);
  const pass = new Pass(view, filter, follow);
  const print = (commit: LoggedCommit): Promise<void> => printAll(listing.commit(commit), io);
  if (last === undefined) {
    await pass.advance(io, print);
  } else {
    const newest = new Newest<LoggedCommit>(last);
    await view.reading('Replaying', () => pass.advance(io, (commit) => newest.add(commit)));
    for (const commit of newest.items()) await print(commit);
  }
  const signal = follow ? io.streams.interruption() : undefined;
  while (signal && !signal.aborted && !io.closed && !pass.ended) {
    await io.flush();
    await view.wait(pass.reader.position, signal);
    await pass.advance(io, print);
  }
  if (!follow && !pass.ended && !io.closed) filter.refuseUnknownTables();
  if (pass.corrupt) throw new Exit();
}

async function showRecord(view: LogView, position: number, listing: Listing, io: Io): Promise<void> {
  for (const entry of new CommitReader(view).entries()) {
    if (entry.start > position) break;
    if (entry.kind !== 'commit') {
      const end = entry.kind === 'unreadable' ? entry.start + 1 : entry.end;
      if (position < end) throw new VarveError(sqlState.data_corrupted, describeFault(entry));
      continue;
    }
    const logged = entry.records.find((each) => each.position === position);
    if (!logged) continue;
    const { record, length } = logged;
    const secret = record.type === 'define' && 'verifier' in record.definition;
    return printAll(listing.record(entry, logged, secret ? undefined : view.slice(position, length)), io);
  }
  throw new VarveError(sqlState.invalid_parameter_value, `no record begins at position ${position}`, {
    hint: 'Without --record, each record is listed after its position.',
  });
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
      return LogView.with(file, io, (view) =>
        options.record === undefined ? list(view, options, listing, io) : showRecord(view, options.record, listing, io),
      );
    });
}
