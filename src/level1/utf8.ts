/**
 * Text as UTF-8. A surrogate without its partner is encoded like any other code point (WTF-8) and not replaced:
 * two keys that differ in memory must still differ after a restart.
 *
 * The platform's coders win on long text; on short text the cost of calling them is most of the work.
 */
const encoder = new TextEncoder();
const decoder = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });
const surrogate = /[\ud800-\udfff]/;
const shortLength = 40;
const unitsPerPiece = 4096;

/** An array of each short length, since `fromCharCode` makes a flat string where `+=` would make a rope. */
const scratch = Array.from({ length: shortLength + 1 }, (_, length) => new Array<number>(length).fill(0));

/** Writes `text` at `start`, where there must be room for three bytes a unit, and returns where it ends. */
export function encodeUtf8(text: string, bytes: Uint8Array, start: number): number {
  if (text.length > shortLength && !surrogate.test(text)) {
    return start + encoder.encodeInto(text, bytes.subarray(start, start + 3 * text.length)).written;
  }
  let at = start;
  for (let i = 0; i < text.length; i++) {
    let code = text.charCodeAt(i);
    if (code < 0x80) {
      bytes[at++] = code;
      continue;
    }
    code = text.codePointAt(i) ?? code;
    if (code < 0x800) {
      bytes[at++] = 0xc0 | (code >> 6);
    } else {
      if (code < 0x10000) {
        bytes[at++] = 0xe0 | (code >> 12);
      } else {
        i++;
        bytes[at++] = 0xf0 | (code >> 18);
        bytes[at++] = 0x80 | ((code >> 12) & 0x3f);
      }
      bytes[at++] = 0x80 | ((code >> 6) & 0x3f);
    }
    bytes[at++] = 0x80 | (code & 0x3f);
  }
  return at;
}

/** The text in a range of bytes, or undefined if they are not text. */
export function decodeUtf8(bytes: Uint8Array, start: number, end: number): string | undefined {
  if (end - start <= shortLength) {
    const units = scratch[end - start];
    let all = 0;
    for (let i = 0; i < units.length; i++) {
      const byte = bytes[start + i];
      units[i] = byte;
      all |= byte;
    }
    if (all < 0x80) return String.fromCharCode(...units);
  }
  try {
    return decoder.decode(bytes.subarray(start, end));
  } catch {
    return decodeWithSurrogates(bytes, start, end);
  }
}

export function spellsAscii(bytes: Uint8Array, start: number, text: string): boolean {
  for (let i = 0; i < text.length; i++) {
    const byte = bytes[start + i];
    if (byte >= 0x80 || byte !== text.charCodeAt(i)) return false;
  }
  return true;
}

const leastCodes = [0, 0x80, 0x800, 0x10000];

function decodeWithSurrogates(bytes: Uint8Array, start: number, end: number): string | undefined {
  const pieces: string[] = [];
  for (let at = start; at < end; ) {
    const codes: number[] = [];
    while (at < end && codes.length < unitsPerPiece) {
      const lead = bytes[at++];
      const following = lead < 0x80 ? 0 : Math.clz32(~lead << 24) - 1;
      if (lead >= 0x80 && (following < 1 || following > 3 || at + following > end)) return undefined;
      let code = following === 0 ? lead : lead & (0x3f >> following);
      for (let i = 0; i < following; i++) {
        if (bytes[at] >> 6 !== 2) return undefined;
        code = (code << 6) | (bytes[at++] & 0x3f);
      }
      if (code < leastCodes[following] || code > 0x10ffff) return undefined;
      codes.push(code);
    }
    pieces.push(String.fromCodePoint(...codes));
  }
  try {
    return pieces.join('');
  } catch {
    return undefined; // Longer than any string can be.
  }
}
