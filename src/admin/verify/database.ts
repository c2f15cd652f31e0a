/** Checks a database: its catalog, its trees, and its rows against their types and constraints. */

import { BTree } from '../../common/btree/btree.ts';
import { checkInvariants } from '../../common/btree/invariants.ts';
import { invariant, VarveError } from '../../common/errors.ts';
import { isInterruption } from '../../common/meter.ts';
import { sqlState } from '../../common/sql-state.ts';
import { type Definition, firstUserId, type IndexDefinition } from '../../level2/definitions.ts';
import { describeObject } from '../../level2/describe.ts';
import type { Row } from '../../level2/row.ts';
import { Counters } from '../../level3/counters.ts';
import { dependenciesOf } from '../../level3/dependencies.ts';
import { InvertedKey } from '../../level3/inverted/inverted-key.ts';
import type { Key, Tree } from '../../level3/key.ts';
import { namesIn } from '../../level3/names.ts';
import { type State, tableIn } from '../../level3/state.ts';
import { paired } from '../../level3/storage/differences.ts';
import { sortedOutside } from '../../level3/storage/sorter.ts';
import { emptyWriteSet, WriteSet } from '../../level3/write-set.ts';
import { Execution } from '../../level4/execution.ts';
import { Editor } from '../../level4/schema/editor.ts';
import { bindSources } from '../../level4/schema/stored-sources.ts';
import { SessionState } from '../../level4/session-state.ts';
import { Settings } from '../../level4/settings.ts';
import { library } from '../../level4/system/library.ts';
import { Txn } from '../../level4/txn.ts';
import { reasonFor } from '../log/faults.ts';
import { counted } from '../text/amounts.ts';
import { checkRows } from './rows.ts';
import type { Verdict } from './verdict.ts';

function editorOn(state: State): Editor {
  const session = SessionState.detached(Settings.initial, () => Date.now() * 1000);
  const txn = new Txn(session, new WriteSet(emptyWriteSet(state), new Counters(), undefined), true);
  return new Editor(new Execution(txn, [], state), '', library);
}

function checkNeeds({ catalog }: State, object: Definition): void {
  const lost = dependenciesOf(object).find(({ id }) => id >= firstUserId && !catalog.get(id));
  if (lost) throw new VarveError(sqlState.data_corrupted, `it needs object ${lost.id}, which does not exist`);
}

/** For trees that the replay has had to write to disk. Their entries name rows by key, so there are no strays. */
function checkSize(tree: Tree, rows: Tree, { holds }: Key): void {
  let count = holds ? 0 : rows.size;
  if (holds) for (const row of rows) if (holds(row)) count++;
  if (count === tree.size) return;
  throw new VarveError(sqlState.data_corrupted, `it holds ${counted(tree.size, 'row')}, and should hold ${count}`);
}

/** An inverted index has entries of its own, which are compared with those that the rows call for. */
function checkEntries(tree: Tree, rows: Tree, key: Key, { workspace }: State): void {
  function* wanted(): Generator<Row> {
    for (const row of rows) yield* key.entriesOf(row);
  }
  if (tree instanceof BTree) checkInvariants(tree);
  const compare = (a: Row, b: Row): number => key.compare(a, b);
  const sorted = sortedOutside(wanted(), compare, workspace);
  let [absent, strays] = [0, 0];
  for (const { before, after } of paired(sorted, tree, compare)) {
    if (!after) absent++;
    if (!before) strays++;
  }
  if (absent + strays === 0) return;
  const faults = `lacks ${counted(absent, 'entry', 'entries')}, and holds ${strays} that it should not`;
  throw new VarveError(sqlState.data_corrupted, `it ${faults}`);
}

function checkStoredRows(rows: Tree, key: Key): void {
  let last: Row | undefined;
  let count = 0;
  for (const row of rows) {
    invariant(!last || key.compare(last, row) < 0, 'the rows of a stored tree are out of order');
    last = row;
    count++;
  }
  invariant(count === rows.size, 'a stored tree has the wrong count');
}

function checkTree(state: State, index: IndexDefinition): void {
  const { trees, rows, shape } = tableIn(state, index.table);
  const at = shape.indexes.findIndex(({ definition }) => definition?.id === index.id);
  if (at < 0) throw new VarveError(sqlState.data_corrupted, 'its table has no tree for it');
  const [tree, { key }] = [trees[at], shape.indexes[at]];
  // The tree that holds all the rows is checked with its table.
  if (tree === rows) return;
  if (key instanceof InvertedKey) checkEntries(tree, rows, key, state);
  else if (tree instanceof BTree && rows instanceof BTree) checkSameRows(tree, rows, key);
  else checkSize(tree, rows, key);
}

function checkSameRows(tree: BTree<Row>, rows: BTree<Row>, key: Key): void {
  checkInvariants(tree);
  const absent = new Set(key.holds ? [...rows].filter(key.holds) : rows);
  const strays = [...tree].filter((row) => !absent.delete(row)).length;
  if (strays === 0 && absent.size === 0) return;
  const faults = `lacks ${counted(absent.size, 'row')} of its table, and holds ${strays} that it should not`;
  throw new VarveError(sqlState.data_corrupted, `it ${faults}`);
}

function checkTrees(state: State, object: Definition): void {
  if (object.kind === 'index') checkTree(state, object);
  if (object.kind !== 'table') return;
  const { rows, key } = tableIn(state, object.id);
  if (rows instanceof BTree) checkInvariants(rows);
  else checkStoredRows(rows, key);
}

function checkMeaning(editor: Editor, object: Definition): void {
  try {
    bindSources(editor, object, () => true);
  } catch (error) {
    if (isInterruption(error)) throw error;
    throw new VarveError(sqlState.data_corrupted, `its definition has lost its meaning: ${reasonFor(error)}`);
  }
}

/** `progress` is told the share of the objects that are done. */
export function checkDatabase(state: State, verdict: Verdict, progress?: (share: number) => void): void {
  const editor = editorOn(state);
  const objects = state.catalog.all();
  for (const [i, object] of objects.entries()) {
    progress?.(i / objects.length);
    const subject = describeObject(object, namesIn(state));
    verdict.attempt(subject, () => checkTrees(state, object));
    verdict.attempt(subject, () => {
      checkNeeds(state, object);
      checkMeaning(editor, object);
      checkRows(editor, object, subject, verdict);
    });
  }
}
