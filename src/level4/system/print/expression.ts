/**
 * Stored expressions and queries have two forms. PostgreSQL's catalogs show its normal form, which tools compare. A dump
 * and Varve's own listings show what was written, since the normal form does not always read back as itself.
 */

import { boolType } from '../../../common/types/boolean.ts';
import { type Locale, noTypmod } from '../../../common/types/sql-type.ts';
import type {
  Column,
  Id,
  IndexDefinition,
  PartitionKey,
  Source,
  TriggerDefinition,
  TypeRef,
  ViewDefinition,
} from '../../../level2/definitions.ts';
import type { Viewpoint } from '../../bind/object-names.ts';
import { parseExpression } from '../../syntax/parse.ts';
import { normalExpression, normalQuery, type Place, type Reader } from './normal/index.ts';
import type { Layout } from './normal/page.ts';
import { writtenDefault, writtenExpression, writtenQuery } from './written.ts';

/** One with a `locale`, as an `Inspection` has, gets the normal form. */
export type Printing = Viewpoint & { readonly locale?: Locale };

export function asWritten({ names, library }: Viewpoint): Printing {
  return { names, library };
}

function wantsNormalForm(at: Printing): at is Reader {
  return at.locale !== undefined;
}

function normal(source: Source, place: Place, at: Printing, layout: Layout): string | undefined {
  return wantsNormalForm(at) ? normalExpression(source, place, at, layout) : undefined;
}

const conditionType: TypeRef = { oid: boolType.oid, typmod: noTypmod };

/** A check, or the condition of an index. `owner` is its table or domain. */
export function printCondition(source: Source, owner: Id, at: Printing, pretty = false): string {
  return normal(source, { owner, type: conditionType }, at, { pretty }) ?? writtenExpression(source, at, pretty);
}

/** As `pg_index.indexprs` has them. */
export function printKeyExpressions(
  { keys, table }: { readonly keys: readonly PartitionKey[]; readonly table: Id },
  at: Printing,
  pretty = false,
): string | undefined {
  const print = (source: Source): string =>
    normal(source, { owner: table }, at, { pretty }) ?? writtenExpression(source, at, pretty);
  return keys.flatMap(({ expression }) => (expression ? print(expression) : [])).join(', ') || undefined;
}

/** With the parentheses that CREATE INDEX needs. */
export function printKeyExpression(
  source: Source,
  { table }: Pick<IndexDefinition, 'table'>,
  at: Printing,
  pretty: boolean,
): string {
  const key = normal(source, { owner: table, key: true }, at, { pretty });
  if (key !== undefined) return key;
  const text = writtenExpression(source, at, pretty);
  return parseExpression(text).kind === 'call' && text.endsWith(')') ? text : `(${text})`;
}

export function printDefault(source: Source, type: TypeRef, at: Printing, layout: Layout = { pretty: false }): string {
  return normal(source, { type }, at, layout) ?? writtenDefault(source, type, at);
}

export function printGenerated(
  { generated, type }: Pick<Column, 'generated' | 'type'>,
  owner: Id,
  at: Printing,
  pretty = false,
): string | undefined {
  return generated && (normal(generated, { owner, type }, at, { pretty }) ?? writtenExpression(generated, at, pretty));
}

export function printWhen({ when, parent }: TriggerDefinition, at: Printing, pretty = false): string | undefined {
  const place = { owner: parent, images: true, type: conditionType };
  return when && (normal(when, place, at, { pretty }) ?? writtenExpression(when, at, pretty));
}

/** As `pg_get_viewdef` gives it. */
export function printViewQuery(view: ViewDefinition, at: Reader, layout: Layout = { pretty: false }): string {
  return `${normalQuery(view, at, layout) ?? ` ${writtenQuery(view, at)}`};`;
}
