/** The first byte of an encoded value. `docs/format.md` says what follows each. */

/** Below this, the byte is itself the integer. */
export const shortTextTag = 0x80;
/** Text of fewer bytes than this has its length in the tag. */
export const shortTextBytes = 0x40;
/** The integers from -1 down have the tags from this one up. */
export const smallNegativeTag = 0xc0;
export const smallNegatives = 0x10;

export const tags = {
  null: 0xe0,
  false: 0xe1,
  true: 0xe2,
  positive: 0xe3,
  negative: 0xe4,
  float: 0xe5,
  bigPositive: 0xe6,
  bigNegative: 0xe7,
  text: 0xe8,
  bytes: 0xe9,
  decimal: 0xea,
  interval: 0xeb,
  array: 0xec,
  record: 0xed,
} as const;

/** Bounds of the format, far beyond any `numeric`. The writer holds to them too, so what is written can be read. */
export const maxBigintBytes = 2 ** 17;
export const maxDecimalScale = 2 ** 16 - 1;
