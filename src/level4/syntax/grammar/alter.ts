/** ALTER: the changes that any object takes (name, owner, schema), and the choice among those of each kind. */

import type { Parser } from '../parser.ts';
import type { ObjectReference, Rename } from '../tree/schema.ts';
import type { Statement } from '../tree/statement.ts';
import { parseAlterTableAction } from './alter-table.ts';
import { parseAlterDatabase } from './database.ts';
import { parseAlterDefaultPrivileges } from './grant.ts';
import { parseName, parseRoleName, parseTableName } from './name.ts';
import { parseObject, parseObjectKind } from './object.ts';
import { parseCascade, parseIfExists } from './option.ts';
import { parseAlterPolicy } from './policy.ts';
import { parseAlterRole } from './role.ts';
import { parseRoutineAttributes } from './routine.ts';
import { parseSequenceOptions } from './sequence.ts';
import { parseAttributeChange, parseDomainChange, parseEnumChange } from './user-type.ts';

const relationKinds = ['table', 'view', 'index', 'sequence'];

export function parseAlter(p: Parser): Statement {
  const { start } = p.advance();
  if (p.acceptAll('default', 'privileges')) return parseAlterDefaultPrivileges(p, start);
  const kind = parseObjectKind(p, 'ALTER');
  if (kind === 'role' && p.peek().key !== 'rename') return parseAlterRole(p, start);
  p.refusePhrases(`ALTER ${kind.toUpperCase()}`, 'all in tablespace');
  const ifExists = relationKinds.includes(kind) && parseIfExists(p);
  const object: ObjectReference =
    kind === 'table' ? { kind, start: p.start, name: parseTableName(p), end: p.end } : parseObject(p, kind);
  if (p.at('rename') && !(kind === 'type' && p.peek().key === 'value')) return parseRename(p, object, ifExists, start);
  if (object.kind === 'policy') return parseAlterPolicy(p, object.name, object.parent, start);
  if (p.acceptAll('set', 'schema'))
    return { kind: 'setSchema', object, ifExists, schema: parseName(p), start, end: p.end };
  // Among other actions on a table, OWNER TO is one of the list.
  if (p.peek(3).key !== ',' && p.acceptAll('owner', 'to')) {
    return { kind: 'setOwner', object, ifExists, owner: parseRoleName(p), start, end: p.end };
  }
  return parseOwnChange(p, object, ifExists, start);
}

function parseOwnChange(p: Parser, object: ObjectReference, ifExists: boolean, start: number): Statement {
  if (p.atStatementEnd()) p.fail();
  p.refusePhrases(
    `ALTER ${object.kind.toUpperCase()} …`,
    'depends on extension',
    'no depends on extension',
    'refresh version',
  );
  switch (object.kind) {
    case 'table':
    case 'view':
    case 'index': {
      const actions = p.list(parseAlterTableAction);
      return { kind: 'alterTable', objectType: object.kind, name: object.name, ifExists, actions, start, end: p.end };
    }
    case 'sequence': {
      const options = p.acceptPhrase('set logged', 'set unlogged') ? {} : parseSequenceOptions(p);
      return { kind: 'alterSequence', name: object.name, ifExists, options, start, end: p.end };
    }
    case 'domain':
      return { kind: 'alterDomain', name: object.name, change: parseDomainChange(p), start, end: p.end };
    case 'type':
      if (p.peek().key === 'attribute')
        return { kind: 'alterComposite', name: object.name, changes: p.list(parseAttributeChange), start, end: p.end };
      return { kind: 'alterEnum', name: object.name, change: parseEnumChange(p), start, end: p.end };
    case 'function':
    case 'procedure':
    case 'routine': {
      const attributes = parseRoutineAttributes(p);
      p.accept('restrict');
      return { kind: 'alterRoutine', routine: object, attributes, start, end: p.end };
    }
    case 'database':
      return parseAlterDatabase(p, object.name, start);
    case 'extension':
      return p.refuse('ALTER EXTENSION', start);
    default:
      return p.fail();
  }
}

function parseRename(p: Parser, whole: ObjectReference, ifExists: boolean, start: number): Rename {
  if (whole.kind === 'database') p.refuse('ALTER DATABASE … RENAME', start);
  p.expect('rename');
  const object = p.at('to') ? whole : parseRenamedPart(p, whole);
  p.expect('to');
  const newName = parseName(p, object.kind === 'role' ? 'unreserved' : 'column');
  if (whole.kind === 'type' && object !== whole) parseCascade(p);
  return { kind: 'rename', object, ifExists, newName, start, end: p.end };
}

function parseRenamedPart(p: Parser, whole: ObjectReference): ObjectReference {
  if (whole.kind !== 'table' && whole.kind !== 'view' && whole.kind !== 'type' && whole.kind !== 'domain')
    return p.fail();
  let kind: 'column' | 'constraint' | 'domainConstraint' = 'column';
  if (whole.kind === 'type') p.expect('attribute');
  else if (whole.kind === 'domain') kind = p.accept('constraint') ? 'domainConstraint' : p.fail();
  else kind = p.acceptOneOf('constraint', 'column') ?? 'column';
  return { kind, parent: whole.name, start: p.start, name: parseName(p), end: p.end };
}
