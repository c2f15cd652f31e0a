/** Cuts a template of `to_char`, `to_date` or `to_timestamp` into patterns and the characters between them. */
import { append, spendStep } from '../../../common/meter.ts';

export interface Pattern {
  readonly kind: 'pattern';
  /** In upper case. */
  readonly name: string;
  /** As written, which gives the case of a name: `MONTH`, `Month` or `month`. */
  readonly spelling: string;
  /** The prefix `FM`: no padding. */
  readonly trim: boolean;
  /** The prefix `TM`, which in the C locale only leaves names unpadded. */
  readonly translate: boolean;
  readonly ordinal: 'TH' | 'th' | undefined;
}

/** A separator is a space or punctuation outside quotes, which input need not match exactly. */
export type TemplateItem = Pattern | { readonly kind: 'separator' | 'literal'; readonly text: string };

/** Longer names stand before those that they begin with. */
const names =
  'A\\.D\\.|A\\.M\\.|AD|AM|B\\.C\\.|BC|CC|DAY|DDD|DD|DY|D|FF[1-6]|FX|HH24|HH12|HH|IDDD|ID|IW|IYYY|IYY|IY|I|J|' +
  'MI|MM|MONTH|MON|MS|OF|P\\.M\\.|PM|Q|RM|SSSSS|SSSS|SS|TZH|TZM|TZ|US|WW|W|Y,YYY|YYYY|YYY|YY|Y';
const item = new RegExp(
  `(FM|fm|TM|tm)?(?:(Day|Dy|Month|Mon|${names}|${names.toLowerCase()})(TH|th|SP)?|"((?:\\\\.|[^"])*)"?|(\\\\"|.)|$)`,
  'gsu',
);

export function isSeparator(character: string): boolean {
  return /^[\t-\r -/:-@[-`{-~]$/.test(character);
}

export function parseTemplate(template: string): TemplateItem[] {
  const items: TemplateItem[] = [];
  for (const [, prefix = '', spelling, suffix, quoted, plain] of template.matchAll(item)) {
    spendStep();
    if (spelling !== undefined) {
      append(items, {
        kind: 'pattern',
        name: spelling.toUpperCase(),
        spelling,
        trim: prefix.toUpperCase() === 'FM',
        translate: prefix.toUpperCase() === 'TM',
        ordinal: suffix === 'TH' || suffix === 'th' ? suffix : undefined,
      });
    } else if (quoted !== undefined) {
      for (const [, text] of quoted.matchAll(/\\?(.)/gsu)) append(items, { kind: 'literal', text });
    } else if (plain !== undefined) {
      const text = plain === '\\"' ? '"' : plain;
      append(items, { kind: isSeparator(text) ? 'separator' : 'literal', text });
    }
  }
  return items;
}

export const romanMonths: readonly string[] = 'I II III IV V VI VII VIII IX X XI XII'.split(' ');
