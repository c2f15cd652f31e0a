/** One line for each result: an array of the row objects that the library gives. */

import type { Batch } from '../../admin/export/result.ts';
import { jsonText } from '../../admin/text/json-text.ts';
import { joinText } from '../../common/values/text-builder.ts';
import { converterOf } from '../../session/rows.ts';
import type { Format, Printer, Target } from './format.ts';

export const jsonFormat: Format = {
  tags: false,
  printer({ columns, locale }: Target): Printer {
    const convert = converterOf(columns, 'object');
    let started = false;
    return {
      page(rows: Batch): string {
        const opening = !started ? '[' : rows.length > 0 ? ',' : '';
        started = true;
        return (
          opening +
          joinText(
            rows.map((row) => jsonText(convert(row, locale))),
            ',',
          )
        );
      },
      end: () => ']\n',
    };
  },
};
