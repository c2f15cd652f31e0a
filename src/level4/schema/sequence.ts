/** CREATE and ALTER SEQUENCE, and the sequences behind serial and identity columns. */

import { VarveError } from '../../common/errors.ts';
import { sqlState } from '../../common/sql-state.ts';
import { int2Type, int4Type, int8Type } from '../../common/types/integer.ts';
import { noTypmod } from '../../common/types/sql-type.ts';
import { type Int64, toInt64 } from '../../common/values/value.ts';
import {
  type Column,
  type Id,
  isTemporary,
  type SequenceDefinition,
  type Source,
  type TableDefinition,
  type TypeRef,
} from '../../level2/definitions.ts';
import { quoteIdentifier, quoteLiteral } from '../syntax/quote.ts';
import type { AlterSequence, CreateSequence, SequenceOptions } from '../syntax/tree/schema.ts';
import { liveCounter } from '../temporary/counters.ts';
import type { Editor } from './editor.ts';
import { columnAt, columnNamed, expectKind, findRelation, owned } from './lookup.ts';
import { chooseRelationName, claimName, schemaFor } from './naming.ts';

type Numbering = Pick<SequenceDefinition, 'type' | 'start' | 'increment' | 'min' | 'max' | 'cycle' | 'cache'>;

function invalid(message: string): VarveError {
  return new VarveError(sqlState.invalid_parameter_value, message);
}

function rangeOf({ oid }: TypeRef, what = 'sequence'): { least: Int64; greatest: Int64; label: string } {
  const type = [int2Type, int4Type, int8Type].find((each) => each.oid === oid);
  if (!type) throw invalid(`${what} type must be smallint, integer, or bigint`);
  const half = 1n << BigInt(type.length * 8 - 1);
  return { least: toInt64(-half), greatest: toInt64(half - 1n), label: type.label };
}

function checkWithin({ min, max }: Pick<Numbering, 'min' | 'max'>, what: string, value: Int64): void {
  if (value < min) throw invalid(`${what} value (${value}) cannot be less than MINVALUE (${min})`);
  if (value > max) throw invalid(`${what} value (${value}) cannot be greater than MAXVALUE (${max})`);
}

function given(option: bigint | null | undefined): Int64 | undefined {
  return typeof option === 'bigint' ? toInt64(option) : undefined;
}

/** What the options leave out is as it was before, or else follows from the type and the direction. */
function numbering(type: TypeRef, options: SequenceOptions, before?: Numbering): Numbering {
  const { least, greatest, label } = rangeOf(type);
  const increment = given(options.increment) ?? before?.increment ?? 1;
  if (increment === 0) throw invalid('INCREMENT must not be zero');
  if ((options.cache ?? 1n) < 1n) throw invalid(`CACHE (${options.cache}) must be greater than zero`);
  // A bound that was that of the old type follows the type.
  const keptMin = before && (before.min === rangeOf(before.type).least ? least : before.min);
  const keptMax = before && (before.max === rangeOf(before.type).greatest ? greatest : before.max);
  const min =
    given(options.minValue) ?? (options.minValue === null ? undefined : keptMin) ?? (increment > 0 ? 1 : least);
  const max =
    given(options.maxValue) ?? (options.maxValue === null ? undefined : keptMax) ?? (increment > 0 ? greatest : -1);
  for (const [what, bound] of [
    ['MAXVALUE', max],
    ['MINVALUE', min],
  ] as const) {
    if (bound < least || bound > greatest)
      throw invalid(`${what} (${bound}) is out of range for sequence data type ${label}`);
  }
  if (min >= max) throw invalid(`MINVALUE (${min}) must be less than MAXVALUE (${max})`);
  const start = given(options.startWith) ?? before?.start ?? (increment > 0 ? min : max);
  checkWithin({ min, max }, 'START', start);
  const cache = options.cache === 1n ? undefined : (given(options.cache) ?? before?.cache);
  return { type, start, increment, min, max, cycle: options.cycle ?? before?.cycle ?? false, cache };
}

function newSequence(
  editor: Editor,
  name: string,
  schema: Id,
  type: TypeRef,
  options: SequenceOptions,
): SequenceDefinition {
  const numbers = numbering(type, options);
  const first = given(options.restart) ?? numbers.start;
  checkWithin(numbers, 'RESTART', first);
  const identity = editor.newObject(name, schema);
  return { kind: 'sequence', ...identity, ...numbers, counter: identity.id, first };
}

/** The sequence with other options. A restart draws from a new counter, so that it can be rolled back. */
export function altered(
  editor: Editor,
  sequence: SequenceDefinition,
  type: TypeRef,
  options: SequenceOptions,
): SequenceDefinition {
  const numbers = numbering(type, options, sequence);
  if (options.restart === undefined) {
    checkWithin(numbers, 'RESTART', liveCounter(sequence, editor.execution.txn).value);
    return { ...sequence, ...numbers };
  }
  const first = given(options.restart) ?? numbers.start;
  checkWithin(numbers, 'RESTART', first);
  return { ...sequence, ...numbers, counter: editor.newId(sequence.id), first };
}

export function sequencesOf({ catalog }: Editor, table: Id): SequenceDefinition[] {
  return catalog.dependents(table, 'sequence').filter(({ ownedBy }) => ownedBy?.table === table);
}

function drawsFrom(column: Column, sequence: SequenceDefinition): boolean {
  return column.default?.uses.some(({ id }) => id === sequence.id) ?? false;
}

/** The sequence of an identity column. */
export function identitySequence({ catalog }: Editor, column: Column): SequenceDefinition | undefined {
  const use = column.identity && column.default?.uses[0];
  return use && catalog.get(use.id, 'sequence');
}

export function isIdentitySequence(editor: Editor, sequence: SequenceDefinition): boolean {
  const column = sequence.ownedBy && columnAt(editor.table(sequence.ownedBy.table), sequence.ownedBy.slot);
  return column?.identity !== undefined && drawsFrom(column, sequence);
}

export function nextvalText(written: readonly string[]): string {
  return `nextval(${quoteLiteral(written.map((part) => quoteIdentifier(part)).join('.'))}::regclass)`;
}

/** The default that draws from a sequence. */
export function nextvalOf({ names, catalog }: Editor, { id, name, parent }: SequenceDefinition): Source {
  const written =
    isTemporary(parent) || names.path()[0]?.id === parent ? [name] : [catalog.get(parent, 'schema').name, name];
  return { text: nextvalText(written), uses: [{ id, written }], slots: [] };
}

/** The sequence for a serial or identity column, which the caller defines with `addOwnedSequence`. */
export function ownedSequence(
  editor: Editor,
  table: TableDefinition,
  column: Column,
  options: SequenceOptions,
): SequenceDefinition {
  rangeOf(column.type, 'identity column');
  if (options.type)
    throw new VarveError(sqlState.syntax_error, 'conflicting or redundant options', { offset: options.type.start });
  const name = options.sequenceName?.name ?? chooseRelationName(editor, table, [column.name], 'seq');
  const schema = options.sequenceName?.schema === undefined ? table.parent : schemaFor(editor, options.sequenceName).id;
  if (schema !== table.parent) throw inOtherSchema();
  const sequence = newSequence(editor, name, schema, column.type, options);
  return { ...sequence, owner: table.owner, ownedBy: { table: table.id, slot: column.slot } };
}

export function addOwnedSequence(editor: Editor, sequence: SequenceDefinition): void {
  claimName(editor, 'sequence', sequence.parent, sequence.name);
  editor.define(sequence);
}

function inOtherSchema(): VarveError {
  return new VarveError(
    sqlState.object_not_in_prerequisite_state,
    'sequence must be in same schema as table it is linked to',
  );
}

function withOwner(
  editor: Editor,
  sequence: SequenceDefinition,
  { ownedBy, sequenceName }: SequenceOptions,
): SequenceDefinition {
  if (sequenceName)
    throw new VarveError(sqlState.syntax_error, 'invalid sequence option SEQUENCE NAME', {
      offset: sequenceName.start,
    });
  if (ownedBy === undefined) return sequence;
  if (isIdentitySequence(editor, sequence))
    throw new VarveError(sqlState.feature_not_supported, 'cannot change ownership of identity sequence');
  if (ownedBy === null) return { ...sequence, ownedBy: undefined };
  const table = expectKind(findRelation(editor, ownedBy.table), 'table');
  if (table.owner !== sequence.owner) {
    throw new VarveError(
      sqlState.object_not_in_prerequisite_state,
      'sequence must have same owner as table it is linked to',
    );
  }
  if (table.parent !== sequence.parent) throw inOtherSchema();
  return { ...sequence, ownedBy: { table: table.id, slot: columnNamed(table, { name: ownedBy.column }).slot } };
}

function typeIn({ names }: Editor, options: SequenceOptions): TypeRef | undefined {
  return options.type && { oid: names.type(options.type).type.oid, typmod: noTypmod };
}

export function createSequence(editor: Editor, { name, temporary, ifNotExists, options }: CreateSequence): void {
  const schema = schemaFor(editor, name, temporary).id;
  if (!claimName(editor, 'sequence', schema, name.name, ifNotExists)) return;
  const type = typeIn(editor, options) ?? { oid: int8Type.oid, typmod: noTypmod };
  editor.define(withOwner(editor, newSequence(editor, name.name, schema, type, options), options));
}

export function alterSequence(editor: Editor, { name, ifExists, options }: AlterSequence): void {
  const found = findRelation(editor, name, ifExists);
  if (!found) return;
  const sequence = expectKind(owned(editor, found), 'sequence');
  editor.define(
    withOwner(editor, altered(editor, sequence, typeIn(editor, options) ?? sequence.type, options), options),
  );
}
