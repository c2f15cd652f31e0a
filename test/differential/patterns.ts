/** Regular expressions that can match a text in many ways, so that the rules decide what each group holds. */
import type { Dice } from './dice.ts';

const quantifiers = ['', '', '', '*', '+', '?', '*?', '+?', '??', '{2}', '{1,2}', '{0,2}?', '{1,1}?', '{1,1}', '{2,}'];

const deepest = 2;

function pattern(dice: Dice): string {
  const closed: number[] = [];
  let groups = 0;
  const atom = (depth: number): string => {
    // Within a repeated group, PostgreSQL misses some of the matches that a backreference has.
    if (depth === deepest && closed.length > 0 && dice.oneIn(4)) return `\\${dice.pick(closed)}`;
    if (depth === 0 || dice.oneIn(2)) return dice.pick(['a', 'a', 'b', '.', '[ab]']);
    if (dice.oneIn(4)) return `(?:${choice(depth - 1)})`;
    const index = ++groups;
    const body = choice(depth - 1);
    closed.push(index);
    return `(${body})`;
  };
  const item = (depth: number) =>
    dice.oneIn(25) ? dice.pick(['^', '$', '(?=a)', '(?<!b)']) : atom(depth) + dice.pick(quantifiers);
  const sequence = (depth: number) => dice.some(1, 3, () => item(depth)).join('');
  const choice = (depth: number) => dice.some(1, dice.oneIn(3) ? 3 : 1, () => sequence(depth)).join('|');
  return `${dice.maybe(3, () => '^')}${choice(deepest)}${dice.maybe(3, () => '$')}`;
}

export function patternQuery(dice: Dice): string {
  const texts = dice.some(5, 5, () => `'${dice.some(0, 7, () => dice.pick(['a', 'a', 'b', 'c'])).join('')}'`);
  return `SELECT t, regexp_match(t, p), regexp_replace(t, p, '<\\&>', 'g') FROM unnest(ARRAY[${texts}]) t, btrim('${pattern(dice)}') p`;
}
