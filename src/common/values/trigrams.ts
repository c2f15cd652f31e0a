/** Text as pg_trgm sees it: the runs of three characters in each word, which has two spaces before it and one after. */
import { append, spend, spendStep } from '../meter.ts';
import { lowerEach } from './code-points.ts';
import { inChunks } from './text-builder.ts';

const word = /[\p{Alphabetic}\p{Nd}]+/gu;
const encoder = new TextEncoder();

/** Three bytes: its own if it is ASCII, or else part of PostgreSQL's old checksum of them. */
function trigramOf(text: string): number {
  if (!/[^\0-\x7f]/.test(text)) return (text.charCodeAt(0) << 16) | (text.charCodeAt(1) << 8) | text.charCodeAt(2);
  let crc = -1;
  for (const byte of encoder.encode(text)) {
    let entry = (crc >>> 24) ^ byte;
    for (let bit = 0; bit < 8; bit++) entry = (entry >>> 1) ^ (entry & 1 ? 0xedb88320 : 0);
    crc = entry ^ (crc << 8);
  }
  return ~((crc << 16) | (crc & 0xff00) | ((crc >> 16) & 0xff)) & 0xffffff;
}

/** The trigrams of each word, in order. A word at an `open` end of the text may go on, and gets no spaces there. */
export function trigramsByWord(text: string, openStart = false, openEnd = false): number[][] {
  const lower = inChunks(text, lowerEach);
  const words: number[][] = [];
  for (const { 0: letters, index } of lower.matchAll(word)) {
    const trigrams: number[] = [];
    let [first, second] = openStart && index === 0 ? ['', ''] : [' ', ' '];
    for (const third of openEnd && index + letters.length === lower.length ? letters : `${letters} `) {
      if (first) append(trigrams, trigramOf(first + second + third));
      [first, second] = [second, third];
    }
    spend(200);
    append(words, trigrams);
  }
  return words;
}

/** There are fewer than a `Set` has room for. */
export function trigramsOf(text: string): Set<number> {
  const trigrams = new Set<number>();
  for (const each of trigramsByWord(text)) {
    spend(32 * each.length);
    for (const trigram of each) trigrams.add(trigram);
  }
  return trigrams;
}

function share(shared: number, one: number, other: number): number {
  return shared && Math.fround(shared / (one + other - shared));
}

export function similarity(one: ReadonlySet<number>, text: string): number {
  const other = trigramsOf(text);
  return share([...other].filter((trigram) => one.has(trigram)).length, one.size, other.size);
}

/**
 * The similarity to the best stretch of the text, which if `strict` is whole words. As in PostgreSQL, the stretch's start
 * never moves back, so a better one may be missed.
 */
export function wordSimilarity(sought: ReadonlySet<number>, text: string, strict: boolean): number {
  const places = trigramsByWord(text).flatMap((trigrams) =>
    trigrams.map((trigram, i) => {
      spend(64);
      const isSought = sought.has(trigram);
      return { trigram, isSought, opens: !strict || i === 0, closes: strict ? i === trigrams.length - 1 : isSought };
    }),
  );
  let [start, best] = [0, 0];
  for (const [end, { closes }] of places.entries()) {
    if (!closes) continue;
    const seen = new Set<number>();
    let [shared, bestHere, next] = [0, 0, start];
    for (let at = end; at >= start; at--) {
      spendStep();
      const { trigram, isSought, opens } = places[at];
      if (isSought && !seen.has(trigram)) shared++;
      const score = share(shared, sought.size, seen.add(trigram).size);
      if (opens && score >= bestHere) [bestHere, next] = [score, at];
    }
    [start, best] = [next, Math.max(best, bestHere)];
  }
  return best;
}
