/**
 * A cursor that knows the grammar. Expressions, queries and writes contain one another; the modules in `grammar/`
 * reach back up through these methods, and so never import in a cycle.
 *
 * Each method reads from the current token and stops before the first token that it cannot use, so another
 * grammar (a procedural language, a script reader) can call it in the middle of its own text.
 */
import { Cursor } from './cursor.ts';
import { parseExpression, parseRestrictedExpression } from './grammar/expression.ts';
import { continueQuery, parseQuery } from './grammar/query.ts';
import { parseStatement } from './grammar/statement.ts';
import { parseQueryOrWrite } from './grammar/write.ts';
import type { Expression } from './tree/expression.ts';
import type { Query } from './tree/query.ts';
import type { Statement } from './tree/statement.ts';
import type { Write } from './tree/write.ts';

export class Parser extends Cursor {
  /**
   * Set by a grammar in which `SELECT … INTO variables` is valid. It is called after each select list that INTO
   * follows, with the cursor on INTO, and must read the clause.
   */
  readInto: (() => void) | undefined;

  expression(): Expression {
    return parseExpression(this);
  }

  /** An expression with no AND, OR, NOT, IN, LIKE or IS NULL at its top, for places where those words may follow. */
  restrictedExpression(): Expression {
    return parseRestrictedExpression(this);
  }

  query(): Query {
    return parseQuery(this);
  }

  /** Reads on after `(first)`, which began at `start` and has turned out to be the beginning of a longer query. */
  continueQuery(first: Query, start: number): Query {
    return continueQuery(this, first, start);
  }

  queryOrWrite(): Query | Write {
    return parseQueryOrWrite(this);
  }

  /** One statement, without its semicolon. */
  statement(): Statement {
    return parseStatement(this);
  }
}
