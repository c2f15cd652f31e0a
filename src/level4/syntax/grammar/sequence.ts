/** Sequences, and the options that identity columns share with them. */
import { VarveError } from '../../../common/errors.ts';
import { sqlState } from '../../../common/sql-state.ts';
import type { Cursor } from '../cursor.ts';
import type { CreateSequence, SequenceOptions } from '../tree/schema.ts';
import { parseColumnOfTable, parseQualifiedName } from './name.ts';
import { atSignedNumber, collectOptions, parseIfNotExists, parseSignedNumber } from './option.ts';
import { parseTypeName } from './type-name.ts';

export function parseCreateSequence(p: Cursor, start: number): CreateSequence {
  const ifNotExists = parseIfNotExists(p);
  const name = parseQualifiedName(p);
  return { kind: 'createSequence', name, ifNotExists, options: parseSequenceOptions(p), start, end: p.end };
}

export function parseSequenceOptions(p: Cursor): SequenceOptions {
  return collectOptions(p, () => parseSequenceOption(p));
}

export function parseSequenceOption(p: Cursor): SequenceOptions | undefined {
  if (p.accept('as')) return { type: parseTypeName(p) };
  if (p.acceptPhrase('increment by', 'increment')) return { increment: parseBigint(p) };
  if (p.accept('minvalue')) return { minValue: parseBigint(p) };
  if (p.accept('maxvalue')) return { maxValue: parseBigint(p) };
  if (p.acceptPhrase('start with', 'start')) return { startWith: parseBigint(p) };
  if (p.accept('restart')) return { restart: p.accept('with') || atSignedNumber(p) ? parseBigint(p) : null };
  if (p.accept('cache')) return { cache: parseBigint(p) };
  if (p.accept('cycle')) return { cycle: true };
  if (p.acceptAll('owned', 'by')) return { ownedBy: p.accept('none') ? null : parseColumnOfTable(p) };
  if (p.acceptAll('sequence', 'name')) return { sequenceName: parseQualifiedName(p) };
  if (p.acceptOneOf('logged', 'unlogged')) return {};
  if (!p.accept('no')) return undefined;
  const absent = p.expectOneOf('minvalue', 'maxvalue', 'cycle');
  return absent === 'cycle' ? { cycle: false } : absent === 'minvalue' ? { minValue: null } : { maxValue: null };
}

function parseBigint(p: Cursor): bigint {
  const offset = p.start;
  const text = parseSignedNumber(p);
  if (!/^-?\d+$/.test(text))
    throw new VarveError(sqlState.invalid_text_representation, `invalid input syntax for type bigint: "${text}"`, {
      offset,
    });
  const value = Math.abs(Number(text)) < 2 ** 64 ? BigInt(text) : undefined;
  if (value !== undefined && BigInt.asIntN(64, value) === value) return value;
  throw new VarveError(sqlState.numeric_value_out_of_range, `value "${text}" is out of range for type bigint`, {
    offset,
  });
}
