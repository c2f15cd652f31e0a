import { test } from 'vitest';
import { Crowd } from './crowd.ts';

test.each(['full', 'relaxed'])(
  'writers of a shared file are killed and paused under load (%s)',
  async (durability) => {
    const crowd = await Crowd.start(3, { shared: true, durability });
    await crowd.progress();
    for (const victim of [0, 1, 2]) {
      const others = [0, 1, 2].filter((i) => i !== victim);
      await crowd.kill(victim);
      await crowd.progress(others);
      crowd.revive(victim);
      await crowd.progress();
      crowd.signal(victim, 'SIGSTOP');
      // If it was stopped in its turn, the others must wait for it.
      await crowd.progress(others, 2000).catch(() => undefined);
      crowd.signal(victim, 'SIGCONT');
      await crowd.progress();
    }
    await crowd.judge();
  },
  600_000,
);
