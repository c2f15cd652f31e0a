/** A query's result as the output formats see it. They get the engine's types from here. */
import { mapped } from '../../common/meter.ts';
import type { Locale } from '../../common/types/sql-type.ts';
import { settled } from '../../common/values/weight.ts';
import type { Batch, ResultColumn } from '../../level4/prepared.ts';

export type { Batch, ResultColumn };

/** What is needed to print the rows of a result. */
export interface ResultLayout {
  readonly columns: readonly ResultColumn[];
  readonly locale: Locale;
}

/** Each value as PostgreSQL prints it. */
export function cellsOf(row: Batch[number], { columns, locale }: ResultLayout): (string | null)[] {
  return mapped(columns, ({ position, type }) => {
    const value = row[position];
    return value === null ? null : settled(type.print(value, locale));
  });
}
