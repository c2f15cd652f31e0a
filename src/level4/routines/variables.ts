/** A routine's variables, and the names by which one place in its body sees them. */
import type { RoutineDefinition } from '../../level2/definitions.ts';

export interface Local {
  readonly name: string;
  /** Where a frame holds its value and its type. */
  readonly slot: number;
  readonly constant?: boolean;
  readonly notNull?: boolean;
}

/** A list with the innermost name first. */
export interface Visible {
  readonly name: string;
  /** Of its block, loop or routine. It may qualify the name. */
  readonly label: string | undefined;
  readonly local: Local;
  readonly outer: Visible | undefined;
}

/** The slots that every frame has. Of `wanted` and `result` only the type is used. */
export const slots = { given: 0, wanted: 1, result: 2, found: 3, oldRows: 4, newRows: 5, firstParameter: 6 } as const;

/** Each parameter goes by its number and by its name. To SQL, a function's outputs are no variables. */
export function parameterNames({ name: label, parameters, language }: RoutineDefinition): Visible | undefined {
  let visible: Visible | undefined;
  let count = 0;
  for (const [i, { name, mode }] of parameters.entries()) {
    if (language === 'sql' && (mode === 'out' || mode === 'table')) continue;
    const number = `$${++count}`;
    const local = { name: name || number, slot: slots.firstParameter + i };
    visible = { name: number, label, local, outer: visible };
    if (name) visible = { name, label, local, outer: visible };
  }
  return visible;
}

/** The variable that a dotted name begins with, and the rest of the name, which is fields. */
export function findLocal(
  visible: Visible | undefined,
  parts: readonly string[],
  hasFields: (local: Local) => boolean = () => true,
): { local: Local; fields: readonly string[] } | undefined {
  for (let each = visible; each; each = each.outer) {
    const { name, label, local } = each;
    if (label === parts[0] && name === parts[1]) return { local, fields: parts.slice(2) };
    if (name === parts[0] && (parts.length === 1 || hasFields(local))) return { local, fields: parts.slice(1) };
  }
  return undefined;
}
