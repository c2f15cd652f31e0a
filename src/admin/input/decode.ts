/**
 * The one place where the bytes of a script or of data become text. A byte-order mark settles the encoding, then the
 * `encoding` option, then a declaration in the file. Without any, it is UTF-8 until its bytes show otherwise.
 * Bytes that cannot be decoded with certainty are an error with a line number, and are never replaced.
 */
import { isAscii, isUtf8 } from 'node:buffer';
import { VarveError } from '../../common/errors.ts';
import { sqlState } from '../../common/sql-state.ts';
import { LineError, lineEndsIn } from './lines.ts';

export interface DecodeOptions {
  readonly encoding?: string;
  /** Finds the encoding that the first bytes, given as Latin-1, declare. */
  readonly declared?: (head: string) => string | undefined;
  readonly notice?: (message: string) => void;
}

/** Takes the next bytes, or nothing at the end. */
type Decoder = (bytes?: Buffer) => string | Promise<string>;

/** Thrown by a decoder, with the text of its chunk that came before the fault. */
class Undecodable extends VarveError {
  readonly before: string;

  constructor(before: string, message: string, hint: string) {
    super(sqlState.character_not_in_repertoire, message, { hint });
    this.before = before;
  }
}

const signatures: readonly (readonly [RegExp, string])[] = [
  [/^\xef\xbb\xbf/, 'utf-8'],
  [/^\xff\xfe\0\0/, 'utf-32le'],
  [/^\0\0\xfe\xff/, 'utf-32be'],
  [/^\xff\xfe|^[^\0]\0[^\0]\0/, 'utf-16le'],
  [/^\xfe\xff|^\0[^\0]\0[^\0]/, 'utf-16be'],
];

const notText: readonly (readonly [start: string, what: string, hint: string])[] = [
  ['PK\x03\x04', 'a ZIP archive or an Excel workbook', 'Unpack it, or save the sheet as CSV.'],
  ['\xd0\xcf\x11\xe0', 'an Excel workbook', 'Save the sheet as CSV.'],
  ['\x1f\x8b', 'compressed with gzip', 'Pipe it through gunzip.'],
  ['PGDMP', "an archive in pg_dump's own format", 'Turn it into SQL with pg_restore -f -.'],
  ['SQLite format 3', 'an SQLite database', 'Export its tables as CSV.'],
];

const headBytes = 4;
const noBytes: Buffer = Buffer.alloc(0);
const nameIt = 'Name the encoding with --encoding, such as';

/** The length of `bytes` without a last character that is still incomplete. */
function wholeCharacters(bytes: Buffer): number {
  for (let back = 1; back <= Math.min(3, bytes.length); back++) {
    const byte = bytes[bytes.length - back];
    if (byte < 0x80) break;
    if (byte >= 0xc0) return back < Math.clz32(~byte << 24) ? bytes.length - back : bytes.length;
  }
  return bytes.length;
}

function notUtf8(bytes: Buffer, hint: string): Undecodable {
  const again = Buffer.from(bytes.toString());
  let at = bytes.findIndex((byte, i) => byte !== again[i]);
  at = wholeCharacters(bytes.subarray(0, at < 0 ? bytes.length : at));
  const message = `invalid byte sequence for encoding "UTF8": 0x${bytes[at].toString(16)}`;
  return new Undecodable(bytes.toString('utf8', 0, at), message, hint);
}

/** `otherwise` takes over if the first bytes that are not ASCII are not UTF-8 either. */
function utf8Decoder(otherwise?: (bytes: Buffer) => Promise<Decoder>): Decoder {
  let rest = noBytes;
  let ascii = true;
  let successor: Decoder | undefined;
  return async (next) => {
    if (successor) return successor(next);
    const bytes = rest.length > 0 ? Buffer.concat([rest, next ?? noBytes]) : (next ?? noBytes);
    const whole = bytes.subarray(0, next ? wholeCharacters(bytes) : bytes.length);
    rest = bytes.subarray(whole.length);
    if (isUtf8(whole)) {
      ascii &&= isAscii(whole);
      return whole.toString();
    }
    if (!otherwise) throw notUtf8(whole, 'Mend that character, or name another encoding with --encoding.');
    const { holdsUtf8 } = await import('./code-page.ts');
    if (!ascii || holdsUtf8(whole)) {
      throw notUtf8(whole, 'The file mixes UTF-8 with another encoding. Mend that character, or give --encoding.');
    }
    successor = await otherwise(bytes);
    return successor(bytes);
  };
}

async function namedDecoder(encoding: string): Promise<Decoder> {
  if (/^utf-?8$/i.test(encoding)) return utf8Decoder();
  const decoder = (await import('./code-page.ts')).decoderFor(encoding);
  if (!decoder)
    throw new VarveError(sqlState.invalid_parameter_value, `encoding "${encoding}" is not known`, {
      hint: `${nameIt} shift_jis.`,
    });
  // U+FFFD is valid in UTF-16, so look for the real errors: a lone surrogate, or an odd byte at the end.
  const wide = /^(utf-?16|ucs-?2)/i.test(encoding);
  let length = 0;
  let half = '';
  return (bytes) => {
    length += bytes?.length ?? 0;
    const all = half + ((bytes ? decoder.write(bytes) : decoder.end()) ?? '');
    half = bytes && /[\ud800-\udbff]/.test(all.slice(-1)) ? all.slice(-1) : '';
    const text = half ? all.slice(0, -1) : all;
    const at = wide && !bytes && length % 2 === 1 ? text.length : text.search(wide ? /\p{Cs}/u : /\ufffd/);
    if (at < 0) return text;
    const hint = 'The file is cut short, damaged, or in another encoding, which --encoding can name.';
    throw new Undecodable(text.slice(0, at), `invalid byte sequence for encoding "${encoding}"`, hint);
  };
}

async function westernDecoder(first: Buffer, notice: DecodeOptions['notice']): Promise<Decoder> {
  const { decoderFor, garbledAt, holdsUtf8, rivalCodePage } = await import('./code-page.ts');
  const decoder = decoderFor('windows-1252');
  const rival = rivalCodePage(first);
  return (bytes = noBytes) => {
    const text = decoder?.write(bytes) ?? '';
    const at = rival || holdsUtf8(bytes) ? text.search(/[^\0-\x7f]/) : garbledAt(text);
    if (at >= 0) {
      const likely = rivalCodePage(bytes) ?? 'windows-1250';
      const message = 'the file is not UTF-8, and its code page cannot be told for sure';
      throw new Undecodable(text.slice(0, at), message, `${nameIt} ${likely} or windows-1252.`);
    }
    if (bytes === first) notice?.('the file is not UTF-8, and is read as windows-1252 (--encoding names another)');
    return text;
  };
}

function decoderAfter(bytes: Buffer, { encoding, declared, notice }: DecodeOptions): Decoder | Promise<Decoder> {
  const head = bytes.toString('latin1', 0, 4096);
  const [, what, hint] = notText.find(([start]) => head.startsWith(start)) ?? [];
  if (what) throw new VarveError(sqlState.character_not_in_repertoire, `the file is not text: it is ${what}`, { hint });
  const marked = signatures.find(([mark]) => mark.test(head))?.[1];
  const own = declared?.(head.replaceAll('\0', ''));
  const name = marked ?? encoding ?? own;
  return name === undefined ? utf8Decoder((first) => westernDecoder(first, notice)) : namedDecoder(name);
}

/** The first chunk is long enough for a byte-order mark, unless it is the only one. Undefined marks the end. */
async function* withHead(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer | undefined> {
  let head: Buffer | undefined = noBytes;
  for await (const chunk of chunks) {
    const bytes: Buffer = head ? Buffer.concat([head, chunk]) : chunk;
    head = head && bytes.length < headBytes ? bytes : undefined;
    if (!head) yield bytes;
  }
  if (head) yield head;
  yield undefined;
}

/** Gives text as soon as its bytes have come, with no byte-order mark, and never cuts a CRLF in two. */
export async function* decode(chunks: AsyncIterable<Buffer>, options: DecodeOptions = {}): AsyncGenerator<string> {
  let decoder: Decoder | undefined;
  let line = 1;
  let started = false;
  let carriageReturn = '';
  try {
    for await (const bytes of withHead(chunks)) {
      decoder ??= await decoderAfter(bytes ?? noBytes, options);
      let text: string = carriageReturn + (await decoder(bytes));
      if (!started && text.startsWith('\ufeff')) text = text.slice(1);
      started ||= text !== '';
      carriageReturn = bytes && text.endsWith('\r') ? '\r' : '';
      if (carriageReturn) text = text.slice(0, -1);
      line += lineEndsIn(text);
      if (text) yield text;
    }
  } catch (error) {
    if (!(error instanceof Undecodable)) throw error;
    const { code, message, hint, before } = error;
    throw new LineError(code, line + lineEndsIn(carriageReturn + before), message, { hint });
  }
}
