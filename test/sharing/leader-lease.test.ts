import { expect, test } from 'vitest';
import { LeaderLease } from '../../src/level1/stores/cluster/leader-lease.ts';

/** Gives a function that asks at a time, for a read that began then unless `sinceMs` says otherwise. */
function steady(replicas = 3) {
  const lease = new LeaderLease();
  const ask = (atMs, silencesMs, { leader = 'n1', sinceMs = atMs, tookMs = 1 } = {}) =>
    lease.covers({ leader, replicas, silencesMs, askedMs: atMs, answeredMs: atMs + tookMs }, sinceMs);
  for (let atMs = 0; atMs <= 10_000; atMs += 1000) ask(atMs, Array(replicas - 1).fill(500));
  return ask;
}

test('a leader that every follower has lately answered is believed at once', () => {
  expect(steady()(10_500, [990, 2000])).toBe(true);
});

test('it is not believed for long after they fall silent, and never until they could elect another', () => {
  const ask = steady();
  const believed = [1000, 2000, 3000, 4000, 9000].map((silenceMs) => ask(9500 + silenceMs, [silenceMs, silenceMs]));
  expect(believed).toEqual([true, true, false, false, false]);
});

test.each([
  ['is silent', [5000]],
  ['has never answered', []],
])('while a follower %s, a majority must answer after the read began', (_, missing) => {
  const ask = steady();
  expect(ask(10_500, [1, ...missing])).toBe(false);
  expect(ask(10_900, [401, ...missing], { sinceMs: 10_500 })).toBe(false);
  expect(ask(11_600, [101, ...missing], { sinceMs: 10_500 })).toBe(true);
});

test.each([
  [2, 1],
  [4, 2],
  [5, 2],
])('of %i replicas, the leader and %i followers are a majority', (replicas, needed) => {
  const withAnswers = (count) => steady(replicas)(10_600, Array(count).fill(10), { sinceMs: 10_500 });
  expect([withAnswers(needed - 1), withAnswers(needed)]).toEqual([false, true]);
});

test.each([
  ['was not heard for a while', 20_000, {}],
  ['was slow to answer', 10_500, { tookMs: 9500 }],
  ['is new', 10_500, { leader: 'n2' }],
])('a leader that %s must first hear from its followers again', (_, atMs, { tookMs = 0, leader }) => {
  const ask = steady();
  const wokeMs = atMs + tookMs;
  expect(ask(atMs, [0, 0], { tookMs, leader })).toBe(false);
  // These answers may have been waiting for it since before a pause.
  expect(ask(wokeMs + 50, [45, 45], { leader, sinceMs: atMs })).toBe(false);
  expect(ask(wokeMs + 1050, [45, 45], { leader })).toBe(true);
});
