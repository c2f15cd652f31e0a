/** Turns PARTITION BY and FOR VALUES into what is stored. */

import { unsupported } from '../../../common/errors.ts';
import { limits } from '../../../common/limits.ts';
import { sqlState } from '../../../common/sql-state.ts';
import { type Collated, collatorOf, orderingIn } from '../../../common/types/collation.ts';
import type { Value } from '../../../common/values/value.ts';
import type {
  PartitionBound,
  PartitionKey,
  PartitionScheme,
  RangeEdge,
  TableDefinition,
} from '../../../level2/definitions.ts';
import { isTemporary } from '../../../level2/definitions.ts';
import { partitionsOf } from '../../../level3/partitions.ts';
import { familyOf } from '../../bind/compare.ts';
import { contains } from '../../bind/expr.ts';
import { mistake } from '../../bind/mistake.ts';
import { hashOf } from '../../partitions/hash.ts';
import { Router } from '../../partitions/router.ts';
import type { Expression } from '../../syntax/tree/expression.ts';
import type { Span } from '../../syntax/tree/name.ts';
import type { PartitionBound as BoundSyntax, PartitionBy } from '../../syntax/tree/table.ts';
import { btree } from '../../system/index-methods.ts';
import type { Editor } from '../editor.ts';
import { asColumn, asValue, rebind, rowScope, store } from '../expressions.ts';
import { columnAt } from '../lookup.ts';
import { keyFor } from '../table/indexes.ts';
import { keySlotsIn } from './limits.ts';

function usesIcu(value: Collated): boolean {
  const { fields = [] } = value.type.element ?? value.type;
  return collatorOf(value) !== undefined || fields.some(usesIcu);
}

export function schemeFor(editor: Editor, table: TableDefinition, node: PartitionBy): PartitionScheme {
  const { strategy } = node;
  if (isTemporary(table.id)) throw unsupported('a temporary partitioned table', { offset: node.start });
  const invalid = (message: string, at: Span = node): Error => mistake(sqlState.invalid_object_definition, message, at);
  if (strategy === 'list' && node.keys.length > 1)
    throw invalid('cannot use "list" partition strategy with more than one column');
  if (node.keys.length > limits.indexColumns)
    throw mistake(sqlState.too_many_columns, `cannot partition using more than ${limits.indexColumns} columns`, node);
  const keys = node.keys.map((element): PartitionKey => {
    const { slot, expression, type, collated } = keyFor(editor, table, rowScope(editor, table), element, btree);
    const family = familyOf(editor.catalog.type(type.oid));
    const offset = element.start;
    if (expression?.slots.length === 0) throw invalid('cannot use constant expression as partition key', element);
    // Its owner could change what it gives, and every row would then be in the wrong partition.
    if (expression?.uses.length)
      throw unsupported('a created function or type in a partition key expression', { offset });
    if (!family.ordering)
      throw mistake(sqlState.undefined_object, `data type ${family.label} has no default operator class`, element);
    if (strategy === 'hash' && !hashOf(family))
      throw unsupported(`partitioning by a hash of type ${family.label}`, { offset });
    // Another version of ICU could put a row in another partition.
    const typed = editor.names.typeOf(type);
    const computed = expression && rebind(editor, expression, asValue, rowScope(editor, table)).expr;
    if (computed && contains(computed, usesIcu))
      throw unsupported('an ICU collation in a partition key expression', { offset });
    if (orderingIn(family, collatorOf(typed))?.coarse || (strategy === 'range' && usesIcu(typed))) {
      const hint = 'Write COLLATE "C" after the key.';
      throw unsupported(`partitioning by ${strategy} under this ICU collation`, { offset, hint });
    }
    return { slot, expression, type, collated };
  });
  if (keySlotsIn({ strategy, keys }).some((slot) => columnAt(table, slot).generated))
    throw invalid('cannot use generated column in partition key');
  return { strategy, keys };
}

function valueOfKey(editor: Editor, node: Expression, { type }: PartitionKey): Value {
  if (node.kind === 'column')
    throw mistake(sqlState.feature_not_supported, 'cannot use column reference in partition bound expression', node);
  return editor.compile(store(editor, node, 'partition bound', asColumn({ name: 'key', type })).expr)([]);
}

function edgeOf(editor: Editor, nodes: readonly Expression[], { keys }: PartitionScheme, at: Span): RangeEdge[] {
  if (nodes.length !== keys.length)
    throw mistake(
      sqlState.invalid_table_definition,
      'FROM and TO must each specify one value per partitioning column',
      at,
    );
  const edge = nodes.map((node, i): RangeEdge => {
    const word = node.kind === 'column' && node.qualifiers.length === 0 ? node.name : undefined;
    if (word === 'minvalue' || word === 'maxvalue') return { infinite: word === 'minvalue' ? 'min' : 'max' };
    const value = valueOfKey(editor, node, keys[i]);
    if (value === null) throw mistake(sqlState.invalid_object_definition, 'cannot specify NULL in range bound', node);
    return { value };
  });
  if (edge.some(({ infinite }, i) => i > 0 && edge[i - 1].infinite && infinite !== edge[i - 1].infinite))
    throw mistake(sqlState.datatype_mismatch, 'every bound following MINVALUE or MAXVALUE must be the same', at);
  return edge;
}

function boundOf(editor: Editor, table: TableDefinition, scheme: PartitionScheme, node: BoundSyntax): PartitionBound {
  const invalid = (message: string): Error => mistake(sqlState.invalid_table_definition, message, node);
  if (node.kind === 'default' && scheme.strategy === 'hash')
    throw invalid('a hash-partitioned table may not have a default partition');
  if (node.kind === 'default') return { table: table.id };
  if (node.kind !== scheme.strategy) throw invalid(`invalid bound specification for a ${scheme.strategy} partition`);
  if (node.kind === 'list')
    return { table: table.id, values: node.values.map((each) => valueOfKey(editor, each, scheme.keys[0])) };
  if (node.kind === 'range')
    return {
      table: table.id,
      from: edgeOf(editor, node.from, scheme, node),
      to: edgeOf(editor, node.to, scheme, node),
    };
  if (node.remainder >= node.modulus) throw invalid('remainder for hash partition must be less than modulus');
  return { table: table.id, modulus: node.modulus, remainder: node.remainder };
}

/** The bound of a new partition called `name`. It must share no row with another. */
export function newBound(editor: Editor, table: TableDefinition, name: string, node: BoundSyntax): PartitionBound {
  const invalid = (message: string): Error => mistake(sqlState.invalid_object_definition, message, node);
  if (!table.partitionBy) throw invalid(`table "${table.name}" is not partitioned`);
  const bound = boundOf(editor, table, table.partitionBy, node);
  const siblings = partitionsOf(editor.catalog, table);
  const bounds = siblings.map(({ partitionOf }) => partitionOf);
  const router = new Router(table.partitionBy, bounds, editor.catalog);
  const { from, to, modulus = 1 } = bound;
  if (from && to && router.compare(from, to) >= 0) throw invalid(`empty range bound specified for partition "${name}"`);
  if (bounds.some(({ modulus: other = 1 }) => Math.max(modulus, other) % Math.min(modulus, other) !== 0))
    throw invalid('every hash partition modulus must be a factor of the next larger modulus');
  const place = router.overlapping(bound);
  if (place !== undefined) throw invalid(`partition "${name}" would overlap partition "${siblings[place].name}"`);
  return bound;
}
