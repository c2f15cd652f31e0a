/** Trees in forms short enough to stand in a table of cases. */
import type { VarveError } from '../../../src/common/errors.ts';
import { parseScript } from '../../../src/level4/syntax/parse.ts';
import type { Expression } from '../../../src/level4/syntax/tree/expression.ts';
import type { TypeName } from '../../../src/level4/syntax/tree/name.ts';
import { children } from '../../../src/level4/syntax/walk.ts';

export function outlineType({ name, modifiers, array }: TypeName) {
  return name + (modifiers.length > 0 ? `(${modifiers})` : '') + (array ? '[]' : '');
}

/** An expression in prefix form, like `(+ a (* b c))`. */
export function outline(node: Expression): string {
  const inside = children(node).map(outline);
  const head = ('negated' in node && node.negated ? '!' : '') + label(node);
  return inside.length > 0 || node.kind === 'call' ? `(${[head, ...inside].join(' ')})` : head;
}

function label(node: Expression) {
  switch (node.kind) {
    case 'number':
      return node.text;
    case 'string':
      return `'${node.value}'`;
    case 'column':
      return [...node.qualifiers, node.name].join('.');
    case 'operator':
      return node.operator;
    case 'quantifiedArray':
    case 'quantifiedQuery':
      return node.operator + node.quantifier;
    case 'call':
      return node.name.name;
    case 'cast':
      return `::${outlineType(node.type)}`;
    case 'field':
      return `.${node.name}`;
    case 'is':
      return `is-${node.test}`;
    case 'subquery':
      return `${node.form}-${node.query.kind}`;
    default:
      return node.kind;
  }
}

/** The error that a script gives, if any. */
export function failure(sql: string) {
  try {
    parseScript(sql);
    return undefined;
  } catch (error) {
    return error as VarveError;
  }
}
