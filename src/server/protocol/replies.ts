/** The messages that the server sends, under their names in PostgreSQL's manual. */

import { toBinary } from '../../common/types/binary.ts';
import type { Locale, SqlType } from '../../common/types/sql-type.ts';
import { readText } from '../../common/values/weight.ts';
import type { Row } from '../../level2/row.ts';
import type { Notification } from '../../level4/notifications.ts';
import type { ResultColumn } from '../../level4/prepared.ts';
import type { Piece } from '../../session/copy/row-reader.ts';
import { Outbox } from './outbox.ts';
import type { Report } from './report.ts';

/** Whether each value is in the binary format. With none, all are text; one stands for all. */
export type Formats = readonly boolean[];

export function isBinary(formats: Formats, index: number): boolean {
  return formats.length > 0 && formats[formats.length === 1 ? 0 : index];
}

const bare = {
  parseComplete: '1',
  bindComplete: '2',
  closeComplete: '3',
  noData: 'n',
  portalSuspended: 's',
  emptyQueryResponse: 'I',
  copyDone: 'c',
};
const authenticationSteps = { ok: 0, sasl: 10, saslContinue: 11, saslFinal: 12 };
const statuses = { idle: 'I', transaction: 'T', failed: 'E' };
const reportFields: readonly (readonly [string, keyof Report])[] = [
  ['S', 'severity'],
  ['V', 'severity'],
  ['C', 'code'],
  ['M', 'message'],
  ['D', 'detail'],
  ['H', 'hint'],
  ['P', 'position'],
  ['W', 'where'],
  ['s', 'schema'],
  ['t', 'table'],
  ['c', 'column'],
  ['n', 'constraint'],
  ['R', 'routine'],
];

export class Replies extends Outbox {
  signal(name: keyof typeof bare): void {
    this.begin(bare[name]).end();
  }

  authentication(step: keyof typeof authenticationSteps, data = ''): void {
    this.begin('R').int32(authenticationSteps[step]).data(data).end();
  }

  negotiateProtocolVersion(version: number, unknownOptions: readonly string[]): void {
    this.begin('v').int32(version).int32(unknownOptions.length);
    for (const option of unknownOptions) this.string(option);
    this.end();
  }

  backendKeyData(processId: number, secret: Uint8Array): void {
    this.begin('K').int32(processId).data(secret).end();
  }

  parameterStatus(name: string, value: string): void {
    this.begin('S').string(name).string(value).end();
  }

  notificationResponse({ processId, channel, payload }: Notification): void {
    this.begin('A').int32(processId).string(channel).string(payload).end();
  }

  readyForQuery(status: keyof typeof statuses): void {
    this.begin('Z').letter(statuses[status]).end();
  }

  /** An ErrorResponse or a NoticeResponse, by its severity. */
  report(report: Report): void {
    this.begin(report.severity === 'ERROR' || report.severity === 'FATAL' ? 'E' : 'N');
    for (const [letter, name] of reportFields) {
      const value = report[name];
      if (value !== undefined) this.letter(letter).string(value);
    }
    this.letter('\0').end();
  }

  parameterDescription(types: readonly SqlType[]): void {
    this.begin('t').int16(types.length);
    for (const { oid } of types) this.int32(oid);
    this.end();
  }

  rowDescription(columns: readonly ResultColumn[], formats: Formats): void {
    this.begin('T').int16(columns.length);
    columns.forEach(({ name, origin, type, typmod }, i) => {
      this.string(name)
        .int32(origin?.relation ?? 0)
        .int16(origin?.number ?? 0);
      this.int32(type.oid).int16(type.length).int32(typmod);
      this.int16(Number(isBinary(formats, i)));
    });
    this.end();
  }

  dataRow(row: Row, columns: readonly ResultColumn[], formats: Formats, locale: Locale): void {
    this.begin('D').int16(columns.length);
    for (let i = 0; i < columns.length; i++) {
      const { type, position } = columns[i];
      const value = row[position];
      this.value(
        value === null || isBinary(formats, i) ? toBinary(type, value, locale) : readText(type.print(value, locale)),
      );
    }
    this.end();
  }

  commandComplete(tag: string): void {
    this.begin('C').string(tag).end();
  }

  /** A CopyInResponse or a CopyOutResponse. */
  copyResponse(direction: 'in' | 'out', { binary, columnCount }: { binary: boolean; columnCount: number }): void {
    this.begin(direction === 'in' ? 'G' : 'H').letter(binary ? '\x01' : '\0');
    this.int16(columnCount);
    for (let i = 0; i < columnCount; i++) this.int16(Number(binary));
    this.end();
  }

  copyData(piece: Piece): void {
    this.begin('d').data(piece).end();
  }
}
