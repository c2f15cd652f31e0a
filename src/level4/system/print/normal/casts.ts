/** Puts casts into typed trees where PostgreSQL has them. The binder has found each of them to be allowed. */
import { readInterval } from '../../../../common/time/read-interval.ts';
import { boolType } from '../../../../common/types/boolean.ts';
import { intervalType } from '../../../../common/types/interval.ts';
import { objectTypes } from '../../../../common/types/object.ts';
import { recordType } from '../../../../common/types/record.ts';
import { noTypmod, type SqlType } from '../../../../common/types/sql-type.ts';
import { textType } from '../../../../common/types/text.ts';
import { baseOf } from '../../../../common/types/user.ts';
import type { Target } from '../../../bind/coerce.ts';
import { withCatalog } from '../../../bind/object-types.ts';
import { commonType, isUnknown } from '../../../functions/common-type.ts';
import type { Analysis } from './analysis.ts';
import type { CastTerm, Literal, Term } from './tree.ts';

export function literal(type: SqlType, text: string | null): Literal {
  return { kind: 'literal', type, text, args: [] };
}

/** A literal that means another time at each run, as `'now'` does in a view, stays as it was written. */
function canonical({ binder, at, locale }: Analysis, text: string, type: SqlType): string {
  const [reading, printing] = [withCatalog(type, binder), withCatalog(type, at)];
  const result = printing.print(reading.parse(text, locale), locale);
  if ((type.element ?? type).category !== 'D') return result;
  const later = { timeZone: locale.timeZone, now: locale.now + 1e15 + 1 };
  return result === type.print(type.parse(text, later), locale) ? result : text;
}

function typedLiteral(analysis: Analysis, { text }: Literal, { type, typmod = noTypmod }: Target): Literal {
  if (type !== intervalType) return literal(type, text === null ? null : canonical(analysis, text, type));
  const value = text === null ? null : readInterval(text, typmod);
  const fitted = value && typmod !== noTypmod ? intervalType.modifier?.apply(value, typmod, true) : value;
  return { ...literal(type, fitted ? intervalType.print(fitted, analysis.locale) : null), typmod };
}

const identifiers = new Set(['int4', 'oid', ...objectTypes.map(({ name }) => name)]);

function methodOf(given: SqlType, to: SqlType): CastTerm['method'] {
  const from = baseOf(given);
  const names = [from.name, to.name];
  if (from.oid === to.oid || to.element || to.fields || names.every((name) => identifiers.has(name))) return 'other';
  if (['cidr inet', 'bit varbit', 'varbit bit'].includes(names.join(' '))) return 'other';
  const strings = [from, to].filter(({ category }) => category === 'S').length;
  if (strings === 2) return from.name === 'bpchar' || names.includes('name') ? 'function' : 'other';
  if (strings === 0) return names.includes('json') ? 'other' : 'function';
  return from === boolType || from.category === 'I' || to.name === 'regclass' || names.includes('char')
    ? 'function'
    : 'other';
}

function converted(analysis: Analysis, term: Term, target: Target, implicit: boolean): Term {
  const { type } = target;
  if (term.type.oid === type.oid || (type.oid === recordType.oid && term.type.fields)) return term;
  if (term.kind === 'collate') return { ...term, type, args: [converted(analysis, term.args[0], target, implicit)] };
  if (type.base) {
    const isSame = baseOf(term.type).oid === type.base.oid;
    const beneath = isSame ? term : converted(analysis, term, { type: type.base }, true);
    return { kind: 'cast', type, method: 'domain', implicit, args: [beneath] };
  }
  if (term.kind === 'literal' && isUnknown(term.type)) return typedLiteral(analysis, term, target);
  if (term.kind === 'row' && type.fields) {
    const args = type.fields.map((field, i) => cast(analysis, term.args[i], field, implicit));
    return { kind: 'row', type, args, cast: !implicit };
  }
  return { kind: 'cast', type, method: methodOf(term.type, type), implicit, args: [term] };
}

/** A change of modifier is a second cast, which hides the first. */
export function cast(analysis: Analysis, term: Term, target: Target, implicit = true): Term {
  const { type, typmod = noTypmod } = target;
  if (term.kind === 'collate') return { ...term, type, args: [cast(analysis, term.args[0], target, implicit)] };
  const result = converted(analysis, term, target, implicit);
  if (typmod === (result.typmod ?? noTypmod) || (implicit && typmod === noTypmod)) return result;
  const inner = result !== term && result.kind === 'cast' ? { ...result, implicit: true } : result;
  const method = typmod === noTypmod || type.element ? 'other' : 'function';
  return { kind: 'cast', type, typmod, method, implicit, args: [inner] };
}

export function asCondition(analysis: Analysis, term: Term): Term {
  return cast(analysis, term, { type: boolType });
}

/** A literal that nothing has given a type is text. */
export function resolved(analysis: Analysis, term: Term): Term {
  return isUnknown(term.type) ? cast(analysis, term, { type: textType }) : term;
}

export function unified(analysis: Analysis, terms: readonly Term[]): Term[] {
  const type = commonType(terms.map((term) => term.type));
  return terms.map((term) => (type ? cast(analysis, term, { type }) : term));
}

export function withoutImplicitCasts(term: Term): Term {
  return term.kind === 'cast' && term.implicit ? withoutImplicitCasts(term.args[0]) : term;
}
