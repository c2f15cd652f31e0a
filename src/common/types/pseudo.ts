/** Types that no column can have: that of a literal not yet typed, and those that only signatures use. */
import { VarveError } from '../errors.ts';
import { sqlState } from '../sql-state.ts';
import type { SqlType } from './sql-type.ts';
import { textType, utf8Form } from './text.ts';

function pseudoType(oid: number, name: string, label = name): SqlType {
  const refuse = (): never => {
    throw new VarveError(sqlState.feature_not_supported, `cannot accept a value of type ${label}`);
  };
  return {
    oid,
    arrayOid: 0,
    name,
    label,
    category: 'P',
    length: 4,
    parse: refuse,
    print: refuse,
    binary: utf8Form(refuse, refuse),
    fromJs: refuse,
  };
}

/** A quoted literal or a NULL whose context has not given it a type. It is held as its text. */
export const unknownType: SqlType<string> = {
  ...textType,
  oid: 705,
  arrayOid: 0,
  name: 'unknown',
  label: 'unknown',
  category: 'X',
  preferred: false,
  length: -2,
};

const empty = (): string => '';

/** Its one value is held as the empty string. */
export const voidType: SqlType = {
  ...pseudoType(2278, 'void'),
  parse: empty,
  print: empty,
  binary: utf8Form(empty, empty),
  fromJs: empty,
};

export const triggerType = pseudoType(2279, 'trigger');
export const cstringType = { ...pseudoType(2275, 'cstring'), length: -2 };
export const internalType = { ...pseudoType(2281, 'internal'), length: 8 };
export const languageHandlerType = pseudoType(2280, 'language_handler');
export const anyType = pseudoType(2276, 'any', '"any"');
export const anyelementType = pseudoType(2283, 'anyelement');
export const anyarrayType = { ...pseudoType(2277, 'anyarray'), length: -1 };
export const anynonarrayType = pseudoType(2776, 'anynonarray');
export const anyenumType = pseudoType(3500, 'anyenum');
export const anycompatibleType = pseudoType(5077, 'anycompatible');
export const anycompatiblearrayType = { ...pseudoType(5078, 'anycompatiblearray'), length: -1 };

export const polymorphicTypes: readonly SqlType[] = [
  anyelementType,
  anyarrayType,
  anynonarrayType,
  anyenumType,
  anycompatibleType,
  anycompatiblearrayType,
];

export const pseudoTypes: readonly SqlType[] = [
  unknownType,
  voidType,
  triggerType,
  cstringType,
  internalType,
  languageHandlerType,
  anyType,
  ...polymorphicTypes,
];
