/** `varve/admin`: the maintenance commands as functions. Each only reads its input file, and takes no lock on it. */
export { type BackupOptions, type BackupResult, backup } from './backup.ts';
export { type CompactOptions, type CompactResult, compact } from './compact.ts';
export { type DigestOptions, digest } from './digest.ts';
export { type DumpOptions, dump } from './dump.ts';
export { type SalvageOptions, type SalvageResult, salvage } from './salvage.ts';
export type { VerifyResult } from './verify/result.ts';
export { type VerifyOptions, verify } from './verify.ts';
