/**
 * Finds a stream, or creates it. What a server says of itself is only a hint: the JetStream that answers may be on
 * other servers, and a leaf node names a cluster even when it is alone.
 */
import type { StreamInfo } from '@nats-io/jetstream';
import { VarveError } from '../../../common/errors.ts';
import { sqlState } from '../../../common/sql-state.ts';
import { reasonOf } from './nats-connection.ts';
import { codes, foundNobody } from './nats-errors.ts';
import type { NatsLink } from './nats-link.ts';
import { persist, Silence } from './stream.ts';
import { newSettings } from './stream-settings.ts';

const replicas = 3;
/** A server that has just joined a cluster takes a moment to offer its storage. */
const joiningMs = 5000;

export function findOrCreate(link: NatsLink, creates: boolean): Promise<StreamInfo> {
  const create = creator(link);
  const attempt = async (): Promise<StreamInfo> => {
    const found = await find(link);
    if (found) return found;
    if (creates) return create();
    throw new VarveError(sqlState.undefined_file, `${link.name} does not exist`, { hint: 'Open it for writing once.' });
  };
  return persist(link.name, link.patience, () => link.ask(attempt));
}

async function find(link: NatsLink): Promise<StreamInfo | undefined> {
  try {
    return await link.inTime(link.streams.info(link.address.stream));
  } catch (error) {
    if (link.codeOf(error) === codes.notFound) return undefined;
    const isAbsent = foundNobody(link.client, error) || link.codeOf(error) === codes.notEnabled;
    if (!isAbsent || link.connection.info?.jetstream) throw error;
    throw new VarveError(
      sqlState.object_not_in_prerequisite_state,
      `could not open ${link.name}: JetStream is not enabled`,
    );
  }
}

/** Gives a function that makes one try. */
function creator(link: NatsLink): () => Promise<StreamInfo> {
  const { address, connection, patience } = link;
  const add = (count: number): Promise<StreamInfo> => link.inTime(link.streams.add(newSettings(address.stream, count)));
  let fewSinceMs = Infinity;

  /** A larger cluster with a server down must wait for it, and not settle for fewer copies for good. */
  const hasOnlyTwo = (refusal: string): boolean => {
    const running = connection.info?.connect_urls?.length ?? 1;
    if (Math.max(address.servers.length, running) === 2) return true;
    // A refusal names, after commas, whatever ruled servers out. Without any, the others do not run JetStream.
    const areFew = running >= address.servers.length && !refusal.includes(',');
    fewSinceMs = areFew ? Math.min(fewSinceMs, patience.clock.now()) : Infinity;
    return patience.clock.now() - fewSinceMs > joiningMs;
  };

  const addFewer = (error: unknown): Promise<StreamInfo> => {
    if (link.codeOf(error) === codes.notClustered) return add(1);
    if (link.codeOf(error) === codes.noPeers && hasOnlyTwo(reasonOf(error))) return add(2);
    throw error;
  };

  return async () => {
    try {
      return await (connection.info?.jetstream && !connection.info.cluster ? add(1) : add(replicas).catch(addFewer));
    } catch (error) {
      throw link.codeOf(error) === codes.nameInUse ? new Silence('it is being created', false) : error;
    }
  };
}
