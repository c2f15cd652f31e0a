/**
 * SQL text in, syntax trees out. A mistake is a VarveError with an `offset`: 42601 for bad syntax, 0A000 for
 * PostgreSQL that Varve does not have, 54000 or 54001 past a limit.
 */
import { parseQualifiedName as qualifiedName } from './grammar/name.ts';
import { parseTypeName as typeName } from './grammar/type-name.ts';
import { Parser } from './parser.ts';
import type { Expression } from './tree/expression.ts';
import type { QualifiedName, TypeName } from './tree/name.ts';
import type { Statement } from './tree/statement.ts';

/** Statements with semicolons between them. Empty ones are left out. */
export function parseScript(text: string): Statement[] {
  const parser = new Parser(text);
  const statements: Statement[] = [];
  while (!parser.atKind('end')) {
    parser.beginStatement();
    if (parser.accept(';')) continue;
    statements.push(parser.statement());
    if (!parser.atStatementEnd()) parser.fail();
  }
  return statements;
}

export function parseExpression(text: string): Expression {
  return parseWhole(text, (parser) => parser.expression());
}

export function parseTypeName(text: string): TypeName {
  return parseWhole(text, typeName);
}

/** A name as `regclass` and `nextval` take it, where a reserved word needs no quotes. */
export function parseQualifiedName(text: string): QualifiedName {
  return parseWhole(text, (parser) => qualifiedName(parser, 'label'));
}

/** `name(type, …)`, as `regprocedure` takes it. */
export function parseSignature(text: string): { name: QualifiedName; types: TypeName[] } {
  return parseWhole(text, (parser) => ({
    name: qualifiedName(parser, 'label'),
    types: parser.parenthesized(() => (parser.at(')') ? [] : parser.list(typeName))),
  }));
}

function parseWhole<Node>(text: string, rule: (parser: Parser) => Node): Node {
  const parser = new Parser(text);
  const node = rule(parser);
  parser.expectKind('end');
  return node;
}
