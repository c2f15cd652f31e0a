/** Sorts the failures of NATS into those that pass by themselves and those to report. */
import { VarveError } from '../../../common/errors.ts';
import { sqlState } from '../../../common/sql-state.ts';
import { type Client, reasonOf } from './nats-connection.ts';
import { Silence } from './stream.ts';

/** JetStream's error codes. */
export const codes = {
  noPeers: 10005,
  nameInUse: 10058,
  notFound: 10059,
  tooLarge: 10054,
  wrongSequence: 10071,
  notClustered: 10074,
  notEnabled: 10076,
  storeFailed: 10077,
  sealed: 10109,
} as const;

/** No peers yet, no leader, replica out of step, stream offline, sequence not settled. */
const passing = new Set([codes.noPeers, 10008, 10009, 10063, 10118, 10164]);
/** These pass too, and come before anything is stored: being restored, too many requests, offline for a reason. */
const passingUntouched = new Set([codes.notFound, 10167, 10194]);
const outOfRoom = new Set([10002, 10023, 10028, 10047, codes.storeFailed]);

export function codeOf({ jetstream }: Client, error: unknown): number | undefined {
  return error instanceof jetstream.JetStreamApiError ? error.code : undefined;
}

export function isOutOfRoom(code: number | undefined): boolean {
  return code !== undefined && outOfRoom.has(code);
}

function* causesOf(error: unknown): Generator<Error, void> {
  for (let cause = error; cause instanceof Error; cause = cause.cause) yield cause;
}

export function foundNobody({ core }: Client, error: unknown): boolean {
  return [...causesOf(error)].some((cause) => cause instanceof core.NoRespondersError);
}

/** `name` is the stream's, for messages. */
export function translate(client: Client, name: string, error: unknown): VarveError | Silence {
  if (error instanceof VarveError || error instanceof Silence) return error;
  if (foundNobody(client, error)) return new Silence('it has no leader', false);
  for (const cause of causesOf(error)) {
    if (cause instanceof client.core.PermissionViolationError) {
      return new VarveError(
        sqlState.insufficient_privilege,
        `permission denied for ${name}: ${cause.operation} ${cause.subject}`,
      );
    }
  }
  const code = codeOf(client, error);
  if (code === undefined || code === 0 || passing.has(code)) return new Silence(reasonOf(error), true);
  if (passingUntouched.has(code)) return new Silence(reasonOf(error), false);
  return new VarveError(
    isOutOfRoom(code) ? sqlState.disk_full : sqlState.io_error,
    `${name} refused: ${reasonOf(error)}`,
  );
}
