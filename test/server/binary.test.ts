import { expect, test } from 'vitest';
import { send, startServer, valuesIn, WireClient } from '../support/wire-client.ts';

const types = `CREATE TYPE mood AS ENUM ('ok'); CREATE DOMAIN positive AS int CHECK (VALUE > 0);
  CREATE TYPE pair AS (a int, b text)`;

/** A type, a value's text, and the bytes that PostgreSQL 15 sends for it. */
const samples = [
  ['bool', 't', '01'],
  ['int2', '-2', 'fffe'],
  ['int4', '-2147483648', '80000000'],
  ['int8', '9223372036854775807', '7fffffffffffffff'],
  ['oid', '4294967295', 'ffffffff'],
  ['float4', '1.5', '3fc00000'],
  ['float8', '-Infinity', 'fff0000000000000'],
  ['float8', '0.1', '3fb999999999999a'],
  ['numeric', '0', '0000000000000000'],
  ['numeric', '0.00', '0000000000000002'],
  ['numeric', '117.20', '0002000000000002007507d0'],
  ['numeric', '-0.00001234', '0001fffe4000000804d2'],
  ['numeric', '100000000', '00010002000000000001'],
  ['numeric', '12345678901234567890.123456789', '000800040000000904d2162e23340d801ed204d2162e2328'],
  ['numeric', 'NaN', '00000000c0000000'],
  ['numeric', '-Infinity', '00000000f0000020'],
  ['text', 'é😀', 'c3a9f09f9880'],
  ['varchar', '', ''],
  ['bpchar', 'a ', '6120'],
  ['name', 'n', '6e'],
  ['"char"', 'x', '78'],
  ['"char"', '\\351', 'e9'],
  ['bytea', '\\x00ff', '00ff'],
  ['uuid', 'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11', 'a0eebc999c0b4ef8bb6d6bb9bd380a11'],
  ['bit(9)', '101000001', '00000009a080'],
  ['varbit', '', '00000000'],
  ['inet', '10.1.2.3/8', '020800040a010203'],
  ['cidr', '2001:db8::/32', '0320011020010db8000000000000000000000000'],
  ['json', '{"a" :1}', '7b226122203a317d'],
  ['jsonb', '{"a": 1}', '017b2261223a20317d'],
  ['date', '1999-12-31', 'ffffffff'],
  ['date', 'infinity', '7fffffff'],
  ['time', '24:00:00', '000000141dd76000'],
  ['timestamp', '0044-03-15 12:00:00.5 BC', 'ff1af9e8fb4e7120'],
  ['timestamp', '-infinity', '8000000000000000'],
  ['timestamptz', '2026-03-01 12:00:00+00', '0002eef3fa773000'],
  ['interval', '1 mon -2 days +00:00:03', '00000000002dc6c0fffffffe00000001'],
  ['regtype', 'integer', '00000017'],
  ['int4[]', '{}', '000000000000000000000017'],
  ['int2[]', '[0:1][1:1]={{1},{NULL}}', '00000002000000010000001500000002000000000000000100000001000000020001ffffffff'],
  ['text[]', '{a,"b c"}', '0000000100000000000000190000000200000001000000016100000003622063'],
  ['oidvector', '1 2', '00000001000000000000001a000000020000000000000004000000010000000400000002'],
  ['mood', 'ok', '6f6b'],
  ['positive', '7', '00000007'],
  ['pair', '(1,)', '0000000200000017000000040000000100000019ffffffff'],
];

async function convert(client, type, value, binary) {
  const formats = binary === 'in' ? { given: [1] } : { wanted: [1] };
  client.write(send.parse(`SELECT $1::${type}`), send.bind([value], formats), send.execute(), send.sync);
  const { type: letter, body } = (await client.read()).find((each) => 'DE'.includes(each.type));
  return letter === 'E' ? /\0C(\w+)/.exec(`${body}`)[1] : valuesIn(body)[0].toString(binary === 'in' ? 'utf8' : 'hex');
}

test('every type is sent and taken in binary as PostgreSQL does it', async () => {
  const client = await WireClient.start((await startServer(types)).address);
  for (const [type, text, hex] of samples) {
    expect(await convert(client, type, text, 'out'), `${type} ${text}`).toBe(hex);
    expect(await convert(client, type, Buffer.from(hex, 'hex'), 'in'), `${type} ${text}`).toBe(text);
  }
});

test('bytes that are no value of their type are refused', async () => {
  const client = await WireClient.start((await startServer(types)).address);
  for (const [type, hex, code] of [
    ['int4', '0001', '22P03'],
    ['int2', '00000001', '22P03'],
    ['text', 'c3', '22021'],
    ['text', '00', '22021'],
    ['varbit', '00000009a0', '22P03'],
    ['varbit', 'ffffffff', '22P03'],
    ['inet', '030800040a010203', '22P03'],
    ['inet', '022100040a010203', '22P03'],
    ['cidr', '020801040a010203', '22P03'],
    ['jsonb', '0231', '22P03'],
    ['numeric', '00010000000000002710', '22P03'],
    ['date', '7ffffffe', '22008'],
    ['time', 'ffffffffffffffff', '22008'],
    ['mood', '6e6f', '22P02'],
    ['positive', '00000000', '23514'],
    ['int4[]', '000000000000000000000019', '42804'],
    ['int4[]', '0000000100000000000000170100000000000001', '22P03'],
    ['pair', '00000000', '42804'],
  ]) {
    expect(await convert(client, type, Buffer.from(hex, 'hex'), 'in'), `${type} ${hex}`).toBe(code);
  }
});
