/** The functions of `information_schema`, of which PostgreSQL's views are made. Drivers call them too. */

import { VarveError } from '../../../common/errors.ts';
import { sqlState } from '../../../common/sql-state.ts';
import { typeByOid } from '../../../common/types/catalog.ts';
import { int2Type, int4Type, oidType } from '../../../common/types/integer.ts';
import { anyarrayType, anyelementType } from '../../../common/types/pseudo.ts';
import { recordType } from '../../../common/types/record.ts';
import type { SqlType } from '../../../common/types/sql-type.ts';
import { textType } from '../../../common/types/text.ts';
import type { SqlArray } from '../../../common/values/sql-array.ts';
import type { Value } from '../../../common/values/value.ts';
import { type Id, noId } from '../../../level2/definitions.ts';
import type { Row } from '../../../level2/row.ts';
import type { Builtin } from '../../functions/builtin.ts';
import { generic } from '../../functions/define.ts';
import { setOf } from '../../functions/define-set.ts';
import { facetsOf } from '../information-schema/data-type.ts';
import type { Inspection } from '../inspection.ts';
import { columnNumbers } from '../relations.ts';
import { fieldsNamed, type Reading } from './define.ts';

function* expand({ elements }: SqlArray): Generator<Row> {
  for (const [i, element] of elements.entries()) yield [element, i + 1];
}

const facets = {
  _pg_char_max_length: 'length',
  _pg_char_octet_length: 'octets',
  _pg_numeric_precision: 'precision',
  _pg_numeric_precision_radix: 'radix',
  _pg_numeric_scale: 'scale',
  _pg_datetime_precision: 'fraction',
  _pg_interval_type: 'intervalFields',
} as const;

/** It takes a row of `pg_attribute` and one of `pg_type`, and looks beneath a domain. */
function beneathDomain(name: string, returns: SqlType, ofColumn: string, ofDomain: string): Builtin {
  return generic(name, [recordType, recordType], returns, ({ args }) => {
    const place = (arg: number, field: string): number => {
      const found = args[arg].fields?.findIndex((each) => each.name === field) ?? -1;
      if (found >= 0) return found;
      throw new VarveError(sqlState.datatype_mismatch, `${name} takes a row of pg_attribute and a row of pg_type`);
    };
    const [column, kind, domain] = [place(0, ofColumn), place(1, 'typtype'), place(1, ofDomain)];
    const whole = (value: Value): Value => (typeof value === 'number' ? value : null);
    return (attribute: Row, type: Row) => whole(type[kind] === 'd' ? type[domain] : attribute[column]);
  });
}

function indexPosition(at: Inspection, id: Id, column: number): number | undefined {
  const index = at.find(id, 'index');
  const slots = index ? [...index.keys.map(({ slot }) => slot ?? -1), ...index.include] : [];
  return columnNumbers(index?.table ?? noId, slots, at).indexOf(column) + 1 || undefined;
}

export function standardFunctions(reading: Reading): Builtin[] {
  const columns = fieldsNamed({ x: anyelementType, n: int4Type });
  const functions = [
    setOf('_pg_expandarray', [anyarrayType], anyelementType, () => expand, { columns }),
    ...Object.entries(facets).map(([name, facet]) =>
      reading(
        name,
        [oidType, int4Type],
        facet === 'intervalFields' ? textType : int4Type,
        (at, oid: number, typmod: number) => typeByOid(oid) && facetsOf({ oid, typmod }, at)[facet],
      ),
    ),
    beneathDomain('_pg_truetypid', oidType, 'atttypid', 'typbasetype'),
    beneathDomain('_pg_truetypmod', int4Type, 'atttypmod', 'typtypmod'),
    reading('_pg_index_position', [oidType, int2Type], int4Type, indexPosition),
  ];
  return functions.map((each) => ({ ...each, schema: 'information_schema' }));
}
