/** What `\d` and `\dt` print. It is for people, so it is a table in every format. */
import type { RelationDescription, Section } from '../../admin/sql/describe.ts';
import { printable } from '../../admin/text/printable.ts';
import { TextTable } from '../formats/table.ts';

export function formatRelationList(rows: readonly (readonly string[])[]): string {
  return rows.length > 0 ? `${new TextTable(['schema', 'name', 'kind']).lines(rows)}\n` : 'No table was found.\n';
}

function formatSection({ title, lines }: Section): string {
  return lines.length > 0 ? `${title}:\n${lines.map((line) => `  ${printable(line)}\n`).join('')}` : '';
}

export function formatRelation(relation: RelationDescription): string {
  if (relation.kind === 'other') return `${printable(relation.definition)}\n\n`;
  const title = `${relation.kind === 'table' ? 'Table' : 'View'} ${printable(relation.name)}\n`;
  const rows = relation.columns.map((each) => [each.name, each.type, each.notNull ? 'not null' : null, each.default]);
  const table = new TextTable(['column', 'type', 'nullable', 'default']).lines(rows);
  return `${title}${table}${relation.sections.map(formatSection).join('')}\n`;
}
