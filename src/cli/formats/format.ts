import { mapped } from '../../common/meter.ts';
import type { Locale } from '../../common/types/sql-type.ts';
import { settled } from '../../common/values/weight.ts';
import type { Batch, ResultColumn } from '../../level4/prepared.ts';

/** Turns one result into text. `page` is called at least once, and only the last page may be empty. */
export interface Printer {
  page(rows: Batch): string;
  end(): string;
}

export interface Target {
  readonly columns: readonly ResultColumn[];
  readonly locale: Locale;
  /** Whether the text goes to a terminal. */
  readonly terminal: boolean;
}

export interface Format {
  /** Whether tags such as `INSERT 0 1` are printed. A format for programs holds nothing but rows. */
  readonly tags: boolean;
  printer(target: Target): Printer;
}

/** Each value as PostgreSQL prints it. */
export function cellsOf(row: Batch[number], { columns, locale }: Target): (string | null)[] {
  return mapped(columns, ({ position, type }) => {
    const value = row[position];
    return value === null ? null : settled(type.print(value, locale));
  });
}
