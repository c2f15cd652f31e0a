/**
 * Judges bytes that are not UTF-8. Nothing in them says which code page they are in, so windows-1252 is taken only
 * where it spells what looks like a Western language, and a detector that knows other languages does not object.
 */
import { isUtf8 } from 'node:buffer';
import chardet from 'chardet';
import iconv from 'iconv-lite';

/** What the letters of other code pages turn into: rare signs, signs inside words, and runs of accents. */
const garbled = new RegExp(
  [
    '[\\ufffd¤¦¨¬¯¸ˆ˜ƒ]',
    '[£¥§©®±²³¶¹¼½¾×÷¡¿†‡‰‹›](?<=\\p{L}.)\\p{Ll}',
    '[³¹¾¼¥£](?=\\p{Ll}{2})',
    '(?<!\\p{L})[À-ÿ]{3}(?!\\p{L})',
    '[^\\0-\\x7f\\xa0–—…•·€£]{4}',
  ].join('|'),
  'u',
);

/** The lead in confidence, of 100, by which the detector overrules the look of the text. */
const clearLead = 12;
/** With fewer bytes outside ASCII than this, its scores reflect the surrounding words and not the code page. */
const leastEvidence = 8;
const western = new Set(['windows-1252', 'ISO-8859-1']);

/** Only the lines that hold something other than ASCII. */
function evidenceIn(bytes: Buffer): Buffer {
  const lines = bytes.toString('latin1').split(/[\r\n]/);
  return Buffer.from(lines.filter((line) => /[\x80-\xff]/.test(line)).join('\n'), 'latin1');
}

/** Whether most of what is not ASCII here is UTF-8, which text in a code page is only by rare chance. */
export function holdsUtf8(bytes: Buffer): boolean {
  const runs = bytes.toString('latin1').match(/[\x80-\xff]+/g) ?? [];
  const sound = runs.filter((run) => isUtf8(Buffer.from(run, 'latin1')));
  return sound.length * 4 >= runs.length && sound.length > 0;
}

/** Where text that was read as windows-1252 shows that it is not, or -1. */
export function garbledAt(text: string): number {
  return text.search(garbled);
}

/** The code page that the detector clearly prefers to windows-1252, if there is one. */
export function rivalCodePage(bytes: Buffer): string | undefined {
  const evidence = evidenceIn(bytes);
  if (evidence.filter((byte) => byte >= 0x80).length < leastEvidence) return undefined;
  const matches = chardet.analyse(evidence).filter(({ name }) => !name.startsWith('UTF') && iconv.encodingExists(name));
  const ours = matches.find(({ name }) => western.has(name))?.confidence ?? 0;
  const rival = matches.find(({ name, confidence }) => !western.has(name) && confidence >= ours + clearLead);
  return rival && iconv.decode(evidence, rival.name) !== iconv.decode(evidence, 'windows-1252')
    ? rival.name
    : undefined;
}

export function decoderFor(encoding: string): iconv.DecoderStream | undefined {
  return iconv.encodingExists(encoding) ? iconv.getDecoder(encoding) : undefined;
}
