import fc from 'fast-check';
import { expect, test } from 'vitest';
import { checkListAppend } from '../support/list-append.ts';

const numbers = (digits) => [...digits].map(Number);

/** `x+1` appends and `x=12` reads [1, 2]. A transaction is ok and overlaps all others, unless it says otherwise. */
function check(scripts, final) {
  const transactions = scripts.map((script) => {
    const [, begin = 0, end = 9] = script.match(/(\d)\.\.(\d)/) ?? [];
    const operations = [...script.matchAll(/(\w)([+=])(\d*)/g)].map(([, key, sign, digits]) =>
      sign === '+' ? { kind: 'append', key, value: Number(digits) } : { kind: 'read', key, values: numbers(digits) },
    );
    return { begin: Number(begin), end: Number(end), outcome: script.match(/failed|unknown/)?.[0] ?? 'ok', operations };
  });
  const lists = Object.entries(final).map(([key, digits]) => [key, numbers(digits)]);
  return checkListAppend({ transactions, final: new Map(lists) });
}

test.each([
  ['reads and appends', ['x=12', 'x=1 x+2 x=12', 'x+1'], { x: '12' }, [2, 1, 0]],
  ['a failed transaction', ['failed x+2 x=12', 'x+1'], { x: '1' }, [1]],
  ['an unknown one that left no trace', ['unknown x+1', 'x='], {}, [1]],
  ['an unknown one that took effect late', ['unknown 0..1 x+1', '2..3 x='], { x: '1' }, [1, 0]],
  ['an end and a begin at one time', ['0..1 x+1', '1..2 x='], { x: '1' }, [1, 0]],
  ['real time alone', ['4..5 x=', '2..3 y=', '0..1 z='], {}, [2, 1, 0]],
])('orders %s', (_, scripts, final, order) => {
  expect(check(scripts, final)).toEqual({ kind: 'order', order });
});

test.each([
  ['lost', ['x+1', 'x+2'], { x: '2' }, undefined],
  ['lost', ['unknown y+2 x+1'], { y: '2' }, undefined],
  ['lost', ['unknown x+1', 'x=1'], {}, 1],
  ['duplicated', ['x+1'], { x: '11' }, undefined],
  ['duplicated', ['x+1', 'x=11'], { x: '1' }, 1],
  ['aborted', ['failed x+1'], { x: '1' }, undefined],
  ['aborted', ['failed x+1', 'x=1'], {}, 1],
  ['aborted', ['failed x+1', 'failed x=1'], {}, 1],
  ['intermediate', ['x+1 x+2', 'x=1'], { x: '12' }, 1],
  ['invented', [], { x: '1' }, undefined],
  ['invented', ['x=1'], {}, 0],
  ['reordered', ['x+2 x+1'], { x: '12' }, undefined],
  ['reordered', ['x+1', 'x+2', 'x=12'], { x: '21' }, 2],
  ['internal', ['x+1 x='], { x: '1' }, 0],
  ['internal', ['x=1 x+1'], { x: '1' }, 0],
])('finds a value %s in %j', (kind, scripts, final, reader) => {
  expect(check(scripts, final)).toEqual({ kind: 'anomalies', anomalies: [{ kind, key: 'x', value: 1, reader }] });
});

test.each([
  ['dirty write', ['x+1 y+1', 'x+2 y+2'], { x: '12', y: '21' }, '0 write-write 1, 1 write-write 0'],
  ['circular flow', ['x+1 y=2', 'y+2 x=1'], { x: '1', y: '2' }, '0 write-read 1, 1 write-read 0'],
  ['lost update', ['x= x+1', 'x= x+2'], { x: '12' }, '0 write-write 1, 1 read-write 0'],
  ['read skew', ['x+1 y+1', 'x= y=1'], { x: '1', y: '1' }, '0 write-read 1, 1 read-write 0'],
  ['write skew', ['x= y+1', 'y= x+1'], { x: '1', y: '1' }, '0 read-write 1, 1 read-write 0'],
  ['stale read', ['0..1 x+1', '4..5 x=', '0..3 y='], { x: '1' }, '0 real-time 1, 1 read-write 0'],
  ['read from the future', ['0..1 x=1', '2..3 x+1'], { x: '1' }, '0 real-time 1, 1 write-read 0'],
])('finds the cycle of a %s', (_, scripts, final, expected) => {
  const { cycle } = check(scripts, final);
  expect(cycle.map(({ from, kind, to }) => `${from} ${kind} ${to}`).sort()).toEqual(expected.split(', '));
});

test('refuses a record that it cannot judge', () => {
  expect(() => check(['x+1', 'x+1'], {})).toThrow('appended to x more than once');
  expect(() => check(['2..1 x+1'], {})).toThrow('ends before it begins');
});

test('follows a chain far longer than the call stack', () => {
  const ids = Array.from({ length: 30_000 }, (_, id) => id);
  const transactions = ids.map((id) => ({
    begin: 2 * id,
    end: 2 * id + 1,
    outcome: 'ok',
    operations: [{ kind: 'append', key: id, value: 1 }],
  }));
  const final = new Map(ids.map((id) => [id, [1]]));
  expect(checkListAppend({ transactions, final }).order.join()).toBe(ids.join());
  transactions.at(-1).operations.push({ kind: 'read', key: 0, values: [] });
  expect(checkListAppend({ transactions, final }).cycle).toHaveLength(2);
});

/** Runs a transaction on a state; gives the operations as it saw them, and the next state. */
function apply(operations, before) {
  const state = { ...before };
  const seen = operations.map(({ kind, key, value }) => {
    if (kind === 'read') return { kind, key, values: state[key] };
    state[key] = [...state[key], value];
    return { kind, key, value };
  });
  return { seen, state };
}

function isWitness(order, transactions, final) {
  let state = { x: [], y: [] };
  for (const [place, id] of order.entries()) {
    const { begin, operations } = transactions[id];
    if (order.slice(place).some((later) => transactions[later].end < begin)) return false;
    const result = apply(operations, state);
    if (JSON.stringify(result.seen) !== JSON.stringify(operations)) return false;
    state = result.state;
  }
  return order.length === transactions.length && JSON.stringify(state) === JSON.stringify(final);
}

function permutations(list) {
  if (list.length === 0) return [[]];
  return list.flatMap((first, i) => permutations(list.toSpliced(i, 1)).map((rest) => [first, ...rest]));
}

test('agrees with brute force on a store that reads stale snapshots and validates nothing', () => {
  const operation = fc.record({ kind: fc.constantFrom('read', 'append'), key: fc.constantFrom('x', 'y') });
  const plan = fc.record({
    lag: fc.nat(2),
    begin: fc.nat(6),
    span: fc.nat(9),
    steps: fc.array(operation, { maxLength: 3 }),
  });
  const kinds = new Set();
  const agrees = (plans) => {
    const states = [{ x: [], y: [] }];
    const transactions = plans.map(({ lag, begin, span, steps }, id) => {
      const operations = steps.map((step, index) => ({ ...step, value: 10 * id + index }));
      const { seen } = apply(operations, states[Math.max(id - lag, 0)]);
      states.push(apply(operations, states[id]).state);
      return { begin, end: begin + span, outcome: 'ok', operations: seen };
    });
    const final = states.at(-1);
    const verdict = checkListAppend({ transactions, final: new Map(Object.entries(final)) });
    const orders = verdict.kind === 'order' ? [verdict.order] : permutations([...plans.keys()]);
    expect(orders.some((order) => isWitness(order, transactions, final))).toBe(verdict.kind === 'order');
    kinds.add(verdict.kind);
  };
  fc.assert(fc.property(fc.array(plan, { maxLength: 4 }), agrees), { seed: 5, numRuns: 1000 });
  expect([...kinds].sort()).toEqual(['cycle', 'order']);
});
