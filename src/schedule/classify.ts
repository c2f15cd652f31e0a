/**
 * A checker for histories of transactions. It shares no logic with the engine, so it can judge the engine.
 *
 * Serializability is a property of the committed transactions alone. A history with no commit or abort at all is
 * taken as shorthand for one in which each transaction commits right after its last step.
 */
import { commitOrdered, conflictEdges, conflictSerializable, orderPreserving } from './conflict.ts';
import { committedProjection, endingIn, type History, isAccess, type Step } from './history.ts';
import { avoidsCascadingAborts, recoverable } from './recovery.ts';
import type { Edge, Verdict } from './verdict.ts';
import { constraintsOf, finalStateView, fullView, multiversionView, serializeView, type View } from './view.ts';

/** By their usual abbreviations. */
export type HistoryClass = 'CSR' | 'OCSR' | 'COCSR' | 'VSR' | 'FSR' | 'MVSR' | 'RC' | 'ACA';

export interface Classification {
  /** As judged, with any commits that were implied. */
  readonly history: History;
  readonly commitsImplied: boolean;
  readonly committed: readonly number[];
  readonly verdicts: Readonly<Record<HistoryClass, Verdict>>;
  /** The conflicts; or, if steps name versions, the edges that any equivalent serial order must respect. */
  readonly edges: readonly Edge[];
}

type Serializability = { verdicts: Record<Exclude<HistoryClass, 'RC' | 'ACA'>, Verdict>; edges: readonly Edge[] };

export function classify(given: History): Classification {
  const commitsImplied = given.every(isAccess);
  const history = commitsImplied ? withCommits(given) : given;
  const isVersioned = history.some((step) => isAccess(step) && step.version !== undefined);
  const { verdicts, edges } = isVersioned ? judgeVersioned(history) : judgeUnversioned(history);
  return {
    history,
    commitsImplied,
    committed: endingIn('commit', history),
    verdicts: { ...verdicts, RC: recoverable(history), ACA: avoidsCascadingAborts(history) },
    edges,
  };
}

function withCommits(history: History): History {
  const lastSteps = new Map(history.map((step) => [step.transaction, step]));
  return history.flatMap((step): Step[] =>
    lastSteps.get(step.transaction) === step ? [step, { kind: 'commit', transaction: step.transaction }] : [step],
  );
}

function judgeUnversioned(history: History): Serializability {
  const committed = committedProjection(history);
  const edges = conflictEdges(committed);
  const CSR = conflictSerializable(committed, edges);
  // An order for a narrower class serves for a wider one, which spares the search and its size limit.
  const widen = (narrower: Verdict, viewOf: (history: History) => View): Verdict =>
    narrower.holds ? narrower : serializeView(viewOf(history));
  const VSR = widen(CSR, fullView);
  const verdicts = {
    CSR,
    OCSR: orderPreserving(committed, edges),
    COCSR: commitOrdered(committed, edges),
    VSR,
    FSR: widen(VSR, finalStateView),
    MVSR: widen(VSR, multiversionView),
  };
  return { verdicts, edges };
}

function judgeVersioned(history: History): Serializability {
  const view = multiversionView(history);
  const committed = new Set(endingIn('commit', history));
  const none: Verdict = { holds: undefined, kind: 'inapplicable' };
  return {
    verdicts: { CSR: none, OCSR: none, COCSR: none, VSR: none, FSR: none, MVSR: serializeView(view) },
    edges: constraintsOf(view).edges.filter(({ from }) => committed.has(from)),
  };
}
