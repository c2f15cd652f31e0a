/** Expressions in words, for EXPLAIN. */

import { anyLocale, type Expr } from '../bind/expr.ts';
import type { SortKey } from '../bind/relation.ts';
import { quoteIdentifier, quoteLiteral } from '../syntax/quote.ts';

const longestShown = 200;

export function show(expr: Expr): string {
  const args = expr.args.map(show);
  switch (expr.kind) {
    case 'constant': {
      if (expr.value === null) return 'NULL';
      const text = expr.type.print(expr.value, anyLocale);
      if (expr.type.category === 'B') return String(expr.value);
      return expr.type.category === 'N'
        ? text
        : quoteLiteral(text.length > longestShown ? `${text.slice(0, longestShown)}…` : text);
    }
    case 'parameter':
      return `$${expr.index + 1}`;
    case 'variable':
      return quoteIdentifier(expr.variable.name);
    case 'call':
      if (expr.name === 'cast') return `${args[0]}::${expr.type.label}`;
      return /^\w/.test(expr.name) || args.length !== 2
        ? `${expr.name}(${args.join(', ')})`
        : `(${args.join(` ${expr.name} `)})`;
    case 'compare':
      return args.join(` ${expr.operator} `);
    case 'in':
      return `${args[0]} = ANY (${args[1]})`;
    case 'and':
    case 'or':
      return `(${args.join(` ${expr.kind.toUpperCase()} `)})`;
    case 'not':
      return `NOT (${args[0]})`;
    case 'once':
      return args[0];
    case 'isNull':
      return `${args[0]} IS NULL`;
    case 'let':
    case 'any':
      return `(${args[1]} for ${expr.variable.name} ${expr.kind === 'let' ? '=' : 'in'} ${args[0]})`;
    case 'subquery':
      return expr.form === 'any' ? `(${args.join(', ')}) matches a row of the subquery` : `(${expr.form} subquery)`;
    default:
      return `${expr.kind}(${args.join(', ')})`;
  }
}

/** A line of details, or none if there is nothing to say. */
export function detail(title: string, parts: readonly string[], separator = ', '): string[] {
  return parts.length === 0 ? [] : [`${title}: ${parts.join(separator)}`];
}

export function conditionsDetail(title: string, conditions: readonly Expr[]): string[] {
  return detail(title, conditions.map(show), ' AND ');
}

export function showSortKey({ expr, descending, nullsFirst }: SortKey): string {
  return `${show(expr)}${descending ? ' DESC' : ''}${nullsFirst === descending ? '' : nullsFirst ? ' NULLS FIRST' : ' NULLS LAST'}`;
}
