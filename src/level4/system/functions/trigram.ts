/** The extension pg_trgm. Its operators read their thresholds from the session. */
import { arrayOf } from '../../../common/types/array.ts';
import { boolType } from '../../../common/types/boolean.ts';
import { float4Type } from '../../../common/types/float.ts';
import type { SqlType } from '../../../common/types/sql-type.ts';
import { textType } from '../../../common/types/text.ts';
import { SqlArray } from '../../../common/values/sql-array.ts';
import { similarity, trigramsOf, wordSimilarity } from '../../../common/values/trigrams.ts';
import type { Value } from '../../../common/values/value.ts';
import type { Execution } from '../../execution.ts';
import type { Builtin } from '../../functions/builtin.ts';
import { generic, scalar } from '../../functions/define.ts';
import { rememberLast } from '../../functions/remember.ts';
import type { Reading } from './define.ts';
import { setConfig } from './session.ts';

/** With each, the operators that test it and that give the distance. The second of each pair has its operands swapped. */
const measures: [string, (sought: Set<number>, text: string) => number, string[], string[]][] = [
  ['similarity', similarity, ['%'], ['<->']],
  ['word_similarity', (sought, text) => wordSimilarity(sought, text, false), ['<%', '%>'], ['<<->', '<->>']],
  ['strict_word_similarity', (sought, text) => wordSimilarity(sought, text, true), ['<<%', '%>>'], ['<<<->', '<->>>']],
];

/** In the order of signed bytes. */
function showTrigrams(text: string): SqlArray {
  const sorted = [...trigramsOf(text)].sort((a, b) => (a ^ 0x808080) - (b ^ 0x808080));
  return new SqlArray(
    sorted.map((trigram) => {
      const letters = String.fromCharCode(trigram >> 16, (trigram >> 8) & 0xff, trigram & 0xff);
      return /^[ \da-z]+$/i.test(letters) ? letters : `0x${trigram.toString(16).padStart(6, '0')}`;
    }),
  );
}

export function trigramFunctions(reading: Reading): Builtin[] {
  const limit = 'pg_trgm.similarity_threshold';
  return [
    ...measures.flatMap(([name, measure, tests, distances]) => {
      const entry = (
        symbol: string,
        swapped: number,
        returns: SqlType,
        result: (score: number, x: Execution) => Value,
      ) =>
        generic(
          symbol,
          [textType, textType],
          returns,
          () => {
            const trigramsFor = rememberLast(trigramsOf);
            // Where the order does not matter, the text on the right is the likelier to repeat.
            return swapped || measure === similarity
              ? (text: string, sought: string, x: Execution) => result(measure(trigramsFor(sought, x), text), x)
              : (sought: string, text: string, x: Execution) => result(measure(trigramsFor(sought, x), text), x);
          },
          { volatility: returns === boolType ? 'reading' : 'immutable' },
        );
      const setting = `pg_trgm.${name}_threshold`;
      return [
        entry(name, 0, float4Type, (score) => score),
        ...tests.map((symbol, i) =>
          entry(symbol, i, boolType, (score, { txn }) => score >= Number(txn.session.settings.get(setting))),
        ),
        ...distances.map((symbol, i) => entry(symbol, i, float4Type, (score) => Math.fround(1 - score))),
      ];
    }),
    scalar('show_trgm', [textType], arrayOf(textType), showTrigrams),
    reading('show_limit', [], float4Type, ({ session }) => Math.fround(Number(session.settings.get(limit)))),
    reading(
      'set_limit',
      [float4Type],
      float4Type,
      (at, value: number) => {
        setConfig(at, limit, float4Type.print(value, at.execution), false);
        return value;
      },
      { volatility: 'volatile' },
    ),
  ].map((each) => ({ ...each, extension: true }));
}
