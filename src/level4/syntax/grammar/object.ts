/** How DROP, ALTER, COMMENT and GRANT name an object of any kind. */
import type { Parser } from '../parser.ts';
import type { ObjectReference } from '../tree/schema.ts';
import { parseColumnOfTable, parseName, parseQualifiedName } from './name.ts';
import { parseRoutineReference } from './routine.ts';

export type ObjectKind = Exclude<ObjectReference['kind'], 'domainConstraint'>;

const missingKinds = `access method, aggregate, cast, conversion, default conversion,
  event trigger, foreign data wrapper, foreign table, language, large object, materialized view, operator,
  procedural language, property graph, publication, rule, server, statistics, subscription, system, tablespace,
  text search, transform, trusted, user mapping for, user mapping if`.split(/,\s+/);

/** Refuses the kinds of object that only PostgreSQL has. */
export function refuseMissingKind(p: Parser, command: string): void {
  const start = p.start;
  const kind = p.acceptPhrase(...missingKinds);
  if (kind) p.refuse(`${command} ${kind.replace(/ (for|if)$/, '').toUpperCase()}`, start);
}

/** The kinds that can be altered and dropped on their own. */
export function parseObjectKind(p: Parser, command: string): ObjectKind {
  refuseMissingKind(p, command);
  if (p.acceptOneOf('role', 'user', 'group')) return 'role';
  return (
    p.acceptOneOf('table', 'view', 'index', 'sequence', 'type', 'domain', 'schema', 'database', 'extension') ??
    p.expectOneOf('function', 'procedure', 'routine', 'trigger', 'policy', 'collation')
  );
}

export function parseObject(p: Parser, kind: ObjectKind): ObjectReference {
  const start = p.start;
  switch (kind) {
    case 'function':
    case 'procedure':
    case 'routine':
      return parseRoutineReference(p, kind);
    case 'schema':
    case 'role':
    case 'database':
    case 'extension':
      return { kind, name: parseName(p, kind === 'role' ? 'unreserved' : 'column'), start, end: p.end };
    case 'column': {
      const { table, column } = parseColumnOfTable(p);
      return { kind, name: column, parent: table, start, end: p.end };
    }
    case 'constraint':
    case 'policy':
    case 'trigger': {
      const name = parseName(p);
      p.expect('on');
      const onDomain = kind === 'constraint' && p.peek().key !== 'is' && p.peek().key !== '.' && p.accept('domain');
      return { kind: onDomain ? 'domainConstraint' : kind, name, parent: parseQualifiedName(p), start, end: p.end };
    }
    default:
      return { kind, name: parseQualifiedName(p), start, end: p.end };
  }
}
