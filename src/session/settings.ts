/** SET, RESET, SHOW and DISCARD. */

import { listen } from '../level4/notifications.ts';
import type { Prepared } from '../level4/prepared.ts';
import { isRoleSetting, settingIn, settingsWith } from '../level4/session-role.ts';
import type { SessionState } from '../level4/session-state.ts';
import { Settings, settingText } from '../level4/settings.ts';
import type { Discard, Reset, SetTransaction, SetVariable, Show } from '../level4/syntax/tree/session.ts';
import { discardTemporary } from '../level4/temporary/lifetime.ts';
import type { Txn } from '../level4/txn.ts';
import { action, textQuery } from './utility.ts';

function initialValue(name: string, session: SessionState): string | undefined {
  return isRoleSetting(name) ? undefined : session.defaults.find(name);
}

export function prepareSet({ name, local, values }: SetVariable, txn: Txn): Prepared {
  const { session } = txn;
  return action('SET', () => {
    const value = values ? settingText(name, values) : initialValue(name, session);
    session.settings = settingsWith(txn, name, value, local);
  });
}

/** Every transaction is serializable and no reader waits, so READ ONLY is the one mode that means anything. */
export function prepareSetTransaction({ session: lasting, modes }: SetTransaction, { session }: Txn): Prepared {
  return action('SET', () => {
    if (modes.readOnly === undefined) return;
    const name = lasting ? 'default_transaction_read_only' : 'transaction_read_only';
    session.settings = session.settings.with(name, String(modes.readOnly));
  });
}

export function prepareReset({ name }: Reset, txn: Txn): Prepared {
  const { session } = txn;
  return action('RESET', () => {
    if (name === undefined) session.settings = session.settings.resetTo(session.defaults);
    else session.settings = settingsWith(txn, name, initialValue(name, session), false);
  });
}

export function prepareShow({ name }: Show, txn: Txn): Prepared {
  if (name !== undefined) return textQuery('SHOW', [Settings.spelling(name)], () => [[settingIn(txn, name)]]);
  return textQuery('SHOW', ['name', 'setting', 'description'], () =>
    txn.session.settings.all().map((row) => [...row, '']),
  );
}

/** Outdated plans are replaced automatically, so DISCARD PLANS has nothing to discard. */
export function prepareDiscard({ target }: Discard, txn: Txn): Prepared {
  const { session } = txn;
  return action(`DISCARD ${target.toUpperCase()}`, () => {
    if (target === 'all' || target === 'sequences') {
      session.sequenceValues = undefined;
      txn.reexecutable = false;
    }
    if (target === 'all' || target === 'temp') discardTemporary(txn);
    if (target !== 'all') return;
    session.settings = settingsWith(txn, 'session_authorization', undefined, false).resetTo(session.defaults);
    session.statements = new Map();
    session.cursors?.closeAll();
    session.locks.releaseAll('session');
    listen(txn, { kind: 'unlisten', channel: undefined });
  });
}
