/** What `\d` and `\dt` print. It is for people, so it is a table in every format. */

import { TextTable } from '../../cli/formats/table.ts';
import type { Column, Definition, DefinitionOf } from '../../level2/definitions.ts';
import { schemaName, shortestName, typeName, type Viewpoint } from '../../level4/bind/object-names.ts';
import { parseQualifiedName } from '../../level4/syntax/parse.ts';
import { printConstraint, printIndex } from '../../level4/system/print/constraint.ts';
import { printDefinition } from '../../level4/system/print/definition.ts';
import { printDefault, printExpression, printQuery } from '../../level4/system/print/expression.ts';
import { printTrigger } from '../../level4/system/print/routine.ts';
import { printable } from '../text/printable.ts';

function section(title: string, lines: readonly string[]): string {
  return lines.length > 0 ? `${title}:\n${lines.map((line) => `  ${printable(line)}\n`).join('')}` : '';
}

/** In `pattern`, `*` stands for any text. */
export function listRelations(at: Viewpoint, kinds: readonly ('table' | 'view' | 'sequence')[], pattern = ''): string {
  const literals = pattern.split('*').map((part) => part.replaceAll('"', '').replace(/\W/g, '\\$&'));
  const wanted = new RegExp(pattern && `^${literals.join('.*')}$`, 'is');
  const rows = kinds
    .flatMap((kind) => at.names.catalog.every(kind))
    .map(({ parent, name, kind }) => [schemaName(parent, at) ?? '', name, kind])
    .filter(([schema, name]) => wanted.test(pattern.includes('.') ? `${schema}.${name}` : name))
    .sort((a, b) => ((a[0] === b[0] ? a[1] < b[1] : a[0] < b[0]) ? -1 : 1));
  return rows.length > 0 ? `${new TextTable(['schema', 'name', 'kind']).lines(rows)}\n` : 'No table was found.\n';
}

function defaultOf(column: Column, at: Viewpoint): string | null {
  if (column.identity) return `generated ${column.identity === 'always' ? 'always' : 'by default'} as identity`;
  if (column.generated) return `generated always as (${printExpression(column.generated, at, true)})`;
  return column.default ? printDefault(column.default, column.type, at) : null;
}

function attachments(relation: DefinitionOf<'table' | 'view'>, at: Viewpoint): string[] {
  const { catalog } = at.names;
  const { id } = relation;
  const own = (object: Definition): boolean => (object.kind === 'index' ? object.table : object.parent) === id;
  const indexes = catalog.dependents(id, 'index').filter(own);
  const foreignKeys = catalog.dependents(id, 'foreignKey');
  const checks = catalog.dependents(id, 'check').filter(own);
  const triggers = catalog.dependents(id, 'trigger').filter(own);
  const constraints = [...indexes.filter(({ constraint }) => constraint), ...checks, ...foreignKeys.filter(own)].map(
    (constraint) => `${constraint.name}: ${printConstraint(constraint, at, true)}`,
  );
  const plainIndexes = indexes.filter(({ constraint }) => !constraint).map((index) => printIndex(index, at, true));
  const references = foreignKeys
    .filter(({ target }) => target === id)
    .map((key) => `${shortestName(catalog.get(key.parent, 'table'), at)}: ${printConstraint(key, at, true)}`);
  const actions = triggers.map((trigger) => printTrigger(trigger, at, true));
  return [
    section('Constraints', constraints),
    section('Indexes', plainIndexes),
    section('Referenced by', references),
    section('Triggers', actions),
    section('Query', relation.kind === 'view' ? printQuery(relation, at).split(/\r?\n/) : []),
  ];
}

export function describeRelation(at: Viewpoint, written: string): string {
  const { schema, name } = parseQualifiedName(written);
  const relation = at.names.relation({ schema, name });
  if (relation.kind !== 'table' && relation.kind !== 'view') return `${printable(printDefinition(relation, at))}\n\n`;
  const columns = relation.columns.map((column) => [
    column.name,
    typeName(column.type, at),
    column.notNull ? 'not null' : null,
    defaultOf(column, at),
  ]);
  const title = `${relation.kind === 'table' ? 'Table' : 'View'} ${printable(shortestName(relation, at))}\n`;
  const table = new TextTable(['column', 'type', 'nullable', 'default']).lines(columns);
  return `${title}${table}${attachments(relation, at).join('')}\n`;
}
