/** Keeps the indexes, constraints and row triggers of partitions in step with those of their partitioned table. */
import { VarveError } from '../../../common/errors.ts';
import { sqlState } from '../../../common/sql-state.ts';
import type { Definition, Id, Source, TableDefinition } from '../../../level2/definitions.ts';
import type { Catalog } from '../../../level3/catalog.ts';
import {
  copiesOf,
  invalidate,
  type Part,
  partitionsOf,
  partKinds,
  slotsByName,
  tableOf,
} from '../../../level3/partitions.ts';
import { type Expr, sameExpr } from '../../bind/expr.ts';
import type { Editor } from '../editor.ts';
import { asValue, rebind, rowScope } from '../expressions.ts';
import { columnAt } from '../lookup.ts';
import { chooseConstraintName, claimConstraintName, findConstraint } from '../naming.ts';
import { setNotNull } from '../table/column.ts';
import { enforceCheck } from '../table/constraints.ts';
import { enforceForeignKey } from '../table/foreign-key.ts';
import { addIndex } from '../table/indexes.ts';
import { movedIndex, movedSource } from '../table/slots.ts';
import { validateForeignKey } from '../table/switch-triggers.ts';

export function isPart(object: Definition | undefined): object is Part {
  return partKinds.some((kind) => kind === object?.kind);
}

export function partsOf({ catalog }: Editor, id: Id): Part[] {
  return partKinds.flatMap((kind): Part[] => catalog.dependents(id, kind)).filter((part) => tableOf(part) === id);
}

/** The part as it would be on a partition, with the original's id. */
function restated(editor: Editor, part: Part, partition: TableDefinition): Part {
  const to = slotsByName(editor.table(tableOf(part)), partition);
  const own = { parent: partition.id, inherits: part.id, comment: undefined };
  switch (part.kind) {
    case 'index':
      return { ...movedIndex(part, to), ...own, parent: partition.parent, table: partition.id };
    case 'check':
      return { ...part, ...own, condition: movedSource(part.condition, to) };
    case 'foreignKey':
      return { ...part, ...own, slots: part.slots.map(to), onDeleteSlots: part.onDeleteSlots?.map(to) };
    case 'trigger':
      return { ...part, ...own, updateOf: part.updateOf.map(to), when: part.when && movedSource(part.when, to) };
  }
}

/** All that decides what a part does, as plain values and as SQL. */
function meaningOf(part: Part): [plain: unknown[], sources: (Source | undefined)[]] {
  switch (part.kind) {
    case 'index': {
      const keys = part.keys.map((key) => [
        key.slot,
        key.descending,
        key.nullsFirst,
        key.operatorClass,
        key.collated && (key.type.collationId ?? key.type.collation),
      ]);
      const plain = [part.method, keys, part.include, part.unique, part.nullsDistinct, part.constraint, part.deferral];
      return [plain, [part.where, ...part.keys.map(({ expression }) => expression)]];
    }
    case 'check':
      return [[part.name], [part.condition]];
    case 'foreignKey': {
      const { slots, target, targetSlots, onUpdate, onDelete, onDeleteSlots, matchFull, deferral } = part;
      return [[slots, target, targetSlots, onUpdate, onDelete, onDeleteSlots, matchFull, deferral], []];
    }
    case 'trigger':
      return [[part.id], []];
  }
}

/** Whether a partition's own part can serve as the copy of one of the partitioned table's. */
export function canServeAs(editor: Editor, own: Part, original: Part): boolean {
  const partition = editor.table(tableOf(own));
  const [[plain, sources], [wanted, others]] = [own, restated(editor, original, partition)].map(meaningOf);
  if (own.kind !== original.kind || own.inherits || JSON.stringify(plain) !== JSON.stringify(wanted)) return false;
  const row = rowScope(editor, partition);
  const bound = (source: Source): Expr => rebind(editor, source, asValue, row).expr;
  return sources.every((source, i) => {
    const other = others[i];
    return source && other ? sameExpr(bound(source), bound(other)) : source === other;
  });
}

function validate(editor: Editor, part: Part): void {
  if (part.kind === 'check' && !part.validated) enforceCheck(editor, { ...part, validated: true });
  else if (part.kind === 'foreignKey' && !part.validated) validateForeignKey(editor, part);
}

function createCopy(editor: Editor, copy: Part, partition: TableDefinition): Part {
  if (copy.kind === 'index') return addIndex(editor, { ...copy, name: undefined });
  const id = editor.writeSet.newId();
  const taken =
    copy.kind === 'trigger'
      ? editor.catalog.named('trigger', partition.id, copy.name).length > 0
      : findConstraint(editor.catalog, partition, copy.name) !== undefined;
  if (copy.kind === 'foreignKey') {
    const columns = copy.slots.map((slot) => columnAt(partition, slot).name);
    enforceForeignKey(editor, {
      ...copy,
      id,
      name: taken ? chooseConstraintName(editor, partition, columns, 'fkey') : copy.name,
    });
  } else if (taken) {
    const what = copy.kind === 'check' ? 'constraint' : 'trigger';
    throw new VarveError(
      sqlState.duplicate_object,
      `${what} "${copy.name}" for relation "${partition.name}" already exists`,
    );
  } else if (copy.kind === 'check') enforceCheck(editor, { ...copy, id });
  else editor.define({ ...copy, id });
  return editor.catalog.get(id, copy.kind);
}

/** Gives a partition, and all beneath it, a copy of a part. An equal one that it has already becomes the copy. */
export function inherit(editor: Editor, part: Part, id: Id): void {
  if (part.kind === 'trigger' && !part.forEachRow) return;
  const partition = editor.table(id);
  const own = partsOf(editor, id).find((each) => canServeAs(editor, each, part));
  if (own) {
    const copy = editor.define({ ...own, inherits: part.id });
    if ('validated' in part && part.validated) validate(editor, copy);
    return;
  }
  const copy = createCopy(editor, restated(editor, part, partition), partition);
  for (const below of partitionsOf(editor.catalog, partition)) inherit(editor, copy, below.id);
}

/** What it defines is a changed part in its turn, and so is passed further down. */
function passChange(editor: Editor, old: Part, part: Part): void {
  for (const copy of copiesOf(editor.catalog, part)) {
    if (editor.changed.has(copy.id)) continue;
    if (part.kind === 'trigger') {
      editor.define({ ...restated(editor, part, editor.table(copy.parent)), id: copy.id, comment: copy.comment });
    } else if (part.kind === 'check' && copy.name !== part.name) {
      editor.define({ ...copy, name: claimConstraintName(editor, editor.table(copy.parent), part.name) });
    } else if (part.kind === 'foreignKey' && copy.kind === 'foreignKey' && copy.deferral !== part.deferral) {
      editor.define({ ...copy, deferral: part.deferral });
    }
    if ('validated' in old && !old.validated && 'validated' in part && part.validated)
      validate(editor, editor.catalog.get(copy.id, copy.kind));
  }
}

function passNotNull(editor: Editor, table: TableDefinition): void {
  for (const { id } of partitionsOf(editor.catalog, table)) {
    const to = slotsByName(table, editor.table(id));
    for (const { slot, notNull } of table.columns)
      if (notNull) setNotNull(editor, editor.table(id), columnAt(editor.table(id), to(slot)));
    passNotNull(editor, editor.table(id));
  }
}

/** Call it at the end of every schema statement. With `only`, a new index waits for ALTER INDEX … ATTACH PARTITION. */
export function followInPartitions(editor: Editor, before: Catalog, only: boolean): void {
  const { catalog } = editor.writeSet.state;
  const inFamily = (part: Definition | undefined): part is Part => {
    const table = isPart(part) ? editor.writeSet.state.catalog.get(tableOf(part)) : undefined;
    return table?.kind === 'table' && (table.partitionBy ?? table.partitionOf) !== undefined;
  };
  for (const id of editor.changed) {
    const [old, now] = [before.get(id), editor.writeSet.state.catalog.get(id)];
    if (now?.kind === 'table' && old) passNotNull(editor, now);
    if (!inFamily(now)) continue;
    if (isPart(old)) passChange(editor, old, now);
    else if (catalog.get(id) && !now.inherits && !(only && now.kind === 'index'))
      for (const partition of partitionsOf(editor.catalog, editor.table(tableOf(now))))
        inherit(editor, now, partition.id);
  }
  for (const id of editor.changed) {
    const now = editor.writeSet.state.catalog.get(id);
    if (!inFamily(now) || !('validated' in now) || now.validated || !now.inherits) continue;
    if (editor.catalog.get(now.inherits, now.kind).validated) invalidate(editor.writeSet, now);
  }
}
