/** Writes TypeScript. All text from a database is escaped here, so that it cannot become code. */
import { printable, unicodeEscape, unprintable } from '../text/printable.ts';

export interface Member {
  readonly name: string;
  readonly type: string;
  readonly optional?: boolean;
  readonly comment?: string;
}

export function literal(text: string): string {
  return `'${text.replace(/['\\]/g, '\\$&').replace(unprintable, unicodeEscape)}'`;
}

/** Tools obey tags in comments, such as one that hides an error on the next line. Editors show `&#64;` as the sign. */
export function docComment(text: string | undefined, indent = ''): string {
  if (!text?.trim()) return '';
  const inert = text.trim().replaceAll('*/', '*\\/').replaceAll('@', '&#64;');
  const lines = inert.split(/\r\n?|\n/).map(printable);
  if (lines.length === 1) return `${indent}/** ${lines[0]} */\n`;
  return `${indent}/**\n${lines.map((line) => `${`${indent} * ${line}`.trimEnd()}\n`).join('')}${indent} */\n`;
}

export function interfaceOf(name: string, members: readonly Member[], comment?: string): string {
  const lines = members.map((member) => {
    const key = /^[A-Za-z_$][\w$]*$/.test(member.name) ? member.name : literal(member.name);
    return `${docComment(member.comment, '  ')}  ${key}${member.optional ? '?' : ''}: ${member.type};\n`;
  });
  return `${docComment(comment)}export interface ${name} {${lines.length > 0 ? '\n' : ''}${lines.join('')}}\n`;
}

export function aliasOf(name: string, type: string, comment?: string): string {
  return `${docComment(comment)}export type ${name} = ${type};\n`;
}

/** A compiler may know an older Unicode than Node does, so names keep to blocks whose letters are long settled. */
const unsettled =
  /[^0-9A-Za-z\u00c0-\u052f\u0531-\u07b1\u0900-\u0bff\u0e01-\u0e59\u1e00-\u1ffc\u3041-\u30fa\u30fc\u4e00-\u9fa5\uac00-\ud7a3]/gu;

function pascalCase(text: string): string {
  const words = text.split(/[^\p{L}\p{M}\p{Nd}]+/u).map((word) => word.replace(unsettled, ''));
  const capitalized = words.map((word) => word.slice(0, 1).toUpperCase() + word.slice(1));
  const name = capitalized
    .join('')
    .replace(unsettled, '')
    .replace(/\P{ID_Continue}/gu, '');
  return /^\p{ID_Start}/u.test(name) ? name : `_${name}`;
}

/** Gives out the names of one module, each once. None begins with a small ASCII letter, so none is a keyword. */
export class Identifiers {
  readonly #taken: Set<string>;

  constructor(reserved: Iterable<string>) {
    this.#taken = new Set(reserved);
  }

  /** Gives a stem that is free with each of the suffixes, and takes them all. */
  claim(text: string, suffixes: readonly string[]): string {
    const wanted = pascalCase(text);
    for (let n = 1; ; n++) {
      const stem = n === 1 ? wanted : `${wanted}_${n}`;
      if (suffixes.some((suffix) => this.#taken.has(stem + suffix))) continue;
      for (const suffix of suffixes) this.#taken.add(stem + suffix);
      return stem;
    }
  }
}
