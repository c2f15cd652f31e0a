/**
 * Has many callers share the runs of one task. Each is given a run that begins after its call, since one that is under
 * way may have read the state before this call. A task that finishes at once costs no promise.
 */
export function coalesced(task: () => void | Promise<void>): () => void | Promise<void> {
  let running: Promise<void> | undefined;
  let next: Promise<void> | undefined;
  const start = (): void | Promise<void> => {
    next = undefined;
    const started = task();
    if (!started) return;
    running = started.finally(() => {
      running = undefined;
    });
    return running;
  };
  return () => {
    if (running) next ??= running.then(start, start);
    return next ?? start();
  };
}
