/** Recognises a script that was written for another database system, in order to say so when it cannot be run. */
import { VarveError } from '../../common/errors.ts';
import { sqlState } from '../../common/sql-state.ts';

interface Dialect {
  readonly name: string;
  /** Begins a line near the top of its dumps. */
  readonly banner: RegExp;
  /** Syntax that PostgreSQL does not have. */
  readonly syntax: RegExp;
  readonly toCsv: string;
}

const mysql: Dialect = {
  name: 'MySQL or MariaDB',
  banner: /^(?:-- (?:MySQL dump|MariaDB dump|phpMyAdmin SQL Dump)|\/\*M?!\d{5})/,
  syntax: /\b(?:TABLES?|EXISTS|INTO|FROM|UPDATE|USE)\s+`|\bAUTO_INCREMENT\b|\)\s*ENGINE\s*=|^LOCK TABLES\b/i,
  toCsv: 'export each table as CSV',
};

const dialects: readonly Dialect[] = [
  {
    name: 'SQLite',
    banner: /^PRAGMA \w+\s*=/,
    syntax: /^PRAGMA\b|\bAUTOINCREMENT\b|\bsqlite_(?:sequence|master|schema)\b|\bWITHOUT ROWID\b/i,
    toCsv: "export each table with sqlite3 -csv -header FILE 'SELECT * FROM name'",
  },
  mysql,
  {
    name: 'SQL Server',
    banner: /^(?:USE \[|SET ANSI_NULLS O|\/\*{6} Object:)/,
    syntax: /^GO$|\[dbo\]\.|\bIDENTITY\s*\(\s*\d+\s*,/im,
    toCsv: 'export each table as CSV',
  },
];

const bannerLines = 40;
/** Of a statement, in which syntax is looked for. */
const searchedLength = 2 ** 16;

function adviceFor({ name, toCsv }: Dialect): string {
  return `This looks like SQL for ${name}, and Varve reads PostgreSQL's. Rewrite it, or ${toCsv} and load that with varve import.`;
}

export class DialectWatch {
  #lines = 0;
  #announced: Dialect | undefined;

  /** Takes each line of the script, comments included. */
  see(line: string): void {
    if (this.#lines++ < bannerLines) this.#announced ??= dialects.find(({ banner }) => banner.test(line));
  }

  /** Refuses a statement that would run, and store something other than its author meant. */
  check(statement: string): void {
    if (this.#announced !== mysql || !statement.includes('\\') || /[\s(,=]E'/i.test(statement)) return;
    throw new VarveError(sqlState.feature_not_supported, "MySQL's backslash escapes in strings are not supported", {
      hint: `${adviceFor(mysql)} Only in E'…' does a backslash begin an escape.`,
    });
  }

  /** A hint for a statement that has failed with this error. */
  hintFor({ code }: VarveError, statement: string): string | undefined {
    if (!/^(?:42601|42704|42883|42P01|0A000)$/.test(code)) return undefined;
    const start = statement.slice(0, searchedLength);
    const dialect = this.#announced ?? dialects.find(({ syntax }) => syntax.test(start));
    return dialect && adviceFor(dialect);
  }
}
