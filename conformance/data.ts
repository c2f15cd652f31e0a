/** Finds the outside test data, which is no part of the repository: in $VARVE_DATA, or else in ../shared/data. */
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

/** The path of a file or folder of the data. Throws if it is missing, so that no suite passes by running nothing. */
export function dataPath(...parts: string[]): string {
  const folder = process.env.VARVE_DATA || fileURLToPath(new URL('../../shared/data', import.meta.url));
  const path = resolve(folder, ...parts);
  if (!existsSync(path)) {
    throw new Error(`The conformance data ${path} is missing. Set VARVE_DATA to the folder that holds the data.`);
  }
  return path;
}
