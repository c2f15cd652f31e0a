/**
 * Chooses operators as PostgreSQL does. It has many for mixed types, such as `integer < bigint`, where Varve casts one
 * side, and the casts that are printed are those that PostgreSQL's choice needs.
 */
import { arrayOf } from '../../../../common/types/array.ts';
import { boolType } from '../../../../common/types/boolean.ts';
import { builtinTypes, typeByName } from '../../../../common/types/catalog.ts';
import { cidrType } from '../../../../common/types/network.ts';
import { objectTypes } from '../../../../common/types/object.ts';
import type { SqlType } from '../../../../common/types/sql-type.ts';
import { varcharType } from '../../../../common/types/text.ts';
import { baseOf } from '../../../../common/types/user.ts';
import { isComparator } from '../../../bind/compare.ts';
import type { Signature } from '../../../functions/builtin.ts';
import { isUnknown } from '../../../functions/common-type.ts';
import { resolveCall } from '../../../functions/resolve.ts';
import type { Analysis } from './analysis.ts';
import { cast } from './casts.ts';
import type { Labelled, Term } from './tree.ts';

function typesNamed(names: string): SqlType[] {
  return names.split(' ').flatMap((name) => typeByName(name) ?? []);
}

function mixed(names: string): SqlType[][] {
  const types = typesNamed(names);
  return types.flatMap((left) => types.flatMap((right) => (left === right ? [] : [[left, right]])));
}

const mixedNumbers = [...mixed('int2 int4 int8'), ...mixed('float4 float8')];
/** These are compared as another type. */
const borrowers = new Set<SqlType>([varcharType, cidrType, ...objectTypes]);

const comparisons = [
  ...builtinTypes.flatMap((type) =>
    type.ordering && !borrowers.has(type) && !'APX'.includes(type.category) ? [[type, type]] : [],
  ),
  ...mixedNumbers,
  ...mixed('date timestamp timestamptz'),
  ...mixed('name text'),
  typesNamed('xid int4'),
];

const patterns = [typesNamed('bpchar text'), typesNamed('name text')];

function signaturesOf({ binder }: Analysis, name: string): Signature[] {
  const signatures = (lists: readonly SqlType[][]): Signature[] =>
    lists.map((params) => ({ name, params, returns: boolType }));
  if (isComparator(name)) return signatures(comparisons);
  const extra = /^[-+*/]$/.test(name) ? mixedNumbers : /^!?~~?\*?$/.test(name) ? patterns : [];
  return [...binder.library.functions(name), ...signatures(extra)];
}

function operandTypes(analysis: Analysis, operator: string, given: readonly SqlType[]): readonly SqlType[] {
  const known = given.find((type) => !isUnknown(type));
  if (known && isComparator(operator) && 'ACEP'.includes(baseOf(known).category)) {
    return given.map((type) => baseOf(isUnknown(type) ? known : type));
  }
  const found = resolveCall(signaturesOf(analysis, operator), given, { operator: true });
  return typeof found === 'string' ? given : found.args;
}

export function operation(
  analysis: Analysis,
  operator: string,
  operands: readonly Term[],
  type: SqlType = boolType,
): Labelled {
  const types = operandTypes(
    analysis,
    operator,
    operands.map((each) => each.type),
  );
  const args = operands.map((operand, i) => cast(analysis, operand, { type: types[i] }));
  return { kind: 'operator', type, text: operator, args };
}

export function quantified(analysis: Analysis, operand: Term, operator: string, all: boolean, array: Term): Term {
  const [left, right] = operandTypes(analysis, operator, [operand.type, baseOf(array.type).element ?? array.type]);
  const args = [cast(analysis, operand, { type: left }), cast(analysis, array, { type: arrayOf(right) })];
  return { kind: 'quantified', type: boolType, text: `${operator} ${all ? 'ALL' : 'ANY'}`, args };
}
