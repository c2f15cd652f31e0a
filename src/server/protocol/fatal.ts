import { VarveError } from '../../common/errors.ts';

/** A fault that ends the connection. Any other ends only the statement. */
export class Fatal extends VarveError {}

export function violation(message: string): Fatal {
  return new Fatal('08P01', message);
}
