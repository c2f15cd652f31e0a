/** Runs one job: a process for each engine, so that none pays for another's heap, and only one at work at a time. */
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';

function start(engineName, settings, flags) {
  const argument = JSON.stringify({ ...settings, engineName });
  const child = fork(new URL('child.mjs', import.meta.url), [argument], { execArgv: [...process.execArgv, ...flags] });
  let receive;
  child.on('message', (turn) => receive(turn));
  child.on('exit', (code, signal) => receive({ done: true, failure: `ended with ${signal ?? `status ${code}`}` }));
  const reply = () =>
    new Promise((resolve) => {
      receive = resolve;
    });
  return { engineName, child, reply, turn: reply() };
}

/** Gives the samples of all engines, and a line for each engine that did not finish. */
export async function takeTurns(engineNames, { flags = [], ...settings }) {
  const directory = mkdtempSync(join(settings.directory, 'varve-bench-'));
  const remove = () => rmSync(directory, { recursive: true, force: true });
  process.on('exit', remove);
  const players = engineNames.map((name) => start(name, { ...settings, directory }, flags));
  const exits = players.map(({ child }) => once(child, 'exit'));
  for (const player of players) player.turn = await player.turn;

  const samples = [];
  while (players.some(({ turn }) => !turn.done)) {
    for (const player of players.filter(({ turn }) => !turn.done)) {
      player.child.send('go', () => {});
      player.turn = player.child.connected ? await player.reply() : { done: true, failure: 'ended between turns' };
      for (const sample of player.turn.value ?? []) samples.push({ ...sample, engine: player.engineName });
    }
    players.push(players.shift());
  }

  for (const { child } of players) if (child.connected) child.disconnect();
  await Promise.all(exits);
  process.off('exit', remove);
  remove();
  const failed = players.filter(({ turn }) => turn.failure);
  return { samples, failures: failed.map(({ engineName, turn }) => `${engineName} ${turn.failure}`) };
}
