/** Whether a routine's result can be worked out from its arguments and the catalog alone, as an index's key must be. */
import { typeByName } from '../../common/types/catalog.ts';
import type { RoutineDefinition } from '../../level2/definitions.ts';
import type { Library } from '../bind/binder.ts';
import { isSystemName, type Name } from '../bind/names.ts';
import { parseScript } from '../syntax/parse.ts';
import type { Statement } from '../syntax/tree/statement.ts';
import { parseRoutine } from './plpgsql/compile.ts';

/** Enough of any node of either language's tree. */
interface Node {
  readonly kind?: string;
  readonly name?: unknown;
  readonly table?: unknown;
  readonly modifiers?: unknown;
  readonly statement?: Statement;
}

const queries = ['select', 'values', 'setOperation'];

function obstacleAt(node: Node, library: Library): string | undefined {
  if (node.kind === 'table' || node.kind === 'rowType' || node.table) return 'names a table';
  if (node.kind === 'open' || node.kind === 'fetch' || node.kind === 'close') return 'uses a cursor';
  if (node.kind === 'dynamic') return 'uses EXECUTE';
  if (node.statement && !queries.includes(node.statement.kind)) return 'holds a statement that is no query';
  if (node.modifiers) {
    const type = node as Name;
    const known = isSystemName(type) && !type.name.startsWith('reg') && typeByName(type.name);
    return known ? undefined : `names the type ${type.name}`;
  }
  if (node.kind !== 'call' || !node.name) return undefined;
  const name = node.name as Name;
  const builtins = isSystemName(name) ? library.functions(name.name).filter(({ extension }) => !extension) : [];
  const special = ['coalesce', 'nullif', 'greatest', 'least'].includes(name.name);
  const pure = builtins.some((each) => !('volatility' in each) || ['immutable', 'stable'].includes(each.volatility));
  return special || pure ? undefined : `calls ${name.name}`;
}

/** What in the body stands in the way, in words. */
export function impurityOf(routine: RoutineDefinition, library: Library): string | undefined {
  const tree =
    routine.language === 'sql'
      ? parseScript(routine.body).map((statement) => ({ statement }))
      : parseRoutine(routine).block;
  const nodes = new Set<Node>([tree as Node]);
  for (const node of nodes) {
    const obstacle = obstacleAt(node, library);
    if (obstacle) return obstacle;
    for (const part of Object.values(node)) if (typeof part === 'object' && part !== null) nodes.add(part);
  }
  return undefined;
}
