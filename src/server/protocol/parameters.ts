/** Parameters as PostgreSQL's clients send them: a string is in the text format, and bytes are in the binary one. */

import { VarveError } from '../../common/errors.ts';
import { fromBinary } from '../../common/types/binary.ts';
import { unknownType } from '../../common/types/pseudo.ts';
import type { Locale, SqlType } from '../../common/types/sql-type.ts';
import { checkText, textOf, textType } from '../../common/types/text.ts';
import type { Value } from '../../common/values/value.ts';
import type { Catalog } from '../../level3/catalog.ts';
import { typeIn } from '../../level3/catalog-types.ts';
import type { Command } from '../../level4/engine.ts';
import { type ClientStatement, checkParameterCount } from '../../session/statement.ts';
import type { Formats } from './replies.ts';

export type Argument = string | Uint8Array | null;

/** Undefined if the client leaves the type to be inferred. */
export function declaredType(catalog: Catalog, oid: number): SqlType | undefined {
  return oid === 0 || oid === unknownType.oid ? undefined : typeIn(catalog, oid);
}

/** The schema may have changed since the client was told the type, and its bytes are of the type that it was told. */
function read(argument: Argument, type: SqlType, told: SqlType, locale: Locale): Value {
  if (typeof argument === 'string') return type.parse(checkText(argument), locale);
  if (told.oid === type.oid) return fromBinary(type, argument, locale);
  const value = fromBinary(told, argument, locale);
  return value === null ? null : type.parse(told.print(value, locale), locale);
}

/** `types` are those that the client declared, and `told` those that were described to it. */
export function withArguments(
  command: Command,
  args: readonly Argument[],
  formats: Formats,
  types: readonly (SqlType | undefined)[] | undefined,
  told: readonly SqlType[],
): ClientStatement {
  return {
    command,
    formats,
    types,
    // AS OF reads its parameter before there is a plan, and is described as taking text.
    args: args.map((arg, i) => (arg instanceof Uint8Array && told[i]?.oid === textType.oid ? textOf(arg) : arg)),
    values({ parameters }, locale): Value[] {
      checkParameterCount(args.length, parameters.length);
      const values: Value[] = [];
      try {
        for (let i = 0; i < args.length; i++) {
          values.push(read(args[i], parameters[i], told[i] ?? parameters[i], locale));
        }
      } catch (error) {
        if (error instanceof VarveError) error.context ??= `parameter $${values.length + 1}`;
        throw error;
      }
      return values;
    },
  };
}
