/** Turns a cell into a value of its column's type. Where SQL would round, cut or guess, this refuses. */
import { VarveError } from '../../common/errors.ts';
import { sqlState } from '../../common/sql-state.ts';
import { isJsonType } from '../../common/types/json.ts';
import { type Field, type Locale, noTypmod } from '../../common/types/sql-type.ts';
import { checkText } from '../../common/types/text.ts';
import { unquote } from '../../common/values/json-text.ts';
import type { Datum, Value } from '../../common/values/value.ts';
import { readValue } from '../../level4/functions/json/populate.ts';
import { type DateOrder, plainDate, plainTimestamp, readMoment } from './dates.ts';
import { holdsDates, holdsNumbers, type Reading } from './infer.ts';
import { type DecimalMark, plainDecimal, readNumber, wholeNumber } from './numbers.ts';

export type Converter = (cell: string) => Value;

/** Gives a value's text in SQL's spelling. */
type Respelling = (text: string) => string;

/** Dates as PostgreSQL prints them, such as `infinity` or a year BC. They are never ambiguous. */
const printedDate = /^(?:-?infinity$|\d{4,}-\d\d-\d\d(?:[ T][\d:]{8}(?:\.\d{1,6})?(?:[-+][\d:]+)?)?(?: BC)?$)/i;

function wouldChange(how: string): VarveError {
  return new VarveError(sqlState.numeric_value_out_of_range, `the column would change it: ${how}`);
}

function numberSpelling(mark: DecimalMark, whole: boolean): Respelling {
  return (text) => {
    if (wholeNumber.test(text) || (mark === '.' && !whole && plainDecimal.test(text))) return text;
    const number = readNumber(text, mark);
    if (number === undefined && mark === ',' && text.includes('.')) {
      throw new VarveError(sqlState.invalid_text_representation, 'it is not a number with a decimal comma');
    }
    const spelt = number ?? text.replace(',', mark === ',' ? '.' : ',');
    return whole ? spelt.replace(/(?<=\d)\.0+$/, '') : spelt;
  };
}

function dateSpelling(order: DateOrder, type: string): Respelling {
  return (text) => {
    if (plainDate.test(text) || (type !== 'date' && plainTimestamp.test(text))) return text;
    const moment = readMoment(text, order);
    if (!moment && printedDate.test(text)) return text;
    if (!moment)
      throw new VarveError(
        sqlState.invalid_datetime_format,
        'it is not a day of the calendar, or a time on one, in a spelling that is known',
      );
    const { date, time = '00:00:00', zone = '' } = moment;
    if (type === 'date' && /[1-9]/.test(time)) throw wouldChange('a date has no time of day');
    if (type !== 'timestamptz' && /[1-9]/.test(zone)) throw wouldChange(`a ${type} has no time zone`);
    return type === 'date' ? date : `${date} ${time}${zone.replace(/^[a-z]+$/i, '+00')}`;
  };
}

function respellingFor({ type }: Field, { decimal, dateOrder }: Reading): Respelling | undefined {
  if (holdsNumbers(type)) return numberSpelling(decimal, type.name.startsWith('int'));
  return holdsDates(type) ? dateSpelling(dateOrder, type.name) : undefined;
}

/** Refuses a value that `numeric(10,2)`, `timestamp(0)` and their like would round. */
function exactly(convert: Converter, { type, typmod }: Field, locale: Locale): Converter {
  const { modifier, ordering } = type;
  if (typmod === noTypmod || !modifier || !ordering) return convert;
  return (cell) => {
    const value = convert(cell);
    const fitted: Datum | null = value === null ? null : modifier.apply(value, typmod, false);
    if (value === null || fitted === null || ordering.compare(value, fitted) === 0) return fitted;
    throw wouldChange(`${modifier.label(typmod)} makes it "${type.print(fitted, locale)}"`);
  };
}

/** Numbers, dates, booleans and UUIDs are trimmed. An empty cell is NULL, except for text, enums and `bytea`. */
function textConverter(field: Field, reading: Reading, locale: Locale): Converter {
  const { type } = field;
  const respell = respellingFor(field, reading);
  if (!respell && type.category !== 'B' && type.name !== 'uuid') {
    const canBeEmpty = type.category === 'S' || type.category === 'E' || type.name === 'bytea';
    return (cell) => (cell === '' && !canBeEmpty ? null : type.parse(checkText(cell), locale));
  }
  return (cell) => {
    const text = cell.trim();
    return text === '' ? null : type.parse(respell ? respell(text) : text, locale);
  };
}

export function converterFor(field: Field, reading: Reading, json: boolean, locale: Locale): Converter {
  const { type } = field;
  const fromText = textConverter(field, reading, locale);
  if (!json) return exactly(fromText, field, locale);
  // A JSON number has a decimal point, whatever the strings beside it have.
  const fromNumber = textConverter(field, { ...reading, decimal: '.' }, locale);
  const fromJson: Converter = (cell) => {
    if (isJsonType(type)) return type.parse(cell, locale);
    if (cell[0] === '"') return fromText(unquote(cell));
    return cell[0] === '[' || cell[0] === '{' ? readValue(type, cell, null, locale) : fromNumber(cell);
  };
  return exactly(fromJson, field, locale);
}
