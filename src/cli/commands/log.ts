import { type Command, InvalidArgumentError, Option } from 'commander';
import { VarveError } from '../../common/errors.ts';
import { recordTypes } from '../../level2/records.ts';
import { CommitReader, describeFault, type Fault, type LoggedCommit } from '../inspect/commits.ts';
import { CommitFilter } from '../inspect/filter.ts';
import { jsonListing, type Listing, textListing } from '../inspect/listing.ts';
import { LogView } from '../inspect/log-view.ts';
import { parseEndPoint, parsePoint } from '../inspect/point.ts';
import type { Io } from '../io.ts';
import { Exit, formatMessage } from '../message.ts';

interface Options {
  readonly json?: boolean;
  readonly table?: string[];
  readonly user?: string[];
  readonly type?: string[];
  readonly from?: string;
  readonly to?: string;
  readonly last?: number;
  readonly follow?: boolean;
  readonly record?: number;
}

async function printAll(parts: Iterable<string>, io: Io): Promise<void> {
  for (const part of parts) {
    if (io.closed) return;
    await io.print(part);
  }
}

/** One run through a log, which may go on as the log grows. */
class Pass {
  readonly #io: Io;
  readonly #listing: Listing;
  readonly #following: boolean;
  readonly reader: CommitReader;
  readonly filter: CommitFilter;
  corrupt = false;
  /** Whether the end of the range has been passed. */
  ended = false;

  constructor(view: LogView, options: Options, listing: Listing, io: Io) {
    this.#io = io;
    this.#listing = listing;
    this.#following = options.follow === true;
    this.reader = new CommitReader(view);
    this.filter = new CommitFilter({
      tables: options.table,
      users: options.user,
      types: options.type,
      from: options.from === undefined ? undefined : parsePoint(options.from, view),
      to: options.to === undefined ? undefined : parseEndPoint(options.to, view),
    });
  }

  /** Prints what the log has gained, or only the newest `last` commits of that. */
  async advance(last?: number): Promise<void> {
    const held: LoggedCommit[] = [];
    for (const entry of this.reader.entries()) {
      if (entry.kind !== 'commit') {
        if (entry.kind === 'torn' && this.#following) break;
        await this.#report(entry);
        continue;
      }
      this.ended = this.filter.isPast(entry);
      if (this.ended || this.#io.closed) break;
      const commit = this.filter.apply(entry);
      if (!commit) continue;
      if (last === undefined) await printAll(this.#listing.commit(commit), this.#io);
      else if (held.push(commit) > 2 * last) held.splice(0, held.length - last);
    }
    for (const commit of last ? held.slice(-last) : []) await printAll(this.#listing.commit(commit), this.#io);
    await this.#io.flush();
  }

  #report(fault: Fault): Promise<void> {
    const message = describeFault(fault);
    if (fault.kind === 'torn') return this.#io.tell(formatMessage({ severity: 'WARNING', message }));
    this.corrupt = true;
    return this.#io.tell(formatMessage({ severity: 'ERROR', code: 'XX001', message }));
  }
}

async function list(view: LogView, options: Options, listing: Listing, io: Io): Promise<void> {
  const pass = new Pass(view, options, listing, io);
  await pass.advance(options.last);
  const [unknown] = pass.filter.unknownTables;
  if (options.follow) {
    const signal = io.streams.interruption();
    while (!signal.aborted && !io.closed && !pass.ended) {
      await view.wait(pass.reader.position, signal);
      await pass.advance();
    }
  } else if (unknown !== undefined && !pass.ended && !io.closed) {
    throw new VarveError('42P01', `the log has no table named "${unknown}"`);
  }
  if (pass.corrupt) throw new Exit();
}

async function showRecord(view: LogView, position: number, listing: Listing, io: Io): Promise<void> {
  for (const entry of new CommitReader(view).entries()) {
    if (entry.start > position) break;
    if (entry.kind !== 'commit') {
      const end = entry.kind === 'unreadable' ? entry.start + 1 : entry.end;
      if (position < end) throw new VarveError('XX001', describeFault(entry));
      continue;
    }
    const logged = entry.records.find((each) => each.position === position);
    if (!logged) continue;
    const { record, length } = logged;
    const secret = record.type === 'define' && 'verifier' in record.definition;
    return printAll(listing.record(entry, logged, secret ? undefined : view.read(position, length)), io);
  }
  throw new VarveError('22023', `no record begins at position ${position}`, {
    hint: 'Without --record, each record is listed after its position.',
  });
}

function wholeNumber(text: string): number {
  if (!/^\d{1,15}$/.test(text)) throw new InvalidArgumentError('It must be a whole number.');
  return Number(text);
}

function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

function collectTypes(text: string, earlier: string[] = []): string[] {
  const types = text.toLowerCase().split(',');
  if (types.every((type) => recordTypes.some((known) => known === type))) return [...earlier, ...types];
  throw new InvalidArgumentError(`The types are ${recordTypes.join(', ')}.`);
}

export function define(command: Command, io: Io): void {
  command
    .argument('<file>', 'the database, which is only read')
    .option('--json', 'print one line of JSON for each commit')
    .option('--table <name>', 'only the records of this table (repeatable)', collect)
    .option('--user <name>', 'only the commits of this user (repeatable)', collect)
    .option('--type <type>', `only these records (repeatable): ${recordTypes.join(', ')}`, collectTypes)
    .option('--from <point>', 'only commits at or after a position or time')
    .option('--to <point>', 'only commits at or before a position or time')
    .option('-n, --last <count>', 'only the newest commits that match', wholeNumber)
    .option('-f, --follow', 'go on printing commits as they are made')
    .addOption(
      new Option('--record <position>', 'show one record in full, with its bytes')
        .argParser(wholeNumber)
        .conflicts(['table', 'user', 'type', 'from', 'to', 'last', 'follow']),
    )
    .action((file: string, options: Options) => {
      const listing = options.json ? jsonListing : textListing;
      return LogView.with(file, (view) =>
        options.record === undefined ? list(view, options, listing, io) : showRecord(view, options.record, listing, io),
      );
    });
}
