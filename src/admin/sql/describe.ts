/** Describes relations for the shell's `\d` and `\dt`. The text is not escaped. */

import type { Column, Definition, DefinitionOf } from '../../level2/definitions.ts';
import { policiesOf } from '../../level3/row-security.ts';
import { schemaName, shortestName, typeName, type Viewpoint } from '../../level4/bind/object-names.ts';
import { parseQualifiedName } from '../../level4/syntax/parse.ts';
import { printConstraint, printIndex } from '../../level4/system/print/constraint.ts';
import { printDefinition } from '../../level4/system/print/definition.ts';
import { printPolicy } from '../../level4/system/print/policy.ts';
import { printTrigger } from '../../level4/system/print/routine.ts';
import { writtenDefault, writtenExpression, writtenQuery } from '../../level4/system/print/written.ts';

export interface Section {
  readonly title: string;
  readonly lines: readonly string[];
}

export interface ColumnDescription {
  readonly name: string;
  readonly type: string;
  readonly notNull: boolean;
  readonly default: string | null;
}

export type RelationDescription =
  | {
      readonly kind: 'table' | 'view';
      readonly name: string;
      readonly columns: readonly ColumnDescription[];
      readonly sections: readonly Section[];
    }
  | { readonly kind: 'other'; readonly definition: string };

/** Gives the schema, name and kind of each. In `pattern`, `*` stands for any text. */
export function listRelations(
  at: Viewpoint,
  kinds: readonly ('table' | 'view' | 'sequence')[],
  pattern = '',
): string[][] {
  const literals = pattern.split('*').map((part) => part.replaceAll('"', '').replace(/\W/g, '\\$&'));
  const wanted = new RegExp(pattern && `^${literals.join('.*')}$`, 'is');
  return kinds
    .flatMap((kind) => at.names.catalog.every(kind))
    .map(({ parent, name, kind }) => [schemaName(parent, at) ?? '', name, kind])
    .filter(([schema, name]) => wanted.test(pattern.includes('.') ? `${schema}.${name}` : name))
    .sort((a, b) => ((a[0] === b[0] ? a[1] < b[1] : a[0] < b[0]) ? -1 : 1));
}

function defaultOf(column: Column, at: Viewpoint): string | null {
  if (column.identity) return `generated ${column.identity === 'always' ? 'always' : 'by default'} as identity`;
  if (column.generated) return `generated always as (${writtenExpression(column.generated, at, true)})`;
  return column.default ? writtenDefault(column.default, column.type, at) : null;
}

function sectionsOf(relation: DefinitionOf<'table' | 'view'>, at: Viewpoint): Section[] {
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
  const isSecured = relation.kind === 'table' && relation.rowSecurity;
  const security = isSecured ? [relation.forceRowSecurity ? 'enabled and forced' : 'enabled'] : [];
  const actions = triggers.map((trigger) => printTrigger(trigger, at, true));
  return [
    { title: 'Constraints', lines: constraints },
    { title: 'Indexes', lines: plainIndexes },
    { title: 'Referenced by', lines: references },
    {
      title: 'Row security',
      lines: [...security, ...policiesOf(catalog, id).map((policy) => printPolicy(policy, at))],
    },
    { title: 'Triggers', lines: actions },
    { title: 'Query', lines: relation.kind === 'view' ? writtenQuery(relation, at).split(/\r?\n/) : [] },
  ];
}

export function describeRelation(at: Viewpoint, written: string): RelationDescription {
  const { schema, name } = parseQualifiedName(written);
  const relation = at.names.relation({ schema, name });
  if (relation.kind !== 'table' && relation.kind !== 'view')
    return { kind: 'other', definition: printDefinition(relation, at) };
  const columns = relation.columns.map((column) => ({
    name: column.name,
    type: typeName(column.type, at),
    notNull: Boolean(column.notNull),
    default: defaultOf(column, at),
  }));
  return { kind: relation.kind, name: shortestName(relation, at), columns, sections: sectionsOf(relation, at) };
}
