/** Reads a spec of PostgreSQL's isolation tester. */
import { interleavings, type Step } from './isolation-judge.ts';

export interface Spec {
  readonly setup: readonly string[];
  readonly teardown: string;
  /** Each begins with the setup of every session. */
  readonly permutations: readonly (readonly Step[])[];
}

const token = /#.*|\{[^}]*\}|\S+/g;
const keywords = ['setup', 'teardown', 'session', 'step', 'permutation'];

/** Each keyword, with the names and blocks that follow it. */
function clausesOf(text: string): string[][] {
  const clauses: string[][] = [];
  for (const [word] of text.matchAll(token)) {
    if (keywords.includes(word)) clauses.push([word]);
    else if (!word.startsWith('#')) clauses.at(-1).push(word.startsWith('{') ? word.slice(1, -1) : word);
  }
  return clauses;
}

export function parseSpec(text: string): Spec {
  const setup: string[] = [];
  const openings: Step[] = [];
  const sessions: Step[][] = [];
  const named = new Map<string, Step>();
  const listed: Step[][] = [];
  let teardown = '';
  let session: string | undefined;
  for (const [keyword, ...words] of clausesOf(text)) {
    if (keyword === 'session') {
      session = words[0];
      sessions.push([]);
    } else if (keyword === 'step') {
      named.set(words[0], { session, sql: words[1] });
      sessions.at(-1).push(named.get(words[0]));
    } else if (keyword === 'permutation') {
      listed.push(words.map((name) => named.get(name)));
    } else if (keyword === 'setup') {
      if (session) openings.push({ session, sql: words[0] });
      else setup.push(words[0]);
    } else {
      if (session) throw new Error(`the teardown of session ${session} cannot be run`);
      teardown = words[0];
    }
  }
  const permutations = listed.length > 0 ? listed : [...interleavings(sessions)];
  return { setup, teardown, permutations: permutations.map((steps) => [...openings, ...steps]) };
}
