import type { Monitor } from '../admin/monitor.ts';
import type { Io } from './io.ts';
import { formatMessage } from './message.ts';
import { ProgressLine } from './progress.ts';

/** Shows an operation's progress and diagnostics on standard error, and lets Ctrl-C cancel it. */
export function monitorOn(io: Io): Monitor {
  return {
    forceOption: '--force',
    progress: (label, total, unit) => new ProgressLine(io, label, total, unit),
    notify: (diagnostic) => io.tell(formatMessage(diagnostic)),
    interruption: () => io.streams.interruption(),
  };
}
