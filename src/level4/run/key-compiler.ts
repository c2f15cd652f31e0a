import { VarveError } from '../../common/errors.ts';
import { sqlState } from '../../common/sql-state.ts';
import { boolType } from '../../common/types/boolean.ts';
import { baseOf } from '../../common/types/user.ts';
import { CatalogReader } from '../../level3/catalog-reader.ts';
import { Counters } from '../../level3/counters.ts';
import type { ExpressionCompiler } from '../../level3/index-key.ts';
import { emptyState } from '../../level3/state.ts';
import { emptyWriteSet, WriteSet } from '../../level3/write-set.ts';
import type { Library } from '../bind/binder.ts';
import { coerce } from '../bind/coerce.ts';
import { createBinder } from '../bind/create-binder.ts';
import { Names } from '../bind/names.ts';
import { scanOf } from '../bind/table-source.ts';
import { Execution } from '../execution.ts';
import { SessionState } from '../session-state.ts';
import { Settings } from '../settings.ts';
import { Txn } from '../txn.ts';
import { compileRowFunction } from './compile.ts';

/**
 * Compiles the expressions of indexes. They are immutable, so they run in no session and see no table's rows. They
 * check no domain, whose constraints may need both, and may change while the keys stay as they are.
 */
export function keyCompiler(ofSessions: Library): ExpressionCompiler {
  const library = { ...ofSessions, ignoresDomains: true };
  const compile: ExpressionCompiler = (catalog, table, source, type) => {
    const state = { ...emptyState(compile), catalog };
    const binder = createBinder('', new Names(new CatalogReader(catalog), []), library);
    const { scan } = scanOf(binder, table);
    const given = scan.bindStored(source);
    // A predicate may be a bare literal, which has been taken for text.
    const expr = type === boolType && given.kind === 'constant' ? coerce(binder, given, { type }, 'explicit') : given;
    if (baseOf(expr.type).oid !== baseOf(type).oid) {
      throw new VarveError(
        sqlState.datatype_mismatch,
        `${source.text} is of type ${expr.type.label}, where the index holds ${type.label}`,
      );
    }
    const evaluate = compileRowFunction(expr, scan.slots, state);
    const txn = new Txn(
      // A routine in an index calls only built-in functions, and nothing that is created later may stand in for one.
      SessionState.detached(Settings.initial.with('search_path', '')),
      new WriteSet(emptyWriteSet(state), new Counters(), undefined),
      true,
      0,
    );
    const execution = new Execution(txn, [], state);
    return (row) => evaluate(row, execution);
  };
  return compile;
}
