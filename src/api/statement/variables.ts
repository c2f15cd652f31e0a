/** SET, RESET, SHOW and DISCARD. */
import type { Context } from '../../level4/context.ts';
import type { Prepared } from '../../level4/prepared.ts';
import { isRoleSetting, settingIn, settingsWith } from '../../level4/session-role.ts';
import { Settings, settingText } from '../../level4/settings.ts';
import type { Discard, Reset, SetTransaction, SetVariable, Show } from '../../level4/syntax/tree/session.ts';
import type { Caller } from './caller.ts';
import { action, listing } from './utility.ts';

function initialValue(name: string, caller: Caller): string | undefined {
  return isRoleSetting(name) ? undefined : caller.defaults.find(name);
}

export function prepareSet({ name, local, values }: SetVariable, context: Context, caller: Caller): Prepared {
  return action('SET', () => {
    const value = values ? settingText(name, values) : initialValue(name, caller);
    caller.settings = settingsWith(context, name, value, local);
  });
}

/** Every transaction is serializable and no reader waits, so READ ONLY is the one mode that means anything. */
export function prepareSetTransaction({ session, modes }: SetTransaction, caller: Caller): Prepared {
  return action('SET', () => {
    if (modes.readOnly === undefined) return;
    const name = session ? 'default_transaction_read_only' : 'transaction_read_only';
    caller.settings = caller.settings.with(name, String(modes.readOnly));
  });
}

export function prepareReset({ name }: Reset, context: Context, caller: Caller): Prepared {
  return action('RESET', () => {
    if (name === undefined) caller.settings = caller.settings.resetTo(caller.defaults);
    else caller.settings = settingsWith(context, name, initialValue(name, caller), false);
  });
}

export function prepareShow({ name }: Show, context: Context): Prepared {
  if (name !== undefined) return listing('SHOW', [Settings.spelling(name)], () => [[settingIn(context, name)]]);
  return listing('SHOW', ['name', 'setting', 'description'], () =>
    context.connection.settings.all().map((row) => [...row, '']),
  );
}

/** Plans never go stale and there are no temporary tables, so those two targets have nothing to discard. */
export function prepareDiscard({ target }: Discard, context: Context, caller: Caller): Prepared {
  return action(`DISCARD ${target.toUpperCase()}`, () => {
    if (target === 'all' || target === 'sequences') {
      caller.drawn.clear();
      context.replayable = false;
    }
    if (target !== 'all') return;
    caller.settings = settingsWith(context, 'session_authorization', undefined, false).resetTo(caller.defaults);
    caller.statements = new Map();
    caller.locks.releaseAll('session');
  });
}
