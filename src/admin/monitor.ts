/** How an operation reports to whoever started it. The command passes a monitor that prints. */

export interface Diagnostic {
  readonly severity: string;
  readonly code?: string;
  readonly message: string;
  readonly detail?: string;
  readonly hint?: string;
  readonly context?: string;
}

export type ProgressUnit = 'bytes' | 'rows';

/** The progress of one phase of an operation. */
export interface Progress {
  show(done: number): void;
  /** Call it when the phase ends, and before a diagnostic is sent. */
  clear(): void;
}

export interface Monitor {
  /** How the caller spells the option that replaces an existing file, for hints. */
  readonly forceOption: string;
  progress(label: string, total: number, unit: ProgressUnit): Progress;
  notify(diagnostic: Diagnostic): Promise<void>;
  /** Called before a file is written. If the signal aborts, the partial file is removed and the operation fails. */
  interruption(): AbortSignal | undefined;
}

/** For the callers of `varve/admin`, who get only results and errors. */
export const silentMonitor: Monitor = {
  forceOption: 'force: true',
  progress: () => ({ show: () => undefined, clear: () => undefined }),
  notify: async () => undefined,
  interruption: () => undefined,
};
