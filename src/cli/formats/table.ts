/** Aligned columns, as psql prints them. The first page sets the widths, so that a long result can stream. */
import stringWidth from 'string-width';
import { type Batch, cellsOf } from '../../admin/export/result.ts';
import { printable } from '../../admin/text/printable.ts';
import { spend } from '../../common/meter.ts';
import { joinText } from '../../common/values/text-builder.ts';
import type { Format, Printer, Target } from './format.ts';

/** A wider value is printed whole, but the other rows are not padded to match it. */
const maxWidth = 120;

/** Measuring is slow, and a value so long is not aligned in any case. */
function widthOf(cell: string): number {
  spend(256 + 16 * Math.min(cell.length, 16 * maxWidth));
  return cell.length > 16 * maxWidth ? cell.length : stringWidth(cell);
}

export class TextTable {
  readonly #names: readonly string[];
  readonly #alignRight: readonly boolean[];
  #widths: number[] | undefined;

  constructor(names: readonly string[], alignRight: readonly boolean[] = []) {
    this.#names = names.map(printable);
    this.#alignRight = alignRight;
  }

  /** The first call gives the heading too. */
  lines(rows: readonly (readonly (string | null)[])[]): string {
    const cells = rows.map((row) => row.map((cell) => printable(cell ?? '')));
    const heading = this.#widths ? '' : this.#heading(cells);
    return (
      heading +
      joinText(
        cells.map((row) => this.#line(row, this.#alignRight)),
        '',
      )
    );
  }

  #heading(rows: readonly string[][]): string {
    this.#widths = this.#names.map((name, i) =>
      rows.reduce((width, row) => Math.max(width, Math.min(widthOf(row[i]), maxWidth)), stringWidth(name)),
    );
    return `${this.#line(this.#names, [])}${this.#widths.map((width) => '-'.repeat(width + 2)).join('+')}\n`;
  }

  #line(cells: readonly string[], alignRight: readonly boolean[]): string {
    const padded = cells.map((cell, i) => {
      const padding = ' '.repeat(Math.max(0, (this.#widths?.[i] ?? 0) - widthOf(cell)));
      if (alignRight[i]) return ` ${padding}${cell}`;
      if (i < cells.length - 1) return ` ${cell}${padding}`;
      return cell && ` ${cell}`;
    });
    return `${joinText(padded, ' |')}\n`;
  }
}

export const tableFormat: Format = {
  tags: true,
  printer(target: Target): Printer {
    const { columns } = target;
    const table = new TextTable(
      columns.map(({ name }) => name),
      columns.map(({ type }) => type.category === 'N'),
    );
    let count = 0;
    return {
      page(rows: Batch): string {
        count += rows.length;
        return table.lines(rows.map((row) => cellsOf(row, target)));
      },
      end: () => `(${count} ${count === 1 ? 'row' : 'rows'})\n\n`,
    };
  },
};
