/** PostgreSQL as an engine for SQL scripts. It speaks the wire protocol, where every value is text. */
import { messages, PGlite, protocol } from '@electric-sql/pglite';
import { pg_trgm } from '@electric-sql/pglite/contrib/pg_trgm';
import type { Answer, Engine } from './sql-script.ts';

const dropEverything = `DO $$ DECLARE name text; BEGIN
  FOR name IN SELECT nspname FROM pg_namespace WHERE nspname !~ '^pg_|^information_schema$' LOOP
    EXECUTE format('DROP SCHEMA %I CASCADE', name);
  END LOOP;
  FOR name IN SELECT rolname FROM pg_roles WHERE oid >= 16384 LOOP
    EXECUTE format('DROP OWNED BY %1$I CASCADE; DROP ROLE %1$I', name);
  END LOOP;
  CREATE SCHEMA public;
  GRANT USAGE ON SCHEMA public TO PUBLIC;
END $$`;

/** Where PGlite's settings differ from those of an ordinary server. */
const serverDefaults = `SET timezone = 'UTC'; SET search_path = "$user", public; SET allow_system_table_mods = off`;

/** Varve's results name a created type without its schema. */
const typeLabel = `SELECT CASE WHEN t.oid < 16384 THEN format_type(t.oid, NULL) ELSE coalesce(e.typname || '[]', t.typname) END
  FROM pg_catalog.pg_type t LEFT JOIN pg_catalog.pg_type e ON e.oid = t.typelem WHERE t.oid = `;

export class Oracle implements Engine {
  #database = new PGlite({ extensions: { pg_trgm } });
  readonly #builtinLabels = new Map<number, string>();

  async #send(sql: string) {
    await this.#database.waitReady;
    const { messages: replies } = await this.#database.execProtocol(protocol.serialize.query(sql), {
      throwOnError: false,
    });
    return {
      error: replies.find((reply) => reply instanceof messages.DatabaseError),
      fields: replies.find((reply) => reply instanceof messages.RowDescriptionMessage)?.fields ?? [],
      rows: replies.flatMap((reply) => (reply instanceof messages.DataRowMessage ? [reply.fields] : [])),
      tag: replies.findLast((reply) => reply instanceof messages.CommandCompleteMessage)?.text ?? '',
    };
  }

  async execute(sql: string): Promise<Answer> {
    const { error, fields, rows, tag } = await this.#send(sql);
    if (error) return { code: `${error.code}`, message: error.message };
    const columns = [];
    for (const { name, dataTypeID } of fields) {
      const type = this.#builtinLabels.get(dataTypeID) ?? `${(await this.#send(typeLabel + dataTypeID)).rows[0][0]}`;
      if (dataTypeID < 16384) this.#builtinLabels.set(dataTypeID, type);
      columns.push({ name, type });
    }
    return { command: tag.replace(/( \d+)+$/, ''), count: Number(/\d*$/.exec(tag)?.[0]), columns, rows };
  }

  async #require(...statements: string[]): Promise<void> {
    for (const sql of statements) {
      const { error } = await this.#send(sql);
      if (error) throw error;
    }
  }

  reopen(): Promise<void> {
    return this.#require('ROLLBACK', 'DISCARD ALL', serverDefaults);
  }

  /** Starting PostgreSQL takes seconds, so one serves every script, until it has a temporary schema, which cannot be dropped. */
  async empty(): Promise<void> {
    await this.reopen();
    if ((await this.#send('SELECT pg_my_temp_schema()')).rows[0][0] !== '0') {
      await this.close();
      this.#database = new PGlite({ extensions: { pg_trgm } });
      await this.reopen();
    }
    await this.#require(dropEverything);
  }

  close(): Promise<void> {
    return this.#database.close();
  }
}
