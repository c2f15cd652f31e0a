/** `jsonpath` is held as its text, spelt as PostgreSQL prints it. It has no comparisons. */
import { mapped } from '../meter.ts';
import { quoteJson } from '../values/json-text.ts';
import { type PathNode, type PathStep, parsePath, priorityOf } from '../values/path-syntax.ts';
import { joinText } from '../values/text-builder.ts';
import { wrongJsType } from './input.ts';
import { versioned } from './json.ts';
import type { SqlType } from './sql-type.ts';
import { checkText } from './text.ts';

function printStep(step: PathStep): string {
  switch (step.kind) {
    case 'key':
      return `.${quoteJson(step.name)}`;
    case 'index':
      return `[${joinText(
        mapped(step.ranges, (ends) => ends.map((end) => printNode(end)).join(' to ')),
        ',',
      )}]`;
    case 'filter':
      return `?(${printNode(step.condition)})`;
    case 'method':
      return `.${step.name}(${step.name === 'datetime' ? step.args.map(quoteJson) : step.args})`;
    case '.**': {
      const levels = [...new Set([step.from, step.to])].join(' to ').replace('Infinity', 'last');
      return levels === '0 to last' ? '.**' : `.**{${levels}}`;
    }
    default:
      return step.kind;
  }
}

function printHead(node: PathNode): string {
  const { kind, args, text, flags } = node;
  if (args.length === 0) return kind === 'literal' ? text : kind === 'variable' ? `$${quoteJson(text)}` : kind;
  if (kind === '!' || kind === 'exists') return `${kind === '!' ? kind : 'exists '}(${printNode(args[0])})`;
  if (kind === 'unknown') return `(${printNode(args[0])}) is unknown`;
  const [left, right] = args.map((arg) => printNode(arg, priorityOf(arg) <= priorityOf(node)));
  if (kind === 'like_regex') return `${left} ${kind} ${quoteJson(text)}${flags && ` flag "${flags}"`}`;
  return right === undefined ? kind + left : `${left} ${kind === 'starts' ? 'starts with' : kind} ${right}`;
}

function printNode(node: PathNode, enclose = false): string {
  const { kind, args, steps, text } = node;
  const isOperator = priorityOf(node) < 6 || kind === 'like_regex';
  const isCompound = args.length > 0 || (kind === 'literal' && /^[-\d]/.test(text));
  const head = printHead(node);
  return ((steps.length > 0 ? isCompound : enclose && isOperator) ? `(${head})` : head) + steps.map(printStep).join('');
}

function parse(text: string): string {
  const { strict, root } = parsePath(text);
  return checkText((strict ? 'strict ' : '') + printNode(root, true));
}

export const jsonpathType: SqlType<string> = {
  oid: 4072,
  arrayOid: 4073,
  name: 'jsonpath',
  label: 'jsonpath',
  category: 'U',
  length: -1,
  parse,
  print: (path) => path,
  binary: versioned('jsonpath', parse),
  fromJs(input) {
    if (typeof input === 'string') return parse(checkText(input));
    throw wrongJsType('jsonpath', input);
  },
};
