import type { Locale } from '../../common/types/sql-type.ts';
import type { Row } from '../../level2/row.ts';

/** Some of COPY's data, cut anywhere. Text may come as a string or as UTF-8. */
export type Piece = string | Uint8Array;

/** Reads one of COPY's formats. It reads no further than the row that it gave last, so that it can place a fault. */
export interface RowReader {
  readonly line: number;
  /** The column whose value is being read. */
  readonly column: string | undefined;
  rows(piece: Piece, last: boolean, locale: Locale): Iterable<Row>;
}
