/** The interactive shell. It talks on standard error, so that results alone go to standard output. */
import { createInterface } from 'node:readline';
import { printable } from '../../admin/text/printable.ts';
import type { Client } from './client.ts';
import { runPiece } from './piece.ts';
import { historySize, ShellHistory } from './shell-history.ts';
import { Splitter } from './splitter.ts';

const statusMarks = { idle: '', transaction: '*', failed: '!' };

export async function runShell(client: Client, name: string): Promise<void> {
  const { stdin, stderr, env, readTyped } = client.io.streams;
  const history = new ShellHistory(env);
  const editor = createInterface({ input: stdin, output: stderr, history: history.load(), historySize });
  let splitter = new Splitter();
  let running = false;
  let ended = false;
  const prompt = (): void => {
    if (ended) return;
    editor.setPrompt(`${printable(name)}${splitter.state}${statusMarks[client.status]}> `);
    editor.prompt(true);
  };
  editor.on('close', () => {
    ended = true;
  });
  editor.on('SIGINT', () => {
    if (running) return client.cancel();
    editor.write(null, { ctrl: true, name: 'e' });
    stderr.write('^C\n');
    splitter = new Splitter();
    editor.write(null, { ctrl: true, name: 'u' });
    prompt();
  });

  client.listen(() => {
    const typed = readTyped?.();
    if (typed) stdin.emit('data', typed);
  });

  stderr.write('Type \\? for help, and \\q to quit.\n');
  prompt();
  try {
    for await (const line of editor) {
      history.add(line);
      running = true;
      for (const piece of splitter.feed(`${line}\n`)) if ((await runPiece(client, piece)) === 'quit') return;
      running = false;
      prompt();
    }
    // An unfinished statement is dropped: it may be a DELETE whose WHERE was still to come.
    stderr.write('\n');
  } finally {
    editor.close();
  }
}
