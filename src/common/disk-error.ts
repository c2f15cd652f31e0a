/** Turns the failures of a file system, which carry POSIX codes, into Varve's errors. */
import { VarveError } from './errors.ts';
import { sqlState } from './sql-state.ts';

export function errorCode(error: unknown): string {
  return error instanceof Error && 'code' in error ? String(error.code) : '';
}

const faults = new Map<string, readonly [sqlState: string, reason: string]>([
  ['ENOENT', [sqlState.undefined_file, 'there is no such file or folder']],
  ['ENOTDIR', [sqlState.undefined_file, 'a part of the path is not a folder']],
  ['EISDIR', [sqlState.wrong_object_type, 'it is a directory']],
  ['EFTYPE', [sqlState.wrong_object_type, 'it is not a regular file']],
  ['EACCES', [sqlState.insufficient_privilege, 'permission denied']],
  ['EPERM', [sqlState.insufficient_privilege, 'permission denied']],
  ['EROFS', [sqlState.insufficient_privilege, 'the file system is read-only']],
  ['ENOSPC', [sqlState.disk_full, 'the disk is full']],
  ['EDQUOT', [sqlState.disk_full, 'the disk quota is used up']],
  ['EFBIG', [sqlState.disk_full, 'the file has reached the greatest size allowed']],
  ['EMFILE', [sqlState.insufficient_resources, 'too many files are open']],
  ['ENFILE', [sqlState.insufficient_resources, 'too many files are open']],
]);

/** Words a failure to `action` (open, write to, …) a file, with the SQLSTATE that PostgreSQL gives it. */
export function diskError(cause: unknown, action: string, name: string, hint?: string): VarveError {
  if (cause instanceof VarveError) return cause;
  const [code, reason] = faults.get(errorCode(cause)) ?? [
    sqlState.io_error,
    cause instanceof Error ? cause.message : cause,
  ];
  return new VarveError(code, `could not ${action} "${name}": ${reason}`, hint ? { cause, hint } : { cause });
}
