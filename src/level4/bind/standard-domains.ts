/** The domains of `information_schema`. Its views have their base types, and so a cast to one gives that too. */
import { VarveError } from '../../common/errors.ts';
import { sqlState } from '../../common/sql-state.ts';
import { int4Type } from '../../common/types/integer.ts';
import { noTypmod, type SqlType } from '../../common/types/sql-type.ts';
import { nameType, varcharType } from '../../common/types/text.ts';
import { timestamptzType } from '../../common/types/timestamp.ts';
import type { Datum } from '../../common/values/value.ts';
import type { TypeName } from '../syntax/tree/name.ts';
import { call, type Expr } from './expr.ts';

export interface StandardDomain {
  readonly type: SqlType;
  readonly typmod: number;
  /** Its base type says all of it: it has neither a check nor a default. */
  readonly isAlias?: boolean;
  /** Adds its check to a value of the base type. */
  checked(value: Expr): Expr;
}

const unchecked = (value: Expr): Expr => value;

function check(domain: string, constraint: string, passes: (value: Datum) => boolean): StandardDomain['checked'] {
  const pass = (value: Datum): Datum => {
    if (passes(value)) return value;
    const message = `value for domain information_schema.${domain} violates check constraint "${constraint}"`;
    throw new VarveError(sqlState.check_violation, message, { constraint });
  };
  return (value) => call(domain, value.type, [value], pass, { typmod: value.typmod });
}

const domains = new Map<string, StandardDomain>(
  Object.entries({
    sql_identifier: { type: nameType, typmod: noTypmod, isAlias: true, checked: unchecked },
    character_data: { type: varcharType, typmod: noTypmod, isAlias: true, checked: unchecked },
    time_stamp: { type: timestamptzType, typmod: 2, checked: unchecked },
    cardinal_number: {
      type: int4Type,
      typmod: noTypmod,
      checked: check('cardinal_number', 'cardinal_number_domain_check', (value) => Number(value) >= 0),
    },
    yes_or_no: {
      type: varcharType,
      typmod: varcharType.modifier?.pack([3]) ?? noTypmod,
      checked: check('yes_or_no', 'yes_or_no_check', (value) => value === 'YES' || value === 'NO'),
    },
  }),
);

export function standardDomain({ schema, name, modifiers, ofColumn }: TypeName): StandardDomain | undefined {
  return schema === 'information_schema' && modifiers.length === 0 && !ofColumn ? domains.get(name) : undefined;
}
