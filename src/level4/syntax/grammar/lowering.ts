/** Makes the plain nodes that special syntax is lowered to. They take the span of the syntax that they stand for. */
import type { Call, Cast, Expression, NumberLiteral, StringLiteral } from '../tree/expression.ts';
import type { Span, TypeName } from '../tree/name.ts';

export function systemCall(name: string, args: readonly Expression[], start: number, end: number): Call {
  return { kind: 'call', name: { schema: 'pg_catalog', name, start, end }, args, start, end };
}

export function cast(operand: Expression, type: TypeName, start: number, end: number): Cast {
  return { kind: 'cast', operand, type, start, end };
}

export function stringLiteral(value: string, { start, end }: Span): StringLiteral {
  return { kind: 'string', value, start, end };
}

export function numberLiteral(text: string, { start, end }: Span): NumberLiteral {
  return { kind: 'number', text, start, end };
}
