/** The JavaScript values of the built-in types: those that each driver gives, and those that it takes. */

export interface Sides {
  readonly read: string;
  readonly write: string;
}

export interface Builtin {
  readonly varve: Sides;
  readonly pg: Sides;
  /** What node-postgres makes of an element of an array. Absent if it leaves such an array as text. */
  readonly pgElement?: string;
}

function sides(read: string, write: string = read): Sides {
  return { read, write };
}

function builtin(varve: Sides, pg: Sides = varve, pgElement: string = pg.read): Builtin {
  return { varve, pg, pgElement };
}

const anyNumber = 'number | bigint | string';
const number = builtin(sides('number'));
const string = builtin(sides('string'));
const calendar = builtin(sides('string', 'string | Date'), sides('Date', 'Date | string'));
const json = builtin(sides('Json', 'JsonInput'), sides('Json', 'PgJsonInput'));

/** By their names in `pg_type`. */
export const builtins: ReadonlyMap<string, Builtin> = new Map(
  Object.entries({
    bool: builtin(sides('boolean')),
    int2: number,
    int4: number,
    int8: builtin(sides('number | bigint', anyNumber), sides('string', anyNumber)),
    oid: number,
    float4: number,
    float8: number,
    numeric: builtin(sides('string', anyNumber), sides('string', anyNumber), 'number'),
    text: string,
    varchar: string,
    bpchar: string,
    uuid: string,
    tid: string,
    refcursor: string,
    jsonpath: string,
    xid: string,
    inet: string,
    cidr: string,
    time: string,
    regproc: string,
    date: calendar,
    timestamp: calendar,
    timestamptz: builtin(calendar.pg),
    interval: builtin(sides('string'), sides('PgInterval', 'PgInterval | string')),
    bytea: builtin(sides('Uint8Array'), sides('PgBuffer', 'Uint8Array')),
    json,
    jsonb: json,
  }),
);

/** Any other type, such as `name` or `regclass`. */
export const textual: Builtin = { varve: string.varve, pg: string.pg };

const intervalFields = ['years', 'months', 'days', 'hours', 'minutes', 'seconds', 'milliseconds'];

/** The declarations of the names that are used above. */
export const supporting: ReadonlyMap<string, string> = new Map(
  Object.entries({
    Json: 'export type Json = null | boolean | number | string | Json[] | { [key: string]: Json };\n',
    JsonInput: `/** A string is read as JSON text. */
export type JsonInput = boolean | number | string | object;
`,
    PgJsonInput: `/** A string is read as JSON text. node-postgres would send an array as a SQL array, so stringify one. */
export type PgJsonInput = boolean | number | string | { readonly [key: string]: unknown };
`,
    PgBuffer: `/** Node's Buffer, named so that this file compiles without Node's types too. */
export type PgBuffer = typeof globalThis extends { Buffer: { isBuffer(value: unknown): value is infer B } }
  ? B
  : Uint8Array;
`,
    PgInterval: `export interface PgInterval {
${intervalFields.map((field) => `  ${field}?: number;\n`).join('')}  toPostgres(): string;
  toISO(): string;
  toISOString(): string;
}
`,
  }),
);
