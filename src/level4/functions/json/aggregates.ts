/** Aggregates that collect their rows into a JSON array or object. */
import { anyelementType, anyType } from '../../../common/types/pseudo.ts';
import { checkJsonLength } from '../../../common/values/jsonb.ts';
import type { Value } from '../../../common/values/value.ts';
import { aggregate } from '../aggregate/entry.ts';
import type { Accumulator, Builtin, CallContext, CallTypes } from '../builtin.ts';
import { encoderFor, isStructured, keyEncoderFor } from './encode.ts';
import { type Flavor, flavors } from './flavor.ts';

/** How one aggregate is spelled: the text of each row, with whatever comes before it, and the text around them all. */
interface Layout {
  item(first: Value, second: Value, isFirst: boolean): string;
  finish(items: string): string;
}

export class JsonCollector implements Accumulator {
  readonly #layout: Layout;
  #items = '';
  #hasRows = false;

  constructor(layout: Layout) {
    this.#layout = layout;
  }

  add(first: Value, second: Value): void {
    const item = this.#layout.item(first, second, this.#items === '');
    checkJsonLength(this.#items.length + item.length);
    this.#items += item;
    this.#hasRows = true;
  }

  result(): Value {
    return this.#hasRows ? this.#layout.finish(this.#items) : null;
  }
}

function collectArray(flavor: Flavor, { args }: CallTypes): (context: CallContext) => Accumulator {
  const encode = encoderFor(args[0]);
  const separator = isStructured(args[0]) ? ', \n ' : ', ';
  return (context) =>
    new JsonCollector({
      item: (value, _, isFirst) => (isFirst ? '' : value === null ? ', ' : separator) + encode(value, context),
      finish: (items) => flavor.finish(`[${items}]`),
    });
}

function collectObject(flavor: Flavor, { args }: CallTypes): (context: CallContext) => Accumulator {
  const encodeKey = keyEncoderFor(args[0], flavor);
  const encode = encoderFor(args[1]);
  return (context) =>
    new JsonCollector({
      item: (key, value, isFirst) => `${isFirst ? '' : ', '}${encodeKey(key, context)} : ${encode(value, context)}`,
      finish: (items) => flavor.finish(`{ ${items} }`),
    });
}

const acceptsNull = { acceptsNull: true };

export const jsonAggregates: Builtin[] = flavors.flatMap((flavor) => {
  const { name, type } = flavor;
  return [
    aggregate(`${name}_agg`, [anyelementType], type, (types) => collectArray(flavor, types), acceptsNull),
    aggregate(`${name}_object_agg`, [anyType, anyType], type, (types) => collectObject(flavor, types), acceptsNull),
  ];
});
