/** Unicode's normal forms. The runtime's `normalize` cannot be interrupted, so a long text goes to it in pieces. */
import { VarveError } from '../../../common/errors.ts';
import { append, spend, spendStep } from '../../../common/meter.ts';
import { sqlState } from '../../../common/sql-state.ts';
import { inChunks, TextBuilder } from '../../../common/values/text-builder.ts';
import { readText } from '../../../common/values/weight.ts';

/** Putting marks in order takes the square of their number. */
const pieceLength = 1024;
/** A character that in no form joins the one before it or changes places with it. */
const standsAlone = /[^\p{M}\p{Lm}\u1160-\u11ff\u3131-\u318e\uffa0-\uffdc\ud800-\udfff\u{16d40}-\u{16d7f}]/gu;

/** Of two characters that are decomposed: whether they are marks in the wrong order. */
function changePlaces(a: string, b: string): boolean {
  return a !== b && (a + b).normalize('NFD') !== a + b;
}

function compareMarks(a: string, b: string): number {
  spend(256);
  return Number(changePlaces(a, b)) - Number(changePlaces(b, a));
}

/** Decomposes a text and puts its marks in order, after which the runtime has none to move. */
function decomposed(text: string, form: 'NFD' | 'NFKD'): string {
  const result = new TextBuilder();
  const marks: string[] = [];
  const flush = (): void => {
    for (const mark of marks.splice(0).sort(compareMarks)) result.add(mark);
  };
  for (const char of readText(inChunks(text, (chunk) => chunk.replace(/./gsu, (each) => each.normalize(form))))) {
    spendStep();
    // These two marks have the last place and the first.
    if (changePlaces('\u0345', char) || changePlaces(char, '\u0334')) {
      append(marks, char);
    } else {
      flush();
      result.add(char);
    }
  }
  flush();
  return result.toString();
}

export function normalize(text: string, name: string): string {
  if (!/^NFK?[CD]$/i.test(name))
    throw new VarveError(sqlState.invalid_parameter_value, `invalid normalization form: ${name}`);
  const form = name.toUpperCase();
  if (text.length <= pieceLength) return text.normalize(form);
  const result = new TextBuilder();
  for (let start = 0, end = 0; start < text.length; start = end) {
    standsAlone.lastIndex = start + pieceLength;
    end = standsAlone.exec(text)?.index ?? text.length;
    const piece = text.slice(start, end);
    spend(16 * piece.length);
    const ready = piece.length <= 2 * pieceLength ? piece : decomposed(piece, form.includes('K') ? 'NFKD' : 'NFD');
    result.add(readText(ready).normalize(form));
  }
  return result.toString();
}
