#!/usr/bin/env node
/** Joins the command to its process. */
import { printable } from '../admin/text/printable.ts';
import { run } from './program.ts';
import { readTyped } from './terminal.ts';

// A torn tail is reported as a warning, which Node would wrap in advice for programmers.
process.removeAllListeners('warning');
process.on('warning', ({ message }) => process.stderr.write(`WARNING: ${printable(message)}\n`));

process.exitCode = await run(process.argv.slice(2), {
  // Node sets standard input up on first use, so a command that reads none leaves it alone.
  get stdin() {
    return process.stdin;
  },
  stdout: process.stdout,
  stderr: process.stderr,
  env: process.env,
  readTyped,
  interruption(signals = ['SIGINT']): AbortSignal {
    const controller = new AbortController();
    for (const signal of signals) process.once(signal, () => controller.abort());
    return controller.signal;
  },
});
