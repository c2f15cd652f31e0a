import { unsupported } from '../../../common/errors.ts';
import { spendStep } from '../../../common/meter.ts';

export interface RegexFlags {
  readonly ignoreCase?: boolean;
  /** `.` and `[^…]` do not match a newline. */
  readonly stopsAtNewline?: boolean;
  /** `^` and `$` match at each line. */
  readonly anchorsAtNewline?: boolean;
  /** White space and `#` comments in the pattern mean nothing. */
  readonly expanded?: boolean;
  readonly literal?: boolean;
}

const meanings: Readonly<Record<string, RegexFlags>> = {
  c: { ignoreCase: false },
  i: { ignoreCase: true },
  m: { stopsAtNewline: true, anchorsAtNewline: true },
  n: { stopsAtNewline: true, anchorsAtNewline: true },
  p: { stopsAtNewline: true, anchorsAtNewline: false },
  w: { stopsAtNewline: false, anchorsAtNewline: true },
  s: { stopsAtNewline: false, anchorsAtNewline: false },
  q: { literal: true },
  t: { expanded: false },
  x: { expanded: true },
};

/** Later letters override earlier ones. `refuse` makes the error for a letter that is no flag. */
export function readFlags(letters: string, refuse: (letter: string) => Error): RegexFlags {
  const flags: RegexFlags = {};
  for (const letter of letters) {
    spendStep();
    if (letter === 'b' || letter === 'e') throw unsupported(`the regular expression flag "${letter}"`);
    if (!meanings[letter]) throw refuse(letter);
    Object.assign(flags, meanings[letter]);
  }
  return flags;
}
