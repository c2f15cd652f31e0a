import { csvFormat } from './csv.ts';
import { jsonFormat } from './json.ts';
import { tableFormat } from './table.ts';

export const formats = { table: tableFormat, json: jsonFormat, csv: csvFormat };

export type FormatName = keyof typeof formats;
