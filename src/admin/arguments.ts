/** Checks the arguments of the exported functions, whose callers may have no type checker. */
import { VarveError } from '../common/errors.ts';
import { isDate } from '../common/js-kind.ts';
import { checkOptionNames } from '../common/options.ts';
import { sqlState } from '../common/sql-state.ts';

const optionTypes = {
  boolean: { words: 'a boolean', accepts: (value: unknown): boolean => typeof value === 'boolean' },
  string: { words: 'a string', accepts: (value: unknown): boolean => typeof value === 'string' },
  point: {
    words: 'a position, a valid Date, or a string that holds a position or a time',
    accepts: (value: unknown): boolean =>
      isDate(value) ? !Number.isNaN(value.getTime()) : typeof value === 'string' || Number.isInteger(value),
  },
};

/** `paths` are the arguments that name files, by their names. */
export function checkArguments<Options extends object>(
  method: string,
  paths: Readonly<Record<string, unknown>>,
  options: Options,
  types: Readonly<Record<keyof Options & string, keyof typeof optionTypes>>,
): void {
  for (const [name, path] of Object.entries(paths)) {
    if (typeof path === 'string' && path !== '' && !path.includes('\0')) continue;
    throw new VarveError(
      sqlState.invalid_parameter_value,
      `argument "${name}" of ${method} must be the path of a file`,
    );
  }
  checkOptionNames(method, options, Object.keys(types));
  for (const name in options) {
    const { words, accepts } = optionTypes[types[name]];
    if (options[name] === undefined || accepts(options[name])) continue;
    throw new VarveError(sqlState.invalid_parameter_value, `option ${name} must be ${words}`);
  }
}
