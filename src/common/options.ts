import { VarveError } from './errors.ts';
import { sqlState } from './sql-state.ts';

/** A misspelt option is refused, since ignoring it would do something else than was asked, in silence. */
export function checkOptionNames(method: string, options: unknown, names: readonly string[]): void {
  if (typeof options === 'object' && options !== null) {
    for (const name in options) {
      if (!names.includes(name)) throw refusal(`${method} has no option "${name}"`, names);
    }
  } else {
    throw refusal('the options must be an object', names);
  }
}

function refusal(message: string, names: readonly string[]): VarveError {
  const hint = names.length === 1 ? `The only option is ${names[0]}.` : `The options are ${names.join(', ')}.`;
  return new VarveError(sqlState.invalid_parameter_value, message, { hint });
}
