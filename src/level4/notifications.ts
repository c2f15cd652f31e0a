/**
 * LISTEN and NOTIFY, among the sessions of one store. Both are kept with the transaction's writes until it commits, so a
 * rollback undoes them, and of a transaction that runs again only the last run's count.
 */
import { unsupported, VarveError } from '../common/errors.ts';
import { limits } from '../common/limits.ts';
import { spend } from '../common/meter.ts';
import { sqlState } from '../common/sql-state.ts';
import type { AfterCommit } from '../level3/write-set.ts';
import type { Listen } from './syntax/tree/session.ts';
import type { Txn } from './txn.ts';

export interface Notification {
  readonly channel: string;
  readonly payload: string;
  /** What `pg_backend_pid()` gave in the session that sent it, or 0 if a call of the library did. */
  readonly processId: number;
}

type Action =
  | { readonly kind: 'notify'; readonly notification: Notification }
  | (Pick<Listen, 'kind' | 'channel'> & { readonly listener: Listener });

const encoder = new TextEncoder();
const channelBytes = 63;

function sizeOf(payload: string): number {
  return payload.length + 64;
}

/** Who listens on which of a store's channels. */
export class Channels {
  readonly listeners = new Map<string, Set<Listener>>();
  /** Each is called when the store closes. */
  readonly watchers = new Set<() => void>();
  isClosed = false;

  close(): void {
    this.isClosed = true;
    for (const watcher of this.watchers) watcher();
  }

  /** Call it once for each commit, in their order. As in PostgreSQL, LISTEN comes first, and equal notifications are sent once. */
  deliver(last: AfterCommit): void {
    const actions: Action[] = [];
    // Only `afterCommit`, below, adds to the list.
    for (let each: AfterCommit | undefined = last; each; each = each.earlier) actions.push(each.action as Action);
    actions.reverse();
    for (const action of actions) if (action.kind !== 'notify') action.listener[action.kind](action.channel);
    const sent = new Set<string>();
    for (const action of actions) {
      if (action.kind !== 'notify') continue;
      const { channel, payload } = action.notification;
      const listeners = this.listeners.get(channel);
      if (!listeners || sent.size === sent.add(`${channel}\0${payload}`).size) continue;
      for (const listener of listeners) listener.receive(action.notification);
    }
  }
}

/** A session's channels, and the notifications that it has not passed on yet. */
export class Listener {
  readonly channels = new Set<string>();
  readonly #store: Channels;
  #onChange: (() => void) | undefined;
  #closed = false;
  /** A queue, whose first `#read` entries are gone. */
  #unread: Notification[] = [];
  #read = 0;
  #size = 0;
  #fellBehind = false;

  constructor(store: Channels) {
    this.#store = store;
  }

  get isClosed(): boolean {
    return this.#closed || this.#store.isClosed;
  }

  get isWatched(): boolean {
    return this.#onChange !== undefined;
  }

  /** `onChange` is called when a notification comes, and when the session or the store closes. It must be quick. */
  watch(onChange: (() => void) | undefined): void {
    if (this.#onChange) this.#store.watchers.delete(this.#onChange);
    this.#onChange = onChange;
    if (onChange) this.#store.watchers.add(onChange);
  }

  listen(channel: string | undefined): void {
    if (channel === undefined || this.#closed) return;
    const { listeners } = this.#store;
    listeners.set(channel, (listeners.get(channel) ?? new Set<Listener>()).add(this));
    this.channels.add(channel);
  }

  /** With no channel, from all. */
  unlisten(channel: string | undefined): void {
    const { listeners } = this.#store;
    for (const each of channel === undefined ? this.channels : [channel]) {
      listeners.get(each)?.delete(this);
      if (listeners.get(each)?.size === 0) listeners.delete(each);
      this.channels.delete(each);
    }
  }

  close(): void {
    this.unlisten(undefined);
    this.#closed = true;
    this.#onChange?.();
    this.watch(undefined);
  }

  /** One that falls too far behind stops listening, so that it can neither fill the heap nor fail the commits of others. */
  receive(notification: Notification): void {
    this.#unread.push(notification);
    this.#size += sizeOf(notification.payload);
    this.#fellBehind ||= this.#size > limits.unreadNotifications;
    if (this.#fellBehind) this.unlisten(undefined);
    this.#onChange?.();
  }

  /** The oldest that has not been given. After the last, it throws if the session fell behind and has missed some. */
  next(): Notification | undefined {
    const notification = this.#unread.at(this.#read);
    if (notification) {
      this.#size -= sizeOf(notification.payload);
      if (2 * ++this.#read >= this.#unread.length) [this.#unread, this.#read] = [this.#unread.slice(this.#read), 0];
    } else if (this.#fellBehind) {
      this.#fellBehind = false;
      throw new VarveError(
        sqlState.program_limit_exceeded,
        'too many notifications were left unread, so the session has stopped listening',
        {
          hint: 'Read notifications as they come. A client of the server gets none while it is inside BEGIN.',
        },
      );
    }
    return notification;
  }
}

function afterCommit({ writeSet }: Txn, action: Action): void {
  writeSet.afterCommit = { action, earlier: writeSet.afterCommit };
}

export function listen(txn: Txn, { kind, channel }: Pick<Listen, 'kind' | 'channel'>): void {
  const { listener } = txn.session;
  if (listener) afterCommit(txn, { kind, channel, listener });
  else if (kind === 'listen')
    throw unsupported('LISTEN outside a session', { hint: 'Listen through store.session().' });
}

export function notify(txn: Txn, { channel, payload }: Omit<Notification, 'processId'>): void {
  const isLonger = (text: string, bytes: number): boolean => text.length > bytes || encoder.encode(text).length > bytes;
  const fault =
    (channel === '' && 'channel name cannot be empty') ||
    (isLonger(channel, channelBytes) && 'channel name too long') ||
    (isLonger(payload, limits.notificationBytes) && 'payload string too long');
  if (fault) throw new VarveError(sqlState.invalid_parameter_value, fault);
  if (txn.alwaysReadOnly) {
    throw new VarveError(
      sqlState.read_only_sql_transaction,
      'cannot execute NOTIFY on a snapshot or a read-only store',
    );
  }
  spend(2 * sizeOf(payload));
  afterCommit(txn, { kind: 'notify', notification: { channel, payload, processId: txn.session.processId } });
}
