import { CatalogReader } from '../../level3/catalog-reader.ts';
import { Counters } from '../../level3/counters.ts';
import type { ExpressionCompiler } from '../../level3/index-key.ts';
import { emptyState } from '../../level3/state.ts';
import { emptyProposal, Work } from '../../level3/work.ts';
import type { Library } from '../bind/binder.ts';
import { createBinder } from '../bind/create-binder.ts';
import { Names } from '../bind/names.ts';
import { scanOf } from '../bind/table-source.ts';
import { Context, detachedConnection, Execution } from '../context.ts';
import { Settings } from '../settings.ts';
import { compileRowFunction } from './compile.ts';

/** Compiles the expressions of indexes. They are immutable, so they run in no session and see no table's rows. */
export function keyCompiler(library: Library): ExpressionCompiler {
  const compile: ExpressionCompiler = (catalog, table, source) => {
    const state = { ...emptyState(compile), catalog };
    const { scan } = scanOf(createBinder('', new Names(new CatalogReader(catalog), []), library), table);
    const evaluate = compileRowFunction(scan.bindStored(source), scan.slots, state);
    const context = new Context(
      // A routine in an index calls only built-in functions, and nothing that is created later may stand in for one.
      detachedConnection(Settings.initial.with('search_path', '')),
      new Work(emptyProposal(state), new Counters(), undefined),
      true,
      0,
    );
    const execution = new Execution(context, [], state);
    return (row) => evaluate(row, execution);
  };
  return compile;
}
