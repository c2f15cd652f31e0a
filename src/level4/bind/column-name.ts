import type { Expression } from '../syntax/tree/expression.ts';
import type { Query } from '../syntax/tree/query.ts';

/** The name that PostgreSQL gives a column that has no alias. */
export function columnName(node: Expression): string {
  return ownName(node) ?? fallbackName(node) ?? '?column?';
}

/** A name that shows through the casts and CASEs around it. */
function ownName(node: Expression): string | undefined {
  switch (node.kind) {
    case 'column':
    case 'field':
      return node.name;
    case 'call':
      return node.name.name;
    case 'array':
    case 'row':
      return node.kind;
    case 'subquery':
      return node.form === 'scalar' ? firstColumnName(node.query) : node.form;
    case 'subscript':
    case 'cast':
    case 'collate':
      return ownName(node.operand);
    case 'case':
      return node.otherwise && ownName(node.otherwise);
    default:
      return undefined;
  }
}

function fallbackName(node: Expression): string | undefined {
  if (node.kind === 'subscript' || node.kind === 'collate') return fallbackName(node.operand);
  // B'101' is read as a cast, but its type is not written apart from its digits.
  if (node.kind === 'cast')
    return node.type.name === 'bit' && node.type.start === node.operand.start ? undefined : node.type.name;
  return node.kind === 'case' ? 'case' : undefined;
}

function firstColumnName(query: Query): string | undefined {
  if (query.kind === 'setOperation') return firstColumnName(query.left);
  if (query.kind === 'values') return 'column1';
  const [first] = query.targets;
  return first && (first.alias ?? columnName(first.expression));
}
