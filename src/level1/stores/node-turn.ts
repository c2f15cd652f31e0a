/**
 * The turn to append to a shared file. The system's locks keep no queue for those who will not block, and a writer that
 * has just let go is the first to try again. So one that has waited holds a second lock, the door, and the others
 * stand back while it is held. They do so only for a moment, in case its holder has been stopped.
 */
import type { Turn } from './disk.ts';

/** A lock that ends with its holder. */
export interface Latch {
  take(): boolean;
  /** Does nothing unless it is held. */
  release(): void;
}

const patientMs = 3;
const standBackMs = 50;

export function fairTurn(lock: Latch, door: Latch): Turn {
  let holdsDoor = false;
  const leaveDoor = (): void => {
    if (holdsDoor) door.release();
    holdsDoor = false;
  };
  return {
    take(waitedMs: number): boolean {
      holdsDoor ||= door.take();
      const taken = (holdsDoor || waitedMs > standBackMs) && lock.take();
      if (taken || waitedMs < patientMs) leaveDoor();
      return taken;
    },
    release(): void {
      leaveDoor();
      lock.release();
    },
  };
}
