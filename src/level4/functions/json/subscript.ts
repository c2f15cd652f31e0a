/**
 * `data['a'][0]`. The subscripts are a path, so `'0'` and `0` both name an array's element or an object's key.
 * Unlike `jsonb_set`, an assignment makes whatever is missing on the way, and pads arrays with nulls.
 */
import { VarveError } from '../../../common/errors.ts';
import { append } from '../../../common/meter.ts';
import { sqlState } from '../../../common/sql-state.ts';
import { jsonElements, jsonMember, jsonMembers } from '../../../common/values/json-text.ts';
import { checkJsonLength, jsonbArray, jsonbObject } from '../../../common/values/jsonb.ts';
import { atPath, pathIndex } from './read.ts';

export function jsonAt(json: string, path: readonly (string | number)[]): string | null {
  return atPath(json, path.map(String));
}

function putAt(json: string | null, path: readonly string[], level: number, value: string): string {
  if (level === path.length) return value;
  const step = path[level];
  const index = pathIndex(step);
  const container = json ?? (index === undefined ? '{}' : '[]');
  if (container[0] === '{') {
    const others = jsonMembers(container).filter(([key]) => key !== step);
    return jsonbObject([...others, [step, putAt(jsonMember(container, step), path, level + 1, value)]]);
  }
  if (container[0] !== '[') throw new VarveError(sqlState.invalid_parameter_value, 'cannot replace existing key');
  const place = `path element at position ${level + 1}`;
  if (index === undefined)
    throw new VarveError(sqlState.invalid_text_representation, `${place} is not an integer: "${step}"`);
  const elements = jsonElements(container);
  const at = index < 0 ? elements.length + index : index;
  if (at < 0) throw new VarveError(sqlState.invalid_parameter_value, `${place} is out of range: ${index}`);
  checkJsonLength(at * 'null, '.length);
  const changed = putAt(elements[at] ?? null, path, level + 1, value);
  while (elements.length <= at) append(elements, 'null');
  elements[at] = changed;
  return jsonbArray(elements);
}

export function withJsonAt(json: string | null, path: readonly (string | number)[], value: string): string {
  return putAt(json ?? (typeof path[0] === 'number' ? '[]' : '{}'), path.map(String), 0, value);
}
