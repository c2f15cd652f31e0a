/**
 * Divides a pattern into the pieces among which a match is shared out, to find what each group holds. As in POSIX,
 * each piece from left to right takes the longest text (the shortest, if it is lazy) that lets the rest match.
 *
 * What counts as one piece follows PostgreSQL: neighbours stay together while they hold no group or backreference
 * and none is lazy where another is greedy.
 */

import { spend } from '../../../common/meter.ts';
import type { Backreference, RegexNode, Repeat } from './tree.ts';

interface Traits {
  /** The preference of its first quantifier or `|`. Absent if it has neither. */
  readonly greedy: boolean | undefined;
  /** It holds both lazy and greedy parts. */
  readonly mixed: boolean;
  readonly groups: readonly number[];
  readonly hasBackreference: boolean;
}

/** `Extra` is what the compiler adds to every piece. */
export type Piece<Extra = unknown> = Extra &
  Traits &
  (
    | { readonly kind: 'plain'; readonly node: RegexNode }
    | { readonly kind: 'series'; readonly parts: readonly Piece<Extra>[] }
    | { readonly kind: 'choice'; readonly parts: readonly Piece<Extra>[] }
    | { readonly kind: 'group'; readonly index: number; readonly body: Piece<Extra> }
    | { readonly kind: 'loop'; readonly node: Repeat; readonly body: Piece<Extra> }
    | { readonly kind: 'backreference'; readonly node: Repeat & { readonly body: Backreference } }
  );

const neutral: Traits = { greedy: undefined, mixed: false, groups: [], hasBackreference: false };

function combined(all: readonly Traits[]): Traits {
  spend(all.reduce((bytes, { groups }) => bytes + 256 + 32 * groups.length, 0));
  const greedy = all.find((each) => each.greedy !== undefined)?.greedy;
  return {
    greedy,
    mixed: all.some((each) => each.mixed || (each.greedy ?? greedy) !== greedy),
    groups: all.flatMap((each) => each.groups),
    hasBackreference: all.some((each) => each.hasBackreference),
  };
}

function isPlain({ mixed, groups, hasBackreference }: Traits): boolean {
  return !mixed && groups.length === 0 && !hasBackreference;
}

function divideSequence(nodes: readonly RegexNode[]): Piece {
  const parts: Piece[] = [];
  let run: RegexNode[] = [];
  let traits = neutral;
  const endRun = (): void => {
    parts.push({ ...traits, kind: 'plain', node: { kind: 'sequence', parts: run } });
    [run, traits] = [[], neutral];
  };
  for (const node of nodes) {
    const piece = divide(node);
    const together = combined([traits, piece]);
    if (isPlain(together)) {
      run.push(node);
      traits = together;
    } else {
      if (run.length > 0) endRun();
      parts.push(piece);
    }
  }
  if (run.length > 0 || parts.length === 0) endRun();
  return parts.length === 1 ? parts[0] : { ...combined(parts), kind: 'series', parts };
}

function divideRepeat(node: Repeat): Piece {
  const { min, max } = node;
  if (max === 0) return { ...neutral, kind: 'plain', node };
  const body = divide(node.body);
  const traits = combined([{ ...neutral, greedy: node.greedy }, body]);
  if (node.body.kind === 'backreference')
    return { ...traits, kind: 'backreference', node: { ...node, body: node.body } };
  if (body.groups.length === 0 && !body.hasBackreference) return { ...traits, kind: 'plain', node };
  if (min === 0 || body.hasBackreference) return { ...traits, kind: 'loop', node, body };
  // The earlier rounds are one piece, and only the last round fills the groups.
  const earlier = { ...node, min: min - 1, max: max - 1 };
  return {
    ...traits,
    kind: 'series',
    parts: [{ ...neutral, greedy: traits.greedy, kind: 'plain', node: earlier }, body],
  };
}

export function divide(node: RegexNode): Piece {
  switch (node.kind) {
    case 'sequence':
      return divideSequence(node.parts);
    case 'choice': {
      const parts = node.parts.map(divide);
      const traits = combined([{ ...neutral, greedy: true }, ...parts]);
      return isPlain(traits) ? { ...traits, kind: 'plain', node } : { ...traits, kind: 'choice', parts };
    }
    case 'group': {
      const body = divide(node.body);
      return { ...combined([{ ...neutral, groups: [node.index] }, body]), kind: 'group', index: node.index, body };
    }
    case 'repeat':
      return divideRepeat(node);
    case 'backreference':
      return {
        ...neutral,
        hasBackreference: true,
        kind: 'backreference',
        node: { kind: 'repeat', body: node, min: 1, max: 1 },
      };
    default:
      return { ...neutral, kind: 'plain', node };
  }
}
