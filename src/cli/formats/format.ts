import type { Batch, ResultLayout } from '../../admin/export/result.ts';

/** Turns one result into text. `page` is called at least once, and only the last page may be empty. */
export interface Printer {
  page(rows: Batch): string;
  end(): string;
}

export interface Target extends ResultLayout {
  /** Whether the text goes to a terminal. */
  readonly terminal: boolean;
}

export interface Format {
  /** Whether tags such as `INSERT 0 1` are printed. A format for programs holds nothing but rows. */
  readonly tags: boolean;
  printer(target: Target): Printer;
}
