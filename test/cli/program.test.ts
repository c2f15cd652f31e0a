import { expect, test } from 'vitest';
import { varve } from '../support/command.ts';

test.each([
  [[]],
  [['nonsense']],
  [['sql']],
  [['sql', 'a.db', '--format', 'xml']],
  [['log', 'a.db', '--type', 'upsert']],
  [['log', 'a.db', '--last', '-1']],
  [['log', 'a.db', '--record', '60', '--follow']],
  [['schedule']],
])('%j is wrong usage', async (args) => {
  expect(await varve(args)).toEqual({ status: 2, out: '', err: expect.stringMatching(/usage/i) });
});

test('help and the version are results', async () => {
  expect(await varve(['--help'])).toEqual({ status: 0, out: expect.stringContaining('schedule'), err: '' });
  expect((await varve(['help', 'log'])).out).toContain('--follow');
  expect((await varve(['--version'])).out).toMatch(/^\d+\.\d+\.\d+\n$/);
});

test('schedule prints the classes or the graph', async () => {
  const history = 'r1(x) w2(x) c2 w1(x) c1';
  expect((await varve(['schedule', history])).out).toMatch(/conflict serializable +no +cycle t1 -> t2 -> t1/);
  expect((await varve(['schedule', '--dot', ...history.split(' ')])).out).toMatch(/^digraph.*t1 -> t2 .*red/s);
});

test('schedule points at a bad step', async () => {
  const { status, err } = await varve(['schedule', 'r1(x) oops']);
  expect(status).toBe(1);
  expect(err).toContain('ERROR 42601: "oops" is not a step\n  r1(x) oops\n        ^\n');
});

test('a closed pipe ends quietly, and a full disk does not', async () => {
  expect(await varve(['schedule', 'r1(x)'], { outputFails: 'EPIPE' })).toEqual({ status: 0, out: '', err: '' });
  expect(await varve(['schedule', 'r1(x)'], { outputFails: 'ENOSPC' })).toMatchObject({
    status: 1,
    err: expect.stringContaining('53100'),
  });
});
