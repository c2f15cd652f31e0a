/**
 * Keeps long or large work within the heap and the statement's time. Code declares the work that it does and the memory
 * that it is about to take, both in bytes. That costs a subtraction, and only when enough has been counted does the
 * meter look at the statement that is running and at the heap. Any call here may therefore throw 57014 or 53200.
 *
 * The state is the thread's, since values and types know nothing of statements. The engine never awaits inside a
 * statement, so `watch` can say whose turn it is.
 */
import { limits } from './limits.ts';
import { sqlState } from './sql-state.ts';

/** The statement that is running. `check` throws if it was cancelled or is out of time. */
export interface Watcher {
  check(): void;
}

/** Throws 53200 unless `bytes` more would fit. What adds to the database is `growing`, and is refused sooner. */
export type HeapGuard = (bytes: number, growing: boolean) => void;

const bytesPerStep = 64;
/** Shorter lists and tables grow within the margin that the guard leaves. */
const longList = 2 ** 16;

let bytesLeft: number = limits.bytesPerLook;
let looked = false;
let suspended = false;
let watcher: Watcher | undefined;
let guard: HeapGuard | undefined;

function look(bytes: number): void {
  bytesLeft = limits.bytesPerLook;
  if (suspended) return;
  looked = true;
  watcher?.check();
  guard?.(bytes, false);
}

/** Declares work like that of reading so many bytes. It may allocate a few times as much, in small pieces. */
export function spend(bytes: number): void {
  bytesLeft -= bytes;
  // Written so that NaN cannot stop the meter for good.
  if (!(bytesLeft >= 0)) look(0);
}

/** Declares one turn of a loop whose length the user decides: a token, an element, a comparison. */
export function spendStep(): void {
  spend(bytesPerStep);
}

/** Call it before taking up to so many bytes of the heap at once. */
export function reserve(bytes: number): void {
  bytesLeft -= bytes;
  if (!(bytesLeft >= 0)) look(bytes || 0);
}

/** `list.push(item)`, for a list of any length. A full one is copied to another that is half as long again. */
export function append<T>(list: T[], item: T): number {
  const length = list.push(item);
  if (length % longList === 0) reserve(12 * length);
  else spendStep();
  return length;
}

/** `list.map(convert)`, for a list of any length. */
export function mapped<T, U>(list: readonly T[], convert: (item: T, index: number) => U): U[] {
  // A list of numbers is copied when it first gets something else, and each number then takes an object.
  reserve(24 * list.length);
  return list.map((item, index) => {
    spendStep();
    return convert(item, index);
  });
}

/** Call it after adding a key to a `Map` of any size. One that is full, at a power of two, is about to double. */
export function reserveEntry({ size }: { readonly size: number }): void {
  if (size >= longList && (size & (size - 1)) === 0) reserve(56 * size);
  else spendStep();
}

/** Adds to a `Set` of any size, and tells whether the key was new. */
export function addNew<T>(set: Set<T>, key: T): boolean {
  const isNew = set.size < set.add(key).size;
  if (isNew) reserveEntry(set);
  else spendStep();
  return isNew;
}

/** Each of these drops what can be made again. The heap's guard calls them before it refuses anything. */
export const cacheDroppers: (() => void)[] = [];

/** Looks at the heap now, for code that counts for itself: rows that are written, or bytes of the log. */
export function checkHeap(growing: boolean): void {
  if (!suspended) guard?.(0, growing);
}

/** Whether the meter has looked since this was last asked. A loop that can pause should then do so. */
export function pauseIsDue(): boolean {
  if (!looked) return false;
  looked = false;
  return true;
}

/** Names the statement that is running. Give the result back to it in a `finally`, before any `await` or `yield`. */
export function watch(next: Watcher | undefined): Watcher | undefined {
  const previous = watcher;
  watcher = next;
  return previous;
}

export function watching<T>(next: Watcher, work: () => T): T {
  const previous = watch(next);
  try {
    return work();
  } finally {
    watch(previous);
  }
}

/** For work that must not fail half way, such as undoing a statement. */
export function unmetered<T>(work: () => T): T {
  const before = suspended;
  suspended = true;
  try {
    return work();
  } finally {
    suspended = before;
  }
}

/** Such an error says nothing of the values at hand, so code that takes a failure for an answer must pass it on. */
export function isInterruption(error: unknown): boolean {
  return (
    error instanceof Error &&
    'code' in error &&
    (error.code === sqlState.query_canceled || error.code === sqlState.out_of_memory)
  );
}

/** The platform's guard, where the heap can be measured. Gives the one that it replaces. */
export function guardHeap(next: HeapGuard | undefined): HeapGuard | undefined {
  const previous = guard;
  guard = next;
  return previous;
}
