/** Enums. Rows hold a label's key, and a new label takes a key between its neighbours', so no change touches a row. */
import { VarveError } from '../../../common/errors.ts';
import { sqlState } from '../../../common/sql-state.ts';
import { countBytes } from '../../../common/values/code-points.ts';
import type { EnumDefinition, Source } from '../../../level2/definitions.ts';
import type { Token } from '../../syntax/token.ts';
import type { AlterEnum, CreateEnum, EnumChange } from '../../syntax/tree/schema.ts';
import type { Editor } from '../editor.ts';
import { expectKind, findType } from '../lookup.ts';
import { claimName, nameBytes, schemaFor } from '../naming.ts';
import { probeLiteral, tokensOf, withLiterals } from '../source-text.ts';
import { objectsWithSources, refuseBrokenSources, rewritten } from '../stored-sources.ts';

function checkLabel(label: string): void {
  if (countBytes(label) <= nameBytes) return;
  throw new VarveError(sqlState.invalid_name, `invalid enum label "${label}"`, {
    detail: `Labels must be ${nameBytes} bytes or less.`,
  });
}

function positionOf({ labels }: EnumDefinition, label: string): number {
  const position = labels.findIndex((each) => each.label === label);
  if (position < 0) throw new VarveError(sqlState.invalid_parameter_value, `"${label}" is not an existing enum label`);
  return position;
}

/** Whether the label is free. One that is taken is an error, or with IF NOT EXISTS a notice. */
function claimLabel(editor: Editor, { labels }: EnumDefinition, label: string, ifNotExists: boolean): boolean {
  checkLabel(label);
  const taken = labels.some((each) => each.label === label);
  if (taken)
    editor.excuse(new VarveError(sqlState.duplicate_object, `enum label "${label}" already exists`), ifNotExists);
  return !taken;
}

export function createEnum(editor: Editor, node: CreateEnum): void {
  const schema = schemaFor(editor, node.name).id;
  claimName(editor, 'enum', schema, node.name.name);
  const keys = new Map<string, number>();
  for (const label of node.labels) {
    checkLabel(label);
    if (keys.has(label)) throw new VarveError(sqlState.duplicate_object, `enum label "${label}" is given twice`);
    keys.set(label, keys.size + 1);
  }
  const labels = [...keys].map(([label, key]) => ({ label, key }));
  editor.define({ kind: 'enum', ...editor.newObject(node.name.name, schema), labels });
}

function keyBetween(below: number | undefined, above: number | undefined): number {
  if (above === undefined) return (below ?? 0) + 1;
  if (below === undefined) return above - 1;
  const key = (below + above) / 2;
  if (key > below && key < above) return key;
  throw new VarveError(
    sqlState.program_limit_exceeded,
    'too many labels have been added at this one place in the enum',
  );
}

function addLabel(editor: Editor, type: EnumDefinition, change: EnumChange & { kind: 'addValue' }): void {
  const { label, before, after } = change;
  if (!claimLabel(editor, type, label, change.ifNotExists)) return;
  const { labels } = type;
  const neighbour = before ?? after;
  const at = neighbour === undefined ? labels.length : positionOf(type, neighbour) + (before === undefined ? 1 : 0);
  const key = keyBetween(labels[at - 1]?.key, labels[at]?.key);
  editor.define({ ...type, labels: labels.toSpliced(at, 0, { label, key }) });
}

/** Defaults, checks, indexes and views spell the label out, so their texts are rewritten with it. */
function renameLabel(editor: Editor, type: EnumDefinition, old: string, label: string): void {
  const at = positionOf(type, old);
  claimLabel(editor, type, label, false);
  const literals = (source: Source): Token[] => tokensOf(source).filter(({ kind }) => kind === 'string');
  const refusal = `invalid input value for enum ${type.name}: "${label}"`;
  const users = rewritten(editor, objectsWithSources(editor), (source, bind) => {
    const labels = literals(source).filter(
      (token) => token.value === old && probeLiteral(source, token, label, bind)?.message === refusal,
    );
    return withLiterals(source, new Map(labels.map((token) => [token, label])));
  });
  editor.define({ ...type, labels: type.labels.with(at, { ...type.labels[at], label }) });
  for (const user of users) editor.define(user);
  refuseBrokenSources(editor, old, (source) =>
    literals(source).some(({ value }) => value.includes(old) || /["\\]/.test(value)),
  );
}

export function alterEnum(editor: Editor, { name, change }: AlterEnum): void {
  const type = expectKind(findType(editor, name), 'enum');
  editor.rights.requireOwner(type);
  if (change.kind === 'addValue') addLabel(editor, type, change);
  else renameLabel(editor, type, change.label, change.newLabel);
}
