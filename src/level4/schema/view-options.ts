/** The options of a view, in CREATE VIEW … WITH and ALTER VIEW … SET and RESET. */
import { sqlState } from '../../common/sql-state.ts';
import type { ViewDefinition } from '../../level2/definitions.ts';
import { mistake } from '../bind/mistake.ts';
import type { Option } from '../syntax/tree/name.ts';

const fields = new Map<string, keyof ViewOptions>([
  ['security_barrier', 'securityBarrier'],
  ['security_invoker', 'securityInvoker'],
  ['check_option', 'checkOption'],
]);

type ViewOptions = Pick<ViewDefinition, 'checkOption' | 'securityBarrier' | 'securityInvoker'>;

export const noViewOptions: ViewOptions = {
  checkOption: undefined,
  securityBarrier: undefined,
  securityInvoker: undefined,
};

function settingOf(option: Option): ViewOptions {
  const field = fields.get(option.name);
  if (!field) throw mistake(sqlState.invalid_parameter_value, `invalid view option "${option.name}"`, option);
  const value = String(option.value ?? 'true').toLowerCase();
  if (field === 'checkOption') {
    if (value === 'local' || value === 'cascaded') return { checkOption: value };
  } else if (/^(t|tr|tru|true|y|ye|yes|on|1)$/.test(value)) return { [field]: true };
  else if (/^(f|fa|fal|fals|false|n|no|of|off|0)$/.test(value)) return { [field]: false };
  throw mistake(sqlState.invalid_parameter_value, `invalid value for option "${option.name}": ${value}`, option);
}

export function viewOptionsSet(options: readonly Option[]): ViewOptions {
  return Object.assign({}, ...options.map(settingOf));
}

export function viewOptionsReset(options: readonly Option[]): ViewOptions {
  return Object.fromEntries(options.flatMap(({ name }) => fields.get(name) ?? []).map((field) => [field, undefined]));
}

/** As `pg_class.reloptions` has them. */
export function viewOptionTexts(view: ViewOptions): string[] {
  return [...fields].flatMap(([name, field]) => (view[field] === undefined ? [] : `${name}=${view[field]}`));
}
