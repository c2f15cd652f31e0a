/** The settings that a new stream gets, and those that rule out a stream that somebody else made. */
import type { StreamConfig, StreamInfo } from '@nats-io/jetstream';
import { VarveError } from '../../../common/errors.ts';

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

function faultsOf({ config, state }: StreamInfo): string[] {
  // With `discard: new`, a full stream refuses a commit and keeps what it has.
  const dropsOld = config.discard !== 'new';
  const faults: [boolean, string][] = [
    [config.retention !== 'limits', `retention is ${config.retention}`],
    [config.storage !== 'file', `storage is ${config.storage}`],
    [config.max_age > 0, 'max_age is set'],
    [dropsOld && config.max_msgs > 0, 'max_msgs is set, with discard old'],
    [dropsOld && config.max_bytes > 0, 'max_bytes is set, with discard old'],
    [config.max_msgs_per_subject > 0 && !config.discard_new_per_subject, 'max_msgs_per_subject is set'],
    [Boolean(config.allow_rollup_hdrs), 'allow_rollup_hdrs is on'],
    [Boolean(config.allow_msg_ttl), 'allow_msg_ttl is on'],
    [state.messages < state.last_seq, 'messages have been removed from it'],
  ];
  return faults.flatMap(([holds, words]) => (holds ? [words] : []));
}

/** Gives the subject to publish to. */
export function checkSettings(name: string, info: StreamInfo): string {
  const hint = 'Name a stream that does not exist yet, and Varve creates it.';
  const faults = faultsOf(info);
  if (faults.length > 0) {
    throw new VarveError('55000', `${name} can discard messages, and so commits: ${faults.join('; ')}`, { hint });
  }
  const { subjects, sources, no_ack } = info.config;
  if (!subjects?.length || sources?.length || no_ack) {
    throw new VarveError('55000', `${name} cannot hold a log: it is a mirror, has sources or acknowledges nothing`, {
      hint,
    });
  }
  return subjects[0].replace(/[*>]/g, 'log');
}
