/** Constraints and triggers. */

import { byteaType } from '../../../common/types/bytea.ts';
import type { SqlType } from '../../../common/types/sql-type.ts';
import { type Id, noId, type ReferentialAction, type TriggerDefinition } from '../../../level2/definitions.ts';
import { slotsByName } from '../../../level3/partitions.ts';
import { equalityId } from '../builtin-objects.ts';
import { type Constraint, catalogConstraints, foreignKeyOf } from '../constraints.ts';
import {
  bool,
  char,
  definitions,
  int2,
  int2s,
  int2vector,
  type Listing,
  listing,
  name,
  oid,
  oids,
  type Source,
  text,
} from '../define-table.ts';
import type { Inspection } from '../inspection.ts';
import { printCondition, printWhen } from '../print/expression.ts';
import { columnNumbers } from '../relations.ts';
import { titleOf } from './classes.ts';

const actions: Record<ReferentialAction, string> = {
  'no action': 'a',
  restrict: 'r',
  cascade: 'c',
  'set null': 'n',
  'set default': 'd',
};

function actionOf(constraint: Constraint, event: 'onUpdate' | 'onDelete'): string {
  const key = foreignKeyOf(constraint);
  return key ? actions[key[event]] : ' ';
}

function numbers(
  relation: number | undefined,
  slots: readonly number[] | undefined,
  at: Inspection,
): number[] | undefined {
  return relation && slots?.length ? columnNumbers(relation, slots, at) : undefined;
}

type Side = 'own' | 'target';

/** The operators that compare the columns of a foreign key. */
function equalities(constraint: Constraint, at: Inspection, left: Side, right: Side): Id[] | undefined {
  const key = foreignKeyOf(constraint);
  if (!key) return undefined;
  const typeOf = (side: Side, i: number): SqlType => {
    const [table, slots] = side === 'own' ? [key.parent, key.slots] : [key.target, key.targetSlots];
    const [column] = at.catalog.get(table, 'table').columns.filter(({ slot }) => slot === slots[i]);
    return at.catalog.type(column.type.oid);
  };
  return key.slots.map((_, i) => equalityId(typeOf(left, i), typeOf(right, i), at.builtins));
}

function isInherited({ definition, kind, holder, slots }: Constraint, { catalog }: Inspection): boolean {
  if (kind !== 'NOT NULL' || holder.kind !== 'table' || !holder.partitionOf) return definition?.inherits !== undefined;
  const parent = catalog.get(holder.partitionOf.table, 'table');
  const above = slotsByName(holder, parent)(slots[0]);
  return parent.columns.some(({ slot, notNull }) => notNull && slot === above);
}

const pgConstraint = (): Listing =>
  listing(titleOf('pg_constraint'), catalogConstraints, {
    oid: oid((c) => c.id),
    conname: name((c) => c.name),
    connamespace: oid((c) => c.holder.parent),
    contype: char((c) => c.kind[0].toLowerCase()),
    condeferrable: bool((c) => c.deferrable),
    condeferred: bool((c) => c.deferred),
    conenforced: bool(true),
    convalidated: bool(({ definition }) => !definition || definition.kind === 'index' || definition.validated),
    conrelid: oid((c) => (c.holder.kind === 'table' ? c.holder.id : noId)),
    contypid: oid((c) => (c.holder.kind === 'domain' ? c.holder.id : noId)),
    conindid: oid((c) => (c.definition?.kind === 'index' ? c.definition.id : (foreignKeyOf(c)?.targetIndex ?? noId))),
    conparentid: oid(({ definition: part }) =>
      part?.inherits && part.kind !== 'check' ? part.inherits + Number(part.kind === 'index') : noId,
    ),
    confrelid: oid((c) => foreignKeyOf(c)?.target ?? noId),
    confupdtype: char((c) => actionOf(c, 'onUpdate')),
    confdeltype: char((c) => actionOf(c, 'onDelete')),
    confmatchtype: char((c) => (c.kind !== 'FOREIGN KEY' ? ' ' : foreignKeyOf(c)?.matchFull ? 'f' : 's')),
    conislocal: bool((c, at) => !isInherited(c, at)),
    coninhcount: int2((c, at) => Number(isInherited(c, at))),
    connoinherit: bool((c) => c.kind !== 'CHECK' && c.kind !== 'NOT NULL'),
    conperiod: bool(false),
    conkey: int2s((c, at) => (c.holder.kind === 'table' ? numbers(c.holder.id, c.slots, at) : undefined)),
    confkey: int2s((c, at) => numbers(foreignKeyOf(c)?.target, foreignKeyOf(c)?.targetSlots, at)),
    conpfeqop: oids((c, at) => equalities(c, at, 'target', 'own')),
    conppeqop: oids((c, at) => equalities(c, at, 'target', 'target')),
    conffeqop: oids((c, at) => equalities(c, at, 'own', 'own')),
    confdelsetcols: int2s((c, at) => numbers(c.holder.id, foreignKeyOf(c)?.onDeleteSlots, at)),
    conexclop: oids(),
    conbin: text(({ definition }, at) =>
      definition?.kind === 'check' ? printCondition(definition.condition, definition.parent, at) : undefined,
    ),
  });

const triggerBits = { after: 0, before: 2, insert: 4, delete: 8, update: 16, truncate: 32, 'instead of': 64 };

function triggerType({ timing, events, forEachRow }: TriggerDefinition): number {
  return [timing, ...events].reduce((bits, word) => bits | triggerBits[word], forEachRow ? 1 : 0);
}

const triggers: Source<TriggerDefinition> = {
  all: (at) => at.every('trigger'),
  by: { ...definitions('oid', 'trigger').by, tgrelid: (id: Id, at) => at.catalog.dependents(id, 'trigger') },
};

const pgTrigger = (): Listing =>
  listing(titleOf('pg_trigger'), triggers, {
    oid: oid((t) => t.id),
    tgrelid: oid((t) => t.parent),
    tgparentid: oid((t) => t.inherits ?? noId),
    tgname: name((t) => t.name),
    tgfoid: oid((t) => t.routine),
    tgtype: int2(triggerType),
    tgenabled: char((t) => (t.enabled ? (t.firing ?? 'origin')[0].toUpperCase() : 'D')),
    tgisinternal: bool(false),
    tgconstrrelid: oid(noId),
    tgconstrindid: oid(noId),
    tgconstraint: oid((t) => (t.deferral ? t.id + 1 : noId)),
    tgdeferrable: bool((t) => (t.deferral ?? 'never') !== 'never'),
    tginitdeferred: bool((t) => t.deferral === 'deferred'),
    tgnargs: int2((t) => t.arguments.length),
    tgattr: int2vector((t, at) => columnNumbers(t.parent, t.updateOf, at)),
    tgargs: {
      type: byteaType,
      value: (t) => new TextEncoder().encode(t.arguments.map((each) => `${each}\0`).join('')),
    },
    tgqual: text((t, at) => printWhen(t, at)),
    tgoldtable: name((t) => t.oldTable),
    tgnewtable: name((t) => t.newTable),
  });

export const constraintTables = [pgConstraint, pgTrigger];
