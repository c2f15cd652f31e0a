/**
 * Orders of text other than by code point, from the runtime's ICU. `Intl.Collator` gives no sort keys, so all text ranks
 * alike under one, and where different strings can be equal there is no hash that tells the unequal apart.
 */
import { unsupported, VarveError } from '../errors.ts';
import { sqlState } from '../sql-state.ts';
import { compareText } from '../values/code-points.ts';
import { readText, settled } from '../values/weight.ts';
import { arrayOrdering } from './array.ts';
import type { Collation, Collator, Ordering, SqlType } from './sql-type.ts';
import { bpcharType, trimPadding } from './text.ts';

/** An expression, a column or a field. */
export interface Collated {
  readonly type: SqlType;
  readonly collation?: Collation;
}

const collators = new Map<string, Collator>();

/** What each strength is called in `Intl`, without and with the case level. */
const sensitivities: Record<string, Intl.CollatorOptions['sensitivity']> = {
  level1: 'base',
  level1true: 'case',
  level2: 'accent',
  level3: 'variant',
};

const keyword = /^(ks-level[123]|k[cn](-true|-false)?|kf-(upper|lower|false)|ka-(shifted|noignore)|co-(?!search)\w+)$/;

/** Refuses a language tag with a keyword that `Intl.Collator` would pass over in silence. */
export function optionsOf(locale: string): Intl.CollatorOptions {
  const keywords = locale.split('-u-')[1]?.split(/-(?=\w\w(?:-|$))/) ?? [];
  const given = (key: string): string | undefined => keywords.find((each) => each.startsWith(key))?.slice(3);
  const caseLevel = given('kc') === undefined || given('kc') === 'false' ? '' : 'true';
  const sensitivity = sensitivities[(given('ks') ?? 'level3') + caseLevel];
  const odd = keywords.find((each) => !keyword.test(each)) ?? (sensitivity ? undefined : 'kc');
  if (odd) throw unsupported(`the collation setting "${odd}"`);
  return { sensitivity, ignorePunctuation: given('ka') === undefined ? undefined : given('ka') === 'shifted' };
}

/** The same object for the same arguments. */
export function collatorFor(locale: string, deterministic: boolean): Collator {
  const key = `${locale} ${deterministic}`;
  let collator = collators.get(key);
  if (!collator) {
    // For a language that it lacks, `Intl` would take the machine's. English has the root order.
    const tags = [locale, locale.replace(/^.*?(?=-u-|$)/, 'en')];
    const { compare } = new Intl.Collator(tags, optionsOf(locale));
    collator = {
      key,
      language: locale.split('-')[0],
      deterministic,
      compare: (a, b) => (readText(a) === readText(b) ? 0 : compare(a, b) || (deterministic ? compareText(a, b) : 0)),
    };
    collators.set(key, collator);
  }
  return collator;
}

function undetermined(): never {
  throw new VarveError(sqlState.indeterminate_collation, 'could not determine which collation to use', {
    hint: 'Use the COLLATE clause to set the collation explicitly.',
  });
}

/** Where two implicit collations meet. That is an error only for what goes on to use the result's. */
export const noCollator: Collator = {
  key: 'none',
  get language(): string {
    return undetermined();
  },
  deterministic: false,
  compare: undetermined,
};

export function isCollatable({ category, element }: SqlType): boolean {
  return element ? isCollatable(element) : category === 'S';
}

export function collationOf({ type, collation }: Collated): Collation | undefined {
  return collation ?? type.collation;
}

/** Undefined for the order of code points. */
export function collatorOf(value: Collated): Collator | undefined {
  return collationOf(value)?.collator;
}

/** Whether two orders take the same strings for equal. */
export function sameEquality(a: Collator | undefined, b: Collator | undefined): boolean {
  return a === b || (a?.deterministic !== false && b?.deterministic !== false);
}

export function orderingIn(type: SqlType, collator: Collator | undefined): Ordering | undefined {
  if (!collator || !isCollatable(type)) return type.ordering;
  const elements = type.element && orderingIn(type.element, collator);
  if (elements) return arrayOrdering(elements);
  const isPadded = (type.base ?? type) === bpcharType;
  const ordering: Ordering<string> = {
    compare: isPadded ? (a, b) => collator.compare(trimPadding(a), trimPadding(b)) : collator.compare,
    rank: () => 0,
    hashKey: collator.deterministic ? (isPadded ? trimPadding : settled) : () => 0,
    collator,
    coarse: !collator.deterministic,
  };
  return ordering;
}
