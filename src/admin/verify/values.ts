/** Checks values against their columns' types. Loading does not, since values in the log carry their own tags. */
import { isInterruption } from '../../common/meter.ts';
import type { SqlType } from '../../common/types/sql-type.ts';
import { sameValue } from '../../common/values/same-value.ts';
import { SqlArray } from '../../common/values/sql-array.ts';
import type { Value } from '../../common/values/value.ts';
import type { TypeRef } from '../../level2/definitions.ts';
import { describingLocale } from '../../level2/describe.ts';
import type { CatalogReader } from '../../level3/catalog-reader.ts';
import type { ValueTest } from '../../level4/schema/type/domain-values.ts';

/** A value passes if printing it, parsing that, and applying the type's modifier gives the same value. */
function scalarTest(type: SqlType, typmod: number): ValueTest {
  const { modifier } = type;
  return (value) => {
    if (value === null) return true;
    try {
      const again = type.parse(type.print(value, describingLocale), describingLocale);
      return sameValue(value, modifier && typmod >= 0 ? modifier.apply(again, typmod, false) : again);
    } catch (error) {
      if (isInterruption(error)) throw error;
      return false;
    }
  };
}

/** A domain is tested as its base type. Its constraints are checked separately. */
export function typeTest(catalog: CatalogReader, { oid, typmod }: TypeRef): ValueTest {
  const type = catalog.type(oid);
  if (type.base) return typeTest(catalog, catalog.get(oid, 'domain').base);
  if (type.element) {
    const each = typeTest(catalog, { oid: type.element.oid, typmod });
    return (array) => array === null || (array instanceof SqlArray && array.elements.every(each));
  }
  const tests = type.fields?.map((field) => typeTest(catalog, { oid: field.type.oid, typmod: field.typmod }));
  if (!tests) return scalarTest(type, typmod);
  return (tuple) =>
    tuple === null ||
    (Array.isArray(tuple) && tuple.length <= tests.length && tuple.every((field: Value, i) => tests[i](field)));
}
