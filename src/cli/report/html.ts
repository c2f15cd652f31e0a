/** HTML in which text stays text: whatever is put into the `html` tag is escaped, unless that tag made it. */
import { printable } from '../../admin/text/printable.ts';

export class Html {
  readonly markup: string;

  constructor(markup: string) {
    this.markup = markup;
  }
}

type Part = string | number | Html | false | readonly Part[];

function markupOf(part: Part): string {
  if (part instanceof Html) return part.markup;
  if (typeof part === 'object') return part.map(markupOf).join('');
  return part === false ? '' : printable(String(part)).replace(/[&<>"']/g, (mark) => `&#${mark.charCodeAt(0)};`);
}

export function html(literals: TemplateStringsArray, ...parts: readonly Part[]): Html {
  return new Html(literals.map((literal, i) => (i > 0 ? markupOf(parts[i - 1]) : '') + literal).join(''));
}

/** The contents of a script element that holds data. Without `<`, nothing in it can end the element. */
export function embeddedJson(data: unknown): Html {
  return new Html(JSON.stringify(data).replaceAll('<', '\\u003c'));
}
