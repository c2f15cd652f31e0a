/** A short way to write a function that reads the catalog or the session. */

import type { SqlType } from '../../../common/types/sql-type.ts';
import { type Field, noTypmod } from '../../../common/types/sql-type.ts';
import type { Value } from '../../../common/values/value.ts';
import { weightOf } from '../../../common/values/weight.ts';
import type { Topic } from '../../../level3/catalog.ts';
import { CatalogReader } from '../../../level3/catalog-reader.ts';
import type { Library } from '../../bind/binder.ts';
import type { Execution } from '../../execution.ts';
import type { ScalarFunction } from '../../functions/builtin.ts';
import { scalar } from '../../functions/define.ts';
import { Inspection } from '../inspection.ts';
import { entryIn, memoOf, noteKept } from '../memo.ts';

/** Its implementation takes an `Inspection` and then the arguments, and may give undefined for NULL. */
export type Reading = (
  name: string,
  params: readonly SqlType[],
  returns: SqlType,
  implementation: (at: Inspection, ...args: never[]) => Value | undefined,
  traits?: Parameters<typeof scalar>[4],
) => ScalarFunction;

interface Answer {
  readonly value: Value;
  readonly topics: readonly Topic[];
}

/** An answer that took fewer questions is as quickly made again. */
const fewestTopicsKept = 3;

/** By the last argument, then by the one before it, and so on: the first is usually an oid, and has the most values. */
type Answers = Map<unknown, unknown>;

/** Calls a function of the catalog, or finds what it gave before. */
function remembering(answer: (at: Inspection, values: unknown[]) => Value, library: Library) {
  let isLive = false;
  return (...values: unknown[]): Value => {
    const execution = values.pop() as Execution;
    const at = new Inspection(execution, library);
    if (isLive || values.some((value) => typeof value === 'object' && value !== null)) return answer(at, values);
    const { catalog, topics: read } = at.catalog;
    const answers = memoOf(answer, at, (): Answers => new Map());
    let last: Answers | undefined = answers;
    for (let i = values.length - 1; i > 0; i--) last = last?.get(values[i]) as Answers | undefined;
    const known = last?.get(values[0]) as Answer | undefined;
    if (known) {
      for (const topic of known.topics) read.add(topic);
      return known.value;
    }
    const apart = new Inspection(execution, library, new CatalogReader(catalog));
    const { topics } = apart.catalog;
    try {
      const value = answer(apart, values);
      isLive ||= apart.liveReads > 0;
      if (isLive || topics.size < fewestTopicsKept) return value;
      last = answers;
      for (let i = values.length - 1; i > 0; i--) last = entryIn(last, values[i], () => new Map()) as Answers;
      last.set(values[0], { value, topics: [...topics] });
      noteKept(
        128 +
          24 * topics.size +
          (values as Value[]).reduce<number>((sum, each) => sum + weightOf(each), weightOf(value)),
      );
      return value;
    } finally {
      for (const topic of topics) read.add(topic);
    }
  };
}

export function readingIn(library: Library): Reading {
  return (name, params, returns, implementation, traits) => {
    const call = remembering(
      (at, values) => Reflect.apply(implementation, undefined, [at, ...values]) ?? null,
      library,
    );
    return scalar(name, params, returns, call, { volatility: 'reading', ...traits });
  };
}

export function fieldsNamed(types: Readonly<Record<string, SqlType>>): Field[] {
  return Object.entries(types).map(([name, type]) => ({ name, type, typmod: noTypmod }));
}
