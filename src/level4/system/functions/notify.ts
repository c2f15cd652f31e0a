import { voidType } from '../../../common/types/pseudo.ts';
import { textType } from '../../../common/types/text.ts';
import type { Execution } from '../../execution.ts';
import type { Builtin } from '../../functions/builtin.ts';
import { scalar } from '../../functions/define.ts';
import { setOf } from '../../functions/define-set.ts';
import { notify } from '../../notifications.ts';

function send(channel: string | null, payload: string | null, { txn }: Execution): string {
  notify(txn, { channel: channel ?? '', payload: payload ?? '' });
  return '';
}

function channels({ txn }: Execution): string[] {
  return [...(txn.session.listener?.channels ?? [])];
}

export function notifyFunctions(): Builtin[] {
  return [
    scalar('pg_notify', [textType, textType], voidType, send, { volatility: 'volatile', acceptsNull: true }),
    setOf('pg_listening_channels', [], textType, () => channels, { volatility: 'reading' }),
  ];
}
