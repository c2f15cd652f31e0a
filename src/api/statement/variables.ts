/** SET, RESET, SHOW and DISCARD. */
import type { Prepared } from '../../level4/prepared.ts';
import { Settings, settingText } from '../../level4/settings.ts';
import type { Discard, Reset, SetTransaction, SetVariable, Show } from '../../level4/syntax/tree/session.ts';
import type { Caller } from './caller.ts';
import { action, listing } from './utility.ts';

export function prepareSet({ name, local, values }: SetVariable, caller: Caller): Prepared {
  return action('SET', () => {
    const value = values ? settingText(name, values) : caller.defaults.find(name);
    caller.settings = local ? caller.settings.withLocal(name, value) : caller.settings.with(name, value);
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

function resetAll(caller: Caller): void {
  caller.settings = caller.settings.readOnly ? caller.defaults.with('transaction_read_only', 'on') : caller.defaults;
}

export function prepareReset({ name }: Reset, caller: Caller): Prepared {
  return action('RESET', () => {
    if (name === undefined) resetAll(caller);
    else caller.settings = caller.settings.with(name, caller.defaults.find(name));
  });
}

export function prepareShow({ name }: Show, caller: Caller): Prepared {
  if (name !== undefined) return listing('SHOW', [Settings.spelling(name)], () => [[caller.settings.get(name)]]);
  return listing('SHOW', ['name', 'setting', 'description'], () => caller.settings.all().map((row) => [...row, '']));
}

/** Plans never go stale and there are no temporary tables, so those two targets have nothing to discard. */
export function prepareDiscard({ target }: Discard, caller: Caller): Prepared {
  return action(`DISCARD ${target.toUpperCase()}`, () => {
    if (target === 'all' || target === 'sequences') caller.drawn.clear();
    if (target !== 'all') return;
    resetAll(caller);
    caller.statements = new Map();
    caller.locks.releaseAll('session');
  });
}
