/** A server on a free loopback port, and a client that speaks the protocol a message at a time. */
import { once } from 'node:events';
import { connect } from 'node:net';
import pg from 'pg';
import { onTestFinished } from 'vitest';
import { open } from '../../src/index.ts';
import { serve } from '../../src/server/index.ts';

/** All of it is closed when the test ends. */
export async function startServer(script = '', options = {}) {
  const store = await open();
  await store.execute(script);
  const server = await serve(store, { port: 0, ...options });
  onTestFinished(() => server.close());
  const address = { host: '127.0.0.1', port: server.port, user: 'ada', database: 'shop' };
  const rows = (sql) => store.snapshot().query(sql, [], { rows: 'array' });
  return { store, server, address, rows };
}

export async function pgClient(config) {
  const client = new pg.Client(config);
  client.on('error', () => undefined);
  onTestFinished(() => client.end());
  await client.connect();
  return client;
}

export const int16 = (value) => Buffer.from([value >> 8, value]);
export const int32 = (value) => Buffer.from([value >> 24, value >> 16, value >> 8, value]);
const list = (items, write) => Buffer.concat([int16(items.length), ...items.map(write)]);
const sized = (value) =>
  value === null ? int32(-1) : Buffer.concat([int32(Buffer.byteLength(value)), Buffer.from(value)]);

/** A string among the parts gets its closing zero. */
export function message(type, ...parts) {
  const body = Buffer.concat(parts.map((part) => (typeof part === 'string' ? Buffer.from(`${part}\0`) : part)));
  return Buffer.concat([Buffer.from(type), int32(body.length + 4), body]);
}

export const send = {
  startup: (parameters = {}, version = 3 << 16) =>
    message('', int32(version), ...Object.entries({ user: 'ada', ...parameters }).flat(), ''),
  query: (sql) => message('Q', sql),
  parse: (sql, name = '', oids = []) => message('P', name, sql, list(oids, int32)),
  bind: (values = [], { statement = '', portal = '', given = [], wanted = [] } = {}) =>
    message('B', portal, statement, list(given, int16), list(values, sized), list(wanted, int16)),
  describe: (kind, name = '') => message('D', kind + name),
  execute: (rows = 0, portal = '') => message('E', portal, int32(rows)),
  close: (kind, name = '') => message('C', kind + name),
  data: (text) => message('d', Buffer.from(text)),
  done: message('c'),
  flush: message('H'),
  sync: message('S'),
};

export function valuesIn(body) {
  let at = 2;
  return Array.from({ length: body.readInt16BE(0) }, () => {
    const length = body.readInt32BE(at);
    at += 4 + Math.max(length, 0);
    return length < 0 ? null : body.subarray(at - length, at);
  });
}

/** A message's letter, and what tells it from others of its kind. */
function brief({ type, body }) {
  const strings = `${body}`.split('\0');
  if (type === 'E' || type === 'N') return `${type}:${strings.find((field) => field[0] === 'C').slice(1)}`;
  if (type === 'D') return `D:${valuesIn(body).join('|')}`;
  if (type === 'S') return `S:${strings[0]}=${strings[1]}`;
  if (type === 't') return `t:${Array.from({ length: body.readInt16BE(0) }, (_, i) => body.readInt32BE(2 + 4 * i))}`;
  return 'CZd'.includes(type) ? `${type}:${strings[0]}` : type;
}

export class WireClient {
  socket;
  key;
  #unread = Buffer.alloc(0);
  #wake = () => undefined;

  static async connect({ port }) {
    const client = new WireClient();
    client.socket = connect({ host: '127.0.0.1', port, noDelay: true });
    onTestFinished(() => void client.socket.destroy());
    client.socket.on('error', () => undefined).on('close', () => client.#wake());
    client.socket.on('data', (chunk) => {
      client.#unread = Buffer.concat([client.#unread, chunk]);
      client.#wake();
    });
    await once(client.socket, 'connect');
    return client;
  }

  static async start(address, parameters) {
    const client = await WireClient.connect(address);
    client.write(send.startup(parameters));
    client.key = (await client.read()).find(({ type }) => type === 'K').body;
    return client;
  }

  write(...messages) {
    this.socket.write(Buffer.concat(messages));
  }

  /** The messages up to one of these types, or to the end of the connection. */
  async read(until = 'Z') {
    const messages = [];
    while (messages.length === 0 || !until.includes(messages.at(-1).type)) {
      const end = this.#unread.length < 5 ? Infinity : 1 + this.#unread.readUInt32BE(1);
      if (this.#unread.length >= end) {
        messages.push({ type: String.fromCharCode(this.#unread[0]), body: this.#unread.subarray(5, end) });
        this.#unread = this.#unread.subarray(end);
      } else if (this.socket.closed) {
        return [...messages, { type: 'closed', body: Buffer.alloc(0) }];
      } else {
        await new Promise((resolve) => (this.#wake = resolve));
      }
    }
    return messages;
  }

  async hear(until = 'Z') {
    return (await this.read(until)).map(brief).join(' ');
  }

  ask(...messages) {
    this.write(...messages);
    return this.hear();
  }

  query(sql) {
    return this.ask(send.query(sql));
  }

  async cancel(key = this.key) {
    const other = await WireClient.connect({ port: this.socket.remotePort });
    await other.ask(message('', int32(80877102), key));
  }
}
