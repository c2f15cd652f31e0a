/** The commands, in the order of the help. To add one, write its file and give it a line here. */
import type { Command } from 'commander';
import type { Io } from '../io.ts';

interface CommandModule {
  /** Declares the arguments, the options and the action. An action fails by throwing a `VarveError` or an `Exit`. */
  define(command: Command, io: Io): void;
}

export const commands: readonly (readonly [name: string, summary: string, load: () => Promise<CommandModule>])[] = [
  ['sql', 'Run SQL from arguments, scripts or a shell', () => import('./sql.ts')],
  ['log', 'Show the commits and their records', () => import('./log.ts')],
  ['schedule', 'Classify a history of transactions', () => import('./schedule.ts')],
];
