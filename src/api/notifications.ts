/** A library session's notifications, as an iterator. They wait in the session from its LISTEN on, until they are read. */
import { VarveError } from '../common/errors.ts';
import { checkOptionNames } from '../common/options.ts';
import { sqlState } from '../common/sql-state.ts';
import type { Notification } from '../level4/notifications.ts';
import type { Backend } from '../session/backend.ts';
import { checkSignal } from './feed.ts';

export async function* notificationsOf(
  { session: { listener } }: Backend,
  options: { signal?: AbortSignal },
): AsyncGenerator<Notification, void> {
  checkOptionNames('notifications', options, ['signal']);
  const { signal } = options;
  checkSignal(signal);
  if (!listener) return;
  if (listener.isWatched)
    throw new VarveError(sqlState.object_in_use, "the session's notifications are already being read");
  let wake = (): void => undefined;
  const onChange = (): void => wake();
  listener.watch(onChange);
  signal?.addEventListener('abort', onChange);
  try {
    while (!signal?.aborted) {
      const notification = listener.next();
      if (notification) yield { ...notification };
      else if (listener.isClosed) return;
      else
        await new Promise<void>((resolve) => {
          wake = resolve;
        });
    }
  } finally {
    listener.watch(undefined);
    signal?.removeEventListener('abort', onChange);
  }
}
