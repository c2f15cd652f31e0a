/** PostgreSQL's rule for which operands go without parentheses in pretty text. It keeps many that could be left out. */
import type { Term } from './tree.ts';

function rankOf(term: Term): number | undefined {
  if (term.kind !== 'operator' || term.args.length !== 2) return undefined;
  return ['+', '-'].includes(term.text) ? 1 : ['*', '/', '%'].includes(term.text) ? 2 : undefined;
}

function isLogical({ kind }: Term): boolean {
  return kind === 'and' || kind === 'or' || kind === 'not';
}

export function standsBare(term: Term, parent: Term): boolean {
  switch (term.kind) {
    case 'cast':
      return term.method === 'function' || standsBare(term.args[0], term);
    case 'operator': {
      const [own, outer] = [rankOf(term), rankOf(parent)];
      if (own === undefined || outer === undefined) return isLogical(parent);
      return own > outer || (own === outer && term === parent.args[0]);
    }
    case 'subquery':
    case 'test':
    case 'distinct':
      return isLogical(parent);
    case 'not':
    case 'and':
      return parent.kind === 'and' || parent.kind === 'or';
    case 'or':
      return parent.kind === 'or';
    case 'quantified':
    case 'rows':
    case 'collate':
      return false;
    default:
      return true;
  }
}

/** Whether it may be a key of an index as it is. */
export function looksLikeCall({ kind }: Term): boolean {
  return kind === 'call' || kind === 'keyword';
}

/** Whether PostgreSQL holds it as a call of a function, and so encloses it as a key to sort or group by. */
export function isFunction(term: Term): boolean {
  return (term.kind === 'call' && term.form !== 'construct') || (term.kind === 'cast' && term.method === 'function');
}
