/** Prepares DECLARE, FETCH, MOVE and CLOSE. Each finds its cursor when it runs, so a re-execution finds its own. */
import { VarveError } from '../../common/errors.ts';
import { sqlState } from '../../common/sql-state.ts';
import type { Binder } from '../bind/binder.ts';
import { Execution } from '../execution.ts';
import type { Batch, Prepared, ResultColumn } from '../prepared.ts';
import type { CloseCursor, DeclareCursor, FetchCursor } from '../syntax/tree/cursor.ts';
import type { Txn } from '../txn.ts';
import { Cursor, type CursorDefinition } from './cursor.ts';
import { OpenCursors } from './open-cursors.ts';
import { planCursor } from './plan.ts';

const planless = { parameters: [], writes: false, isolated: false, topics: new Set<never>() };

/** `opener` has the values of the plan's parameters, and a frozen snapshot. */
export function openCursor(definition: CursorDefinition, opener: Execution): Cursor {
  const { txn, values, snapshot } = opener;
  const cursor = new Cursor(definition, new Execution(txn, values.slice(), snapshot), opener.statementTime);
  OpenCursors.of(txn).add(cursor);
  // The rows that it shows after the commit would be those of the first run.
  if (definition.hold) txn.reexecutable = false;
  if (definition.plan.writes) cursor.finish(opener);
  return cursor;
}

export function prepareDeclare(node: DeclareCursor, binder: Binder, txn: Txn): Prepared {
  const { name, query, scroll, hold, binary } = node;
  const plan = planCursor(query, node, binder, txn);
  if (plan.writes) {
    throw new VarveError(
      sqlState.feature_not_supported,
      'DECLARE CURSOR must not contain data-modifying statements in WITH',
    );
  }
  const definition = { name, text: binder.text, plan, scroll, hold, binary };
  const { parameters, topics, isStale, locks } = plan;
  return {
    command: 'DECLARE CURSOR',
    columns: undefined,
    writes: false,
    isolated: true,
    ...{ parameters, topics, isStale, locks },
    run(execution): Batch[] {
      openCursor(definition, execution);
      return [];
    },
  };
}

function sameColumns(a: readonly ResultColumn[] = [], b: readonly ResultColumn[] = []): boolean {
  const same = ({ name, type, position }: ResultColumn, i: number): boolean =>
    name === b[i].name && type.oid === b[i].type.oid && position === b[i].position;
  return a === b || (a.length === b.length && a.every(same));
}

/** It has the columns of the cursor that is open now, so no cache may keep it. With none, it fails only if it is run. */
export function prepareFetch(node: FetchCursor, { session }: Txn): Prepared {
  const gives = node.kind === 'fetch';
  const plan = session.cursors?.find(node.name)?.definition.plan;
  const columns = gives ? plan?.columns : undefined;
  return {
    ...planless,
    command: node.kind.toUpperCase(),
    columns,
    locks: plan?.locks,
    *run(execution): Generator<Batch> {
      const cursor = OpenCursors.of(execution.txn).get(node.name);
      if (gives && !sameColumns(columns, cursor.definition.plan.columns))
        throw new VarveError(sqlState.feature_not_supported, 'cached plan must not change result type');
      execution.count = yield* cursor.move(node, gives, execution);
    },
  };
}

export function prepareClose({ name }: CloseCursor): Prepared {
  return {
    ...planless,
    command: name === undefined ? 'CLOSE CURSOR ALL' : 'CLOSE CURSOR',
    columns: undefined,
    run({ txn }): Batch[] {
      if (name === undefined) OpenCursors.of(txn).closeAll();
      else OpenCursors.of(txn).close(name);
      return [];
    },
  };
}
