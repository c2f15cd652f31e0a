/** With an adapter, Prisma uses its WebAssembly schema engine, and downloads no native one. */
import { PrismaPg } from '@prisma/adapter-pg';
import { ColumnTypeEnum } from '@prisma/driver-adapter-utils';

// The engine never clears the timer of its advisory lock, which would hold each command for a minute.
const { setTimeout } = globalThis;
globalThis.setTimeout = (...args) => setTimeout(...args).unref();

const oids = { char: 18, name: 19, text: 25, names: 1003, texts: 1009 };
const readAs = { [oids.char]: oids.text, [oids.name]: oids.text, [oids.names]: oids.texts };

/** The adapter cannot read the catalog's `"char"`, `name` and `name[]`, from PostgreSQL either. This one can. */
class CatalogReader extends PrismaPg {
  async connect() {
    const adapter = await super.connect();
    const [perform, query] = [adapter.performIO.bind(adapter), adapter.queryRaw.bind(adapter)];
    const fieldsOf = new WeakMap();
    adapter.performIO = async (sql) => {
      const result = await perform(sql);
      fieldsOf.set(sql, result.fields);
      const fields = result.fields?.map((each) => ({
        ...each,
        dataTypeID: readAs[each.dataTypeID] ?? each.dataTypeID,
      }));
      return { ...result, fields };
    };
    adapter.queryRaw = async (sql) => {
      const result = await query(sql);
      const typeOf = (type, i) => (fieldsOf.get(sql)[i].dataTypeID === oids.char ? ColumnTypeEnum.Character : type);
      return { ...result, columnTypes: result.columnTypes.map(typeOf) };
    };
    return adapter;
  }
}

export default {
  experimental: { adapter: true },
  engine: 'js',
  schema: 'schema.prisma',
  adapter: async () => new CatalogReader({ connectionString: process.env.DATABASE_URL, allowExitOnIdle: true }),
};
