/** Checks, keys and foreign keys, whether written on a column or on the table. */
import { VarveError } from '../../../common/errors.ts';
import { sqlState } from '../../../common/sql-state.ts';
import type { Parser } from '../parser.ts';
import { syntaxError } from '../token.ts';
import type { Identifier } from '../tree/name.ts';
import type {
  CheckConstraint,
  Deferral,
  ForeignKeyConstraint,
  KeyConstraint,
  ReferentialAction,
  TableConstraint,
} from '../tree/table.ts';
import { parseInclude, parseNullsNotDistinct } from './create-index.ts';
import {
  isName,
  parseColumnList,
  parseIdentifier,
  parseName,
  parseOptionalColumnList,
  parseQualifiedName,
} from './name.ts';
import { parseOptionalStorageOptions, skipTablespace } from './option.ts';
import { parseParenthesizedExpression } from './subquery.ts';

/** What has been read of a constraint before its kind: where it starts, its name, and the column that it stands on. */
export interface ConstraintHead {
  readonly start: number;
  readonly name?: string;
  readonly column?: Identifier;
}

const firstWords = new Set(['constraint', 'check', 'unique', 'primary', 'foreign', 'not']);

const actions = {
  'no action': 'noAction',
  restrict: 'restrict',
  cascade: 'cascade',
  'set null': 'setNull',
  'set default': 'setDefault',
} as const;

export function atTableConstraint(p: Parser): boolean {
  return firstWords.has(p.token.key) || p.atAll('exclude', '(') || p.atAll('exclude', 'using');
}

export function parseConstraintHead(p: Parser, column?: Identifier): ConstraintHead {
  return { start: p.start, name: p.accept('constraint') ? parseName(p) : undefined, column };
}

export function parseTableConstraint(p: Parser): TableConstraint {
  const head = parseConstraintHead(p);
  if (p.at('exclude')) p.refuse('an EXCLUDE constraint');
  if (p.atAll('not', 'null')) p.refuse('NOT NULL as a table constraint');
  return parseConstraint(p, head) ?? p.fail();
}

export function parseConstraint(p: Parser, head: ConstraintHead): TableConstraint | undefined {
  if (p.at('check')) return parseCheck(p, head);
  if (p.at('unique') || p.at('primary')) return parseKey(p, head);
  return p.at(head.column ? 'references' : 'foreign') ? parseForeignKey(p, head) : undefined;
}

export function parseCheck(p: Parser, { start, name, column }: ConstraintHead): CheckConstraint {
  p.expect('check');
  const expression = parseParenthesizedExpression(p);
  const { deferrable, notValid } = parseAttributes(p);
  if (deferrable) {
    throw new VarveError(
      column ? sqlState.syntax_error : sqlState.feature_not_supported,
      'CHECK constraints cannot be marked DEFERRABLE',
      {
        offset: start,
      },
    );
  }
  return { kind: 'check', name, expression, notValid, start, end: p.end };
}

function parseKey(p: Parser, { start, name, column }: ConstraintHead): KeyConstraint {
  const kind = p.advance().key === 'unique' ? 'unique' : 'primaryKey';
  if (kind === 'primaryKey') p.expect('key');
  const nullsNotDistinct = kind === 'unique' && parseNullsNotDistinct(p);
  const index = !column && p.acceptAll('using', 'index') ? parseName(p) : undefined;
  const columns = column ? [column] : index === undefined ? p.parenthesizedList(parseKeyColumn) : [];
  const include = column ? [] : parseInclude(p);
  const options = parseOptionalStorageOptions(p);
  if (p.acceptAll('using', 'index')) skipTablespace(p);
  const { notValid, ...deferral } = parseAttributes(p);
  if (notValid) p.refuse('NOT VALID on a key', start);
  return { kind, name, columns, include, nullsNotDistinct, options, index, ...deferral, start, end: p.end };
}

function parseKeyColumn(p: Parser): Identifier {
  const column = parseIdentifier(p);
  if (p.atAll('without', 'overlaps') || (column.name === 'period' && isName(p.token))) p.refuse('a temporal key');
  return column;
}

function parseForeignKey(p: Parser, { start, name, column }: ConstraintHead): ForeignKeyConstraint {
  if (!column) p.expectAll('foreign', 'key');
  const columns = column ? [column] : p.parenthesizedList(parseKeyColumn);
  p.expect('references');
  const table = parseQualifiedName(p);
  const referencedColumns = parseOptionalColumnList(p);
  p.refusePhrases('', 'match partial');
  const match = p.accept('match') ? p.expectOneOf('simple', 'full') : 'simple';
  const earlyUpdate = parseAction(p, 'update');
  const onDelete = parseAction(p, 'delete') ?? 'noAction';
  const sets = onDelete === 'setNull' || onDelete === 'setDefault';
  const onDeleteColumns = sets && p.at('(') ? parseColumnList(p) : undefined;
  const onUpdate = earlyUpdate ?? parseAction(p, 'update') ?? 'noAction';
  const reference = { table, referencedColumns, match, onUpdate, onDelete, onDeleteColumns };
  return { kind: 'foreignKey', name, columns, ...reference, ...parseAttributes(p), start, end: p.end };
}

function parseAction(p: Parser, event: 'update' | 'delete'): ReferentialAction | undefined {
  if (!p.acceptAll('on', event)) return undefined;
  const action = actions[p.acceptPhrase('no action', 'restrict', 'cascade', 'set null', 'set default') ?? p.fail()];
  if (event === 'update' && p.at('(')) p.refuse('a column list in ON UPDATE');
  return action;
}

export function parseDeferral(p: Parser): Deferral {
  const start = p.start;
  const { notValid, ...deferral } = parseAttributes(p);
  return notValid ? p.refuse('NOT VALID in this place', start) : deferral;
}

/** NO INHERIT and ENFORCED are what holds anyway. */
function parseAttributes(p: Parser): Deferral & { readonly notValid: boolean } {
  const start = p.start;
  const seen = new Set<string>();
  for (;;) {
    p.refusePhrases('', 'not enforced');
    const attribute =
      p.acceptPhrase('deferrable', 'not deferrable', 'initially deferred', 'initially immediate') ??
      p.acceptPhrase('not valid', 'no inherit', 'enforced');
    if (attribute === undefined) break;
    seen.add(attribute);
  }
  const initiallyDeferred = seen.has('initially deferred');
  const deferrable = initiallyDeferred || seen.has('deferrable');
  if ((deferrable && seen.has('not deferrable')) || (initiallyDeferred && seen.has('initially immediate'))) {
    throw syntaxError('conflicting constraint properties', start);
  }
  return { deferrable, initiallyDeferred, notValid: seen.has('not valid') };
}
