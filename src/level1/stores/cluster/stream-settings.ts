/** The settings that a new stream gets, those that rule out a stream that somebody else made, and what others imply. */
import type { StreamConfig, StreamInfo } from '@nats-io/jetstream';
import { VarveError } from '../../../common/errors.ts';
import { sqlState } from '../../../common/sql-state.ts';

export function newSettings(name: string, replicas: number): Partial<StreamConfig> & { name: string } {
  return {
    name,
    description: 'The log of a Varve database',
    subjects: [`varve.${name}`],
    num_replicas: replicas,
    storage: 'file',
    retention: 'limits',
    discard: 'new',
    deny_delete: true,
    deny_purge: true,
  };
}

export function replicasOf({ config, cluster }: StreamInfo): number {
  return Math.max(config.num_replicas, 1 + (cluster?.replicas?.length ?? 0));
}

/** Whether the leader is older than version 2.12, which has API level 2. Servers before 2.11 name no level. */
export function ordersRefusals({ config }: StreamInfo): boolean {
  return Number(config.metadata?.['_nats.level'] ?? 0) < 2;
}

/**
 * Whether a missing message can only be one that was refused. Over an account's limit, version 2.9 stores a message,
 * refuses it and removes it again. With several replicas, the one that answers might just have missed it.
 */
export function hasOnlyRefusedGaps(info: StreamInfo): boolean {
  return info.config.deny_delete && info.config.deny_purge && replicasOf(info) === 1;
}

function faultsOf(info: StreamInfo): string[] {
  const { config, state } = info;
  // With `discard: new`, a full stream refuses a commit and keeps what it has.
  const dropsOld = config.discard !== 'new';
  const faults: [boolean, string][] = [
    [config.retention !== 'limits', `retention is ${config.retention}`],
    [config.storage !== 'file', `storage is ${config.storage}`],
    [config.persist_mode === 'async', 'persist_mode is async'],
    [config.max_age > 0, 'max_age is set'],
    [dropsOld && config.max_msgs > 0, 'max_msgs is set, with discard old'],
    [dropsOld && config.max_bytes > 0, 'max_bytes is set, with discard old'],
    [config.max_msgs_per_subject > 0 && !config.discard_new_per_subject, 'max_msgs_per_subject is set'],
    [Boolean(config.allow_rollup_hdrs), 'allow_rollup_hdrs is on'],
    [Boolean(config.allow_msg_ttl), 'allow_msg_ttl is on'],
    [state.messages < state.last_seq && !hasOnlyRefusedGaps(info), 'messages have been removed from it'],
  ];
  return faults.flatMap(([holds, words]) => (holds ? [words] : []));
}

/** Gives the subject to publish to. */
export function checkSettings(name: string, info: StreamInfo): string {
  const hint = 'Name a stream that does not exist yet, and Varve creates it.';
  const faults = faultsOf(info);
  if (faults.length > 0) {
    throw new VarveError(
      sqlState.object_not_in_prerequisite_state,
      `${name} can discard messages, and so commits: ${faults.join('; ')}`,
      { hint },
    );
  }
  const { subjects, sources, no_ack } = info.config;
  if (!subjects?.length || sources?.length || no_ack) {
    throw new VarveError(
      sqlState.object_not_in_prerequisite_state,
      `${name} cannot hold a log: it is a mirror, has sources or acknowledges nothing`,
      {
        hint,
      },
    );
  }
  return subjects[0].replace(/[*>]/g, 'log');
}
