/** The sessions of this process that can be cancelled or ended from outside: those of the server and of `varve/pg`. */
import type { SessionHome, SessionState } from './session-state.ts';

export interface RegisteredSession {
  readonly state: SessionState;
  /** What a client must show in a cancel request. Absent if it cannot send one. */
  readonly secret: Uint8Array | undefined;
  cancel(): void;
  terminate(): void;
}

const byProcessId = new Map<number, RegisteredSession>();

/** Gives the function that removes the session again. */
export function registerSession(session: RegisteredSession): () => void {
  const { processId } = session.state;
  byProcessId.set(processId, session);
  return () => void byProcessId.delete(processId);
}

export function sessionsOf(home: SessionHome): SessionState[] {
  return [...byProcessId.values()].flatMap(({ state }) => (state.home === home ? state : []));
}

export function findSession(processId: number): RegisteredSession | undefined {
  return byProcessId.get(processId);
}
