/** The library's sink. It keeps the last statement's result, and nothing leaves it until the call ends. */
import type { Batch } from '../level4/prepared.ts';
import type { Sink } from './client.ts';
import type { Portal } from './portal.ts';
import { columnsOf, emptyResult, type Result, type Row } from './result.ts';
import { converterOf, withConverted } from './rows.ts';

export class ResultSink implements Sink {
  readonly position = 0;
  readonly isFull = false;
  #result: Result | undefined;
  #columns: Result['columns'] | undefined;
  #rows: Row[] = [];

  get result(): Result {
    return this.#result ?? emptyResult();
  }

  rewind(): boolean {
    return true;
  }

  start({ prepared }: Portal): void {
    this.#columns = columnsOf(prepared);
    this.#rows = [];
  }

  write({ prepared: { columns = [] }, statement, locale }: Portal, rows: Batch): number {
    this.#rows = withConverted(this.#rows, rows, converterOf(columns, statement.mode), locale);
    return rows.length;
  }

  complete(command: string, count: number): void {
    const columns = this.#columns;
    this.#result = columns ? { command, count, columns, rows: this.#rows } : emptyResult(command);
    this.#columns = undefined;
  }
}
