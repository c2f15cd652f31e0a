/** The commands, in the order of the help. To add one, write its file and give it a line here. */
import type { Command } from 'commander';
import type { Io } from '../io.ts';

interface CommandModule {
  /** Declares the arguments, the options and the action. An action fails by throwing a `VarveError` or an `Exit`. */
  define(command: Command, io: Io): void;
}

export const commands: readonly (readonly [name: string, summary: string, load: () => Promise<CommandModule>])[] = [
  ['sql', 'Run SQL from arguments, scripts or a shell', () => import('./sql.ts')],
  ['import', 'Load CSV, TSV, JSON or JSON Lines into a table', () => import('./import.ts')],
  ['export', 'Write a table or a query as CSV, TSV, JSON or JSON Lines', () => import('./export.ts')],
  ['dump', 'Write SQL that Varve and PostgreSQL both load', () => import('./dump.ts')],
  ['log', 'Show the commits and their records', () => import('./log.ts')],
  ['history', 'Show who changed a row, when, and from what', () => import('./history.ts')],
  ['diff', 'Show what differs between two points', () => import('./diff.ts')],
  ['stats', 'Show what takes the space', () => import('./stats.ts')],
  ['report', 'Write the history as one HTML page', () => import('./report.ts')],
  ['digest', 'Print the position and SHA-256 of the log', () => import('./digest.ts')],
  ['verify', 'Check the log, the indexes and the constraints', () => import('./verify.ts')],
  ['backup', 'Copy the database, as it is or as it was', () => import('./backup.ts')],
  ['compact', 'Write a new log with the present state alone', () => import('./compact.ts')],
  ['salvage', 'Copy the sound part of a damaged log', () => import('./salvage.ts')],
  ['serve', 'Serve a database, or a folder of them, to PostgreSQL clients', () => import('./serve.ts')],
  ['types', 'Print TypeScript interfaces for the tables and views', () => import('./types.ts')],
  ['schedule', 'Classify a history of transactions', () => import('./schedule.ts')],
];
