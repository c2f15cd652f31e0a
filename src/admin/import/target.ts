/** Pairs the columns of a file with those of its table, and makes the table if there is none. */
import { VarveError } from '../../common/errors.ts';
import { sqlState } from '../../common/sql-state.ts';
import type { SqlType } from '../../common/types/sql-type.ts';
import type { Column, DefinitionOf } from '../../level2/definitions.ts';
import { typeName } from '../../level4/bind/object-names.ts';
import { parseTypeName } from '../../level4/syntax/parse.ts';
import { quoteIdentifier } from '../../level4/syntax/quote.ts';
import { type AdminSession, printTableName, type TableName } from '../sql/admin-session.ts';
import type { Inference, Reading } from './infer.ts';
import type { Profile } from './profile.ts';
import type { Notify } from './records.ts';

export type TargetRelation = DefinitionOf<'table' | 'view'>;

/** A column of the file. */
export interface FileColumn {
  readonly name: string;
  /** Its index among the cells of a row. */
  readonly position: number;
  readonly profile: Profile;
}

export interface ColumnMapping {
  readonly position: number;
  readonly column: Column;
  readonly reading: Reading;
}

export interface TargetOptions {
  /** Pairs of a column and a type. */
  readonly type?: readonly (readonly [string, string])[];
  readonly text?: boolean;
  readonly ignoreExtra?: boolean;
}

const lowerCase = (name: string): string => name.toLowerCase();
/** From the strictest to the loosest: `First Name` fills `first_name` if nothing is nearer. */
const likenesses = [
  (name: string): string => name,
  lowerCase,
  (name: string): string =>
    lowerCase(name)
      .normalize()
      .replace(/[\s_-]/g, ''),
];

function columnNamed<T extends { readonly name: string }>(name: string, columns: readonly T[]): T | undefined {
  for (const form of likenesses) {
    const found = columns.filter((column) => form(column.name) === form(name));
    if (found.length === 1) return found[0];
    if (found.length > 1)
      throw new VarveError(
        sqlState.ambiguous_column,
        `"${name}" could be column "${found[0].name}" or "${found[1].name}"`,
      );
  }
  return undefined;
}

export function hasColumn({ columns }: TargetRelation, name: string): boolean {
  return likenesses.some((form) => columns.some((column) => form(column.name) === form(name)));
}

function checkDistinct(names: readonly string[]): void {
  const seen = new Set<string>();
  const repeated = names.find((name) => seen.size === seen.add(name).size);
  if (repeated === undefined) return;
  throw new VarveError(sqlState.duplicate_column, `the file has column "${repeated}" more than once`, {
    hint: 'Rename one of them.',
  });
}

export function existingRelation(session: AdminSession, table: TableName): TargetRelation | undefined {
  const found = session.viewpoint.names.findRelation(table);
  if (!found || found.kind === 'table' || found.kind === 'view') return found;
  throw new VarveError(sqlState.wrong_object_type, `cannot import into ${found.kind} "${found.name}"`);
}

export class ImportTarget {
  readonly #session: AdminSession;
  readonly #inference: Inference;
  readonly #options: TargetOptions;
  readonly #notify: Notify;

  constructor(session: AdminSession, inference: Inference, options: TargetOptions, notify: Notify) {
    this.#session = session;
    this.#inference = inference;
    this.#options = options;
    this.#notify = notify;
  }

  create(table: TableName, fileColumns: readonly FileColumn[]): ColumnMapping[] {
    const fields = fileColumns.map((each) => ({ ...each, name: lowerCase(each.name) || `column${each.position + 1}` }));
    if (fields.length === 0)
      throw new VarveError(sqlState.bad_copy_file_format, 'the file has no columns to make a table of');
    checkDistinct(fields.map(({ name }) => name));
    const given = this.#givenTypes(fields);
    const types = fields.map(
      ({ name, profile }) => given.get(name) ?? (this.#options.text ? 'text' : this.#inference.typeOf(name, profile)),
    );
    const columns = fields.map(({ name }, i) => `${quoteIdentifier(name)} ${types[i]}`).join(', ');
    this.#session.run(`CREATE TABLE ${printTableName(table)} (${columns})`);
    const created = existingRelation(this.#session, table)?.columns ?? [];
    const mappings = created.map((column, i) => this.#pair(fields[i], column));
    this.#notify(`created table ${printTableName(table)} (${columns})`);
    return mappings;
  }

  /** A file without a header has the table's columns, in their order. */
  match(relation: TargetRelation, fileColumns: readonly FileColumn[], header: boolean): ColumnMapping[] {
    const mappings = fileColumns.flatMap((field) => {
      const column = header ? columnNamed(field.name, relation.columns) : relation.columns.at(field.position);
      const name = field.name ? `"${field.name}"` : `${field.position + 1}`;
      if (column && !column.generated) return this.#pair(field, column);
      if (!column && !this.#options.ignoreExtra) {
        throw new VarveError(
          sqlState.undefined_column,
          `column ${name} of the file is not in ${relation.kind} "${relation.name}"`,
          {
            detail: `Its columns are ${relation.columns.map((each) => each.name).join(', ')}.`,
            hint: 'Add the column, or leave it out with --ignore-extra.',
          },
        );
      }
      this.#notify(`column ${name} is left out: ${column ? 'the table generates it' : 'the table does not have it'}`);
      return [];
    });
    checkDistinct(mappings.map(({ column }) => column.name));
    if (mappings.length === 0 && fileColumns.length > 0) {
      throw new VarveError(sqlState.undefined_column, `no column of the file fills one of "${relation.name}"`);
    }
    return mappings;
  }

  #pair({ position, profile }: FileColumn, column: Column): ColumnMapping {
    const type: SqlType = this.#session.viewpoint.names.typeOf(column.type).type;
    return { position, column, reading: this.#inference.readingOf(column.name, profile, type) };
  }

  /** Each type is parsed and printed again, so that an option cannot put other SQL into CREATE TABLE. */
  #givenTypes(fields: readonly FileColumn[]): Map<string, string> {
    const at = this.#session.viewpoint;
    const entries = (this.#options.type ?? []).map(([name, written]): [string, string] => {
      const field = columnNamed(name, fields);
      if (!field)
        throw new VarveError(sqlState.undefined_column, `--type names column "${name}", which the file does not have`);
      const { type, typmod } = at.names.type(parseTypeName(written));
      return [field.name, typeName({ oid: type.oid, typmod }, at)];
    });
    return new Map(entries);
  }
}
