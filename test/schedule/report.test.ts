import { describe, expect, test } from 'vitest';
import { classify } from '../../src/schedule/classify.ts';
import { maxSteps, parseHistory } from '../../src/schedule/history.ts';
import { formatDot, formatReport } from '../../src/schedule/report.ts';
import { maxSearchedTransactions } from '../../src/schedule/search.ts';

const judge = (text) => classify(parseHistory(text));

describe('the notation', () => {
  test('has several spellings', () => {
    expect(parseHistory(' R1[x], W12( größe );c1A12\n')).toEqual(parseHistory('r1(x) w12(größe) c1 a12'));
  });

  test.each([
    [' ', '42601', 'the history is empty', 0],
    ['r1(x) q2(x)', '42601', '"q2(x)" is not a step', 6],
    ['r1(x', '42601', '"r1(x" is not a step', 0],
    ['r1(x]', '42601', '"r1(x]" is not a step', 0],
    ['c12(x)', '42601', '"c12(x)" is not a step', 0],
    ['\x1b[2J', '42601', '"\ufffd[2J" is not a step', 0],
    ['w0(x)', '22023', 'w0(x) belongs to t0, which is implicit', 0],
    ['a1 r1(x)', '22023', 'r1(x) comes after a1, which ended t1', 3],
    ['w1(x2)', '22023', 'w1(x2) writes a version that belongs to t2', 0],
    ['w1(y) r2(x1) w1(x)', '22023', 'r2(x1) reads a version that t1 has not written', 6],
  ])('refuses %j', (text, code, message, offset) => {
    expect(() => parseHistory(text)).toThrow(expect.objectContaining({ code, message, offset }));
  });

  test('limits the steps', () => {
    expect(parseHistory('r1(x)'.repeat(maxSteps))).toHaveLength(maxSteps);
    expect(() => parseHistory('r1(x)'.repeat(maxSteps + 1))).toThrow(expect.objectContaining({ code: '54000' }));
  });
});

describe('the report', () => {
  test('gives evidence for each class', () => {
    expect(formatReport(judge('r1(x) w2(x) c2 w1(x) c1'))).toBe(`r1(x) w2(x) c2 w1(x) c1

CSR    conflict serializable      no       cycle t1 -> t2 -> t1: r1(x) < w2(x), w2(x) < w1(x)
OCSR   order-preserving           no       cycle t1 -> t2 -> t1: r1(x) < w2(x), w2(x) < w1(x)
COCSR  commit-order serializable  no       r1(x) w2(x): t1 comes first in this conflict, but t2 commits first
VSR    view serializable          no       cycle t1 -> t2 -> t1: r1(x) < w2(x), w2(x) < w1(x)
FSR    final-state serializable   no       cycle t1 -> t2 -> t1: r1(x) < w2(x), w2(x) < w1(x)
MVSR   multiversion serializable  yes      order t1 t2
RC     recoverable                yes
ACA    avoids cascading aborts    yes
`);
  });

  test.each([
    ['w1(x) r2(x) w1(y)', /^w1\(x\) r2\(x\) c2 w1\(y\) c1\nNo commit or abort was given/],
    ['w1(x) r2(x) c2', /left out of the serial orders: t1\n/],
    ['w1(x) a1', /CSR .* yes +nothing commits/],
    ['w1(x) r2(x1) a1 c2', /MVSR .* no +w1\(x\) r2\(x1\): t2 reads from t1, which does not commit/],
    ['w1(x) r2(x) w1(x) c1 c2', /\nVSR .* no .* t2 reads a value that t1 then overwrites/],
    ['w1(x) r1(x0) c1', /MVSR .* no .* t1 does not read its own write/],
    ['r1(x0) c1', /CSR .* n\/a +the history names versions/],
    ['w1(x) r2(x) c2 c1', /RC .* no +w1\(x\) r2\(x\) c2: t2 commits while t1, which it read from, has not/],
  ])('explains %s', (text, expected) => {
    expect(formatReport(judge(text))).toMatch(expected);
  });

  test('draws one edge for each pair, and the cycle in red', () => {
    expect(formatDot(judge('r1(x) w2(x) w2(x) w2(y) c2 w1(x) c1 r3(y) c3 w4(x) a4'))).toBe(`digraph history {
  t2;
  t1;
  t3;
  t1 -> t2 [label="r1(x) < w2(x)", color=red];
  t2 -> t1 [label="w2(x) < w1(x)", color=red];
  t2 -> t3 [label="w2(y) < r3(y)"];
}
`);
  });

  test('draws the dependencies of versioned reads', () => {
    expect(formatDot(judge('w1(x1) c1 r2(x0) c2'))).toContain('t2 -> t1 [label="r2(x0) < w1(x1)"];');
  });
});

describe('the size limit', () => {
  const padded = (text, count) =>
    `${text} ${Array.from({ length: count }, (_, i) => `r${i + 9}(z) c${i + 9}`).join(' ')}`;
  const fracturedRead = 'w1(x) w1(y) c1 r2(x1) w2(x) w2(y) c2 r3(x1) r3(y2) c3';

  test('is reached by a search that must rule out every order', () => {
    expect(formatReport(judge(padded(fracturedRead, maxSearchedTransactions - 3)))).toMatch(/no +no serial order/);
  });

  test('leaves a class undecided beyond it', () => {
    expect(formatReport(judge(padded(fracturedRead, maxSearchedTransactions - 2)))).toMatch(/unknown .* limited to 20/);
  });

  test('does not apply where no search is needed', () => {
    expect(judge(padded('w1(x) c1 r2(x) c2 w3(x) c3', 100)).verdicts.VSR.holds).toBe(true);
    expect(judge(padded('r1(x) w2(x) c2 w1(x) c1', 100)).verdicts.VSR.holds).toBe(false);
  });
});
