/** Functions that give rows: the words of the grammar, the items of an array of options, and those of some views. */

import { invariant, VarveError } from '../../../common/errors.ts';
import { sqlState } from '../../../common/sql-state.ts';
import { arrayOf } from '../../../common/types/array.ts';
import { boolType } from '../../../common/types/boolean.ts';
import { recordType } from '../../../common/types/record.ts';
import { charType, textType } from '../../../common/types/text.ts';
import type { SqlArray } from '../../../common/values/sql-array.ts';
import type { Row } from '../../../level2/row.ts';
import type { Library } from '../../bind/binder.ts';
import type { Execution } from '../../execution.ts';
import type { Builtin } from '../../functions/builtin.ts';
import { setOf } from '../../functions/define-set.ts';
import { isBareLabel, keywordClass, restrictedWords } from '../../syntax/keywords.ts';
import { fieldsNamed, type Reading } from './define.ts';

const categories = {
  none: ['U', 'unreserved'],
  column: ['C', 'unreserved (cannot be function or type name)'],
  function: ['T', 'reserved (can be function or type name)'],
  reserved: ['R', 'reserved'],
};

function keywords(): Row[] {
  return restrictedWords().map((word) => {
    const [code, description] = categories[keywordClass(word) ?? 'none'];
    return [word, code, isBareLabel(word), description, isBareLabel(word) ? 'can be bare label' : 'requires AS'];
  });
}

function* options({ elements }: SqlArray): Generator<Row> {
  for (const option of elements) {
    if (typeof option !== 'string')
      throw new VarveError(sqlState.null_value_not_allowed, 'null array element not allowed in this context');
    const split = option.indexOf('=');
    yield split < 0 ? [option, null] : [option.slice(0, split), option.slice(split + 1)];
  }
}

/** In PostgreSQL the view is made of the function, and some tools call that directly. */
function behindView(name: string, view: string, library: Library, leftOut?: string): Builtin {
  const table = library.table({ name: view });
  invariant(table, `there is no system table ${view}`);
  const isKept = (_: unknown, i: number): boolean => table.columns[i].name !== leftOut;
  const rows = (execution: Execution): Row[] => Array.from(table.rows(execution), (row) => row.filter(isKept));
  return setOf(name, [], recordType, () => rows, { columns: table.columns.filter(isKept), volatility: 'reading' });
}

export function listFunctions(_: Reading, library: Library): Builtin[] {
  return [
    behindView('pg_available_extensions', 'pg_available_extensions', library, 'installed_version'),
    behindView('pg_show_all_settings', 'pg_settings', library),
    behindView('pg_timezone_names', 'pg_timezone_names', library),
    setOf('pg_get_keywords', [], recordType, () => keywords, {
      columns: fieldsNamed({
        word: textType,
        catcode: charType,
        barelabel: boolType,
        catdesc: textType,
        baredesc: textType,
      }),
    }),
    setOf('pg_options_to_table', [arrayOf(textType)], recordType, () => options, {
      columns: fieldsNamed({ option_name: textType, option_value: textType }),
    }),
  ];
}
