/** Domains, enums and composite types. */
import type { Parser } from '../parser.ts';
import { syntaxError } from '../token.ts';
import type {
  AttributeChange,
  CreateComposite,
  CreateDomain,
  CreateEnum,
  DomainChange,
  EnumChange,
} from '../tree/schema.ts';
import type { CheckConstraint } from '../tree/table.ts';
import { parseCheck, parseConstraintHead } from './constraint.ts';
import { parseName, parseQualifiedName } from './name.ts';
import {
  collectOptions,
  parseCascade,
  parseCollation,
  parseIfExists,
  parseIfNotExists,
  parseString,
} from './option.ts';
import { parseTypedName, parseTypeName } from './type-name.ts';

type DomainProperties = Partial<Pick<CreateDomain, 'collation' | 'notNull' | 'default'>>;

export function parseCreateDomain(p: Parser, start: number): CreateDomain {
  const name = parseQualifiedName(p);
  p.accept('as');
  const type = parseTypeName(p);
  const checks: CheckConstraint[] = [];
  const properties = collectOptions(p, () => parseDomainProperty(p, checks));
  return { kind: 'createDomain', name, type, notNull: false, ...properties, checks, start, end: p.end };
}

function parseDomainProperty(p: Parser, checks: CheckConstraint[]): DomainProperties | undefined {
  const head = parseConstraintHead(p);
  if (p.at('collate')) return { collation: parseCollation(p) };
  if (p.accept('default')) return { default: p.restrictedExpression() };
  if (p.accept('null')) return { notNull: false };
  if (p.acceptAll('not', 'null')) return { notNull: true };
  if (p.at('unique') || p.at('primary') || p.at('references')) throw syntaxError('a domain cannot have keys', p.start);
  if (!p.at('check') && head.name === undefined) return undefined;
  checks.push(parseCheck(p, head));
  return {};
}

export function parseDomainChange(p: Parser): DomainChange {
  if (p.acceptAll('set', 'default')) return { kind: 'setDefault', expression: p.expression() };
  if (p.acceptAll('set', 'not', 'null')) return { kind: 'setNotNull' };
  if (p.acceptAll('drop', 'default')) return { kind: 'dropDefault' };
  if (p.acceptAll('drop', 'not', 'null')) return { kind: 'dropNotNull' };
  if (p.acceptAll('validate', 'constraint')) return { kind: 'validateConstraint', name: parseName(p) };
  if (p.acceptAll('drop', 'constraint')) {
    return { kind: 'dropConstraint', ifExists: parseIfExists(p), name: parseName(p), cascade: parseCascade(p) };
  }
  p.expect('add');
  const head = parseConstraintHead(p);
  return p.acceptAll('not', 'null')
    ? { kind: 'setNotNull' }
    : { kind: 'addConstraint', constraint: parseCheck(p, head) };
}

export function parseCreateType(p: Parser, start: number): CreateEnum | CreateComposite {
  const name = parseQualifiedName(p);
  if (p.at('(') || p.atStatementEnd()) p.refuse('a base type', start);
  p.expect('as');
  if (p.at('range')) p.refuse('a range type', start);
  if (p.accept('enum'))
    return { kind: 'createEnum', name, labels: p.parenthesizedItems(parseString), start, end: p.end };
  return { kind: 'createComposite', name, attributes: p.parenthesizedItems(parseTypedName), start, end: p.end };
}

/** CASCADE is for the tables that were created OF the type, and there are none. */
export function parseAttributeChange(p: Parser): AttributeChange {
  const start = p.start;
  const verb = p.expectOneOf('add', 'drop', 'alter');
  p.expect('attribute');
  const ifExists = verb === 'drop' && parseIfExists(p);
  const name = parseName(p);
  if (verb === 'alter' && !p.acceptPhrase('type', 'set data type')) p.fail();
  const typed = verb === 'drop' ? undefined : { type: parseTypeName(p), collation: parseCollation(p) };
  parseCascade(p);
  if (!typed) return { kind: 'drop', name, ifExists, start, end: p.end };
  return { kind: verb === 'add' ? 'add' : 'setType', name, ...typed, start, end: p.end };
}

export function parseEnumChange(p: Parser): EnumChange {
  p.refusePhrases('ALTER TYPE …', 'drop value', 'set');
  if (p.acceptAll('rename', 'value')) {
    const label = parseString(p);
    p.expect('to');
    return { kind: 'renameValue', label, newLabel: parseString(p) };
  }
  p.expectAll('add', 'value');
  const added = { kind: 'addValue', ifNotExists: parseIfNotExists(p), label: parseString(p) } as const;
  if (p.accept('before')) return { ...added, before: parseString(p) };
  return p.accept('after') ? { ...added, after: parseString(p) } : added;
}
