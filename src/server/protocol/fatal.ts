import { VarveError } from '../../common/errors.ts';
import { sqlState } from '../../common/sql-state.ts';

/** A fault that ends the connection. Any other ends only the statement. */
export class Fatal extends VarveError {}

export function violation(message: string): Fatal {
  return new Fatal(sqlState.protocol_violation, message);
}

export function shutdownError(): Fatal {
  return new Fatal(sqlState.admin_shutdown, 'terminating connection due to administrator command');
}
