/** Partitioned tables and indexes, in the system tables and functions. */

import { boolType } from '../../../common/types/boolean.ts';
import { int4Type, oidType } from '../../../common/types/integer.ts';
import { regclassType } from '../../../common/types/object.ts';
import { recordType } from '../../../common/types/record.ts';
import { textType } from '../../../common/types/text.ts';
import { type Definition, type DefinitionOf, type Id, noId } from '../../../level2/definitions.ts';
import type { Row } from '../../../level2/row.ts';
import { copiesOf, isDefault, partitionsOf } from '../../../level3/partitions.ts';
import type { Library } from '../../bind/binder.ts';
import type { Execution } from '../../execution.ts';
import type { Builtin } from '../../functions/builtin.ts';
import { setOf } from '../../functions/define-set.ts';
import {
  bool,
  char,
  definitions,
  int2,
  int2vector,
  int4,
  type Listing,
  listing,
  oid,
  oidvector,
  partsOf,
  text,
} from '../define-table.ts';
import { fieldsNamed, type Reading } from '../functions/define.ts';
import { btree, findClass } from '../index-methods.ts';
import { Inspection } from '../inspection.ts';
import { printKeyExpressions } from '../print/expression.ts';
import { printScheme } from '../print/partition.ts';
import { columnNumbers } from '../relations.ts';
import { collationIdOf } from './collations.ts';

type Member = DefinitionOf<'table' | 'index'>;

/** The table or index that this one is a partition of. */
export function parentOf(object: Definition | undefined): Id | undefined {
  return object?.kind === 'table' ? object.partitionOf?.table : object?.kind === 'index' ? object.inherits : undefined;
}

export function isPartitioned(object: Definition | undefined, at: Inspection): boolean {
  const table = object?.kind === 'index' ? at.catalog.find(object.table) : object;
  return table?.kind === 'table' && table.partitionBy !== undefined;
}

export function childrenOf(object: Definition | undefined, at: Inspection): Member[] {
  if (!isPartitioned(object, at)) return [];
  return object?.kind === 'table'
    ? partitionsOf(at.catalog, object)
    : object?.kind === 'index'
      ? copiesOf(at.catalog, object)
      : [];
}

const members = definitions('inhrelid', 'table', 'index');
const inheriting = partsOf(
  { ...members, by: { ...members.by, inhparent: (id: Id, at) => childrenOf(at.catalog.find(id), at) } },
  (member) => (parentOf(member) ? [member] : []),
);

const pgInherits = (): Listing =>
  listing(['pg_inherits', 2611], inheriting, {
    inhrelid: oid((member) => member.id),
    inhparent: oid(parentOf),
    inhseqno: int4(1),
    inhdetachpending: bool(false),
  });

const partitioned = partsOf(definitions('partrelid', 'table'), (table) =>
  table.partitionBy ? [{ table, ...table.partitionBy }] : [],
);

const pgPartitionedTable = (): Listing =>
  listing(['pg_partitioned_table', 3350], partitioned, {
    partrelid: oid(({ table }) => table.id),
    partstrat: char(({ strategy }) => strategy[0]),
    partnatts: int2(({ keys }) => keys.length),
    partdefid: oid(
      ({ table }, at) => partitionsOf(at.catalog, table).find(({ partitionOf }) => isDefault(partitionOf))?.id ?? noId,
    ),
    partattrs: int2vector(({ table, keys }, at) =>
      columnNumbers(
        table.id,
        keys.map(({ slot }) => slot ?? -1),
        at,
      ),
    ),
    partclass: oidvector(({ keys }, at) =>
      keys.map(({ type }) => findClass(btree, at.catalog.type(type.oid))?.id ?? 0),
    ),
    partcollation: oidvector(({ keys }, at) => keys.map(({ type }) => collationIdOf(type, at.catalog))),
    partexprs: text(({ table, keys }, at) => printKeyExpressions({ table: table.id, keys }, at)),
  });

export const partitionTables = [pgInherits, pgPartitionedTable];

/** The relation and those above it. Empty unless it is partitioned or a partition. */
function ancestors(at: Inspection, id: Id): Id[] {
  const object = at.catalog.find(id);
  const parent = parentOf(object);
  return parent ? [id, ...ancestors(at, parent)] : isPartitioned(object, at) ? [id] : [];
}

function tree(at: Inspection, id: Id): Row[] {
  const found = ancestors(at, id).length > 0 ? [{ object: at.catalog.get(id, 'table', 'index'), level: 0 }] : [];
  for (const { object, level } of found)
    for (const child of childrenOf(object, at)) found.push({ object: child, level: level + 1 });
  return found.map(({ object, level }) => [object.id, parentOf(object) ?? null, !isPartitioned(object, at), level]);
}

export function partitionFunctions(reading: Reading, library: Library): Builtin[] {
  const inspecting =
    <T>(list: (at: Inspection, id: Id) => T) =>
    () =>
    (id: Id, execution: Execution): T =>
      list(new Inspection(execution, library), id);
  const columns = fieldsNamed({ relid: regclassType, parentrelid: regclassType, isleaf: boolType, level: int4Type });
  const volatility = 'reading';
  return [
    reading('pg_get_partkeydef', [oidType], textType, (at, id: Id) => {
      const table = at.find(id, 'table');
      return table && printScheme(table, at);
    }),
    reading('pg_partition_root', [regclassType], regclassType, (at, id: Id) => ancestors(at, id).at(-1)),
    setOf('pg_partition_tree', [regclassType], recordType, inspecting(tree), { columns, volatility }),
    setOf('pg_partition_ancestors', [regclassType], regclassType, inspecting(ancestors), {
      volatility,
      resultName: 'relid',
    }),
  ];
}
