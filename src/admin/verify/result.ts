export interface Problem {
  message: string;
  detail?: string;
  hint?: string;
}

export interface VerifyResult {
  /** Whether no problem was found. */
  ok: boolean;
  /** The position of the last commit that could be read. */
  position: number;
  commits: number;
  records: number;
  /** What was checked in the present state. Null if damage to the log leaves that state unknown. */
  checked: { tables: number; rows: number; indexes: number } | null;
  /** The first 100 problems. */
  problems: Problem[];
  problemCount: number;
}
