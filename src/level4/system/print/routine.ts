/** Routines and triggers as SQL. */
import type { Parameter, RoutineDefinition, TriggerDefinition, WriteEvent } from '../../../level2/definitions.ts';
import { qualifiedName, shortestName, typeName, type Viewpoint } from '../../bind/object-names.ts';
import { namesIn } from '../../settings.ts';
import { plainLiteral, quoteIdentifier } from '../../syntax/quote.ts';
import { clauses, columnList } from './constraint.ts';
import { type Printing, printDefault, printWhen } from './expression.ts';

function nameAndType({ name, type }: Parameter, at: Viewpoint): string {
  return clauses(name && quoteIdentifier(name), typeName({ oid: type.oid }, at));
}

export function printParameters(routine: RoutineDefinition, at: Printing, defaults: boolean): string {
  const print = (each: Parameter): string =>
    clauses(
      (each.mode !== 'in' || routine.procedure) && each.mode.toUpperCase(),
      nameAndType(each, at),
      defaults && each.default && `DEFAULT ${printDefault(each.default, each.type, at, { pretty: false, flat: true })}`,
    );
  const listed = routine.parameters.filter(({ mode }) => mode !== 'table');
  return listed.map(print).join(', ');
}

/** What follows RETURNS. A procedure has nothing. */
export function printResult(routine: RoutineDefinition, at: Viewpoint): string | undefined {
  if (routine.procedure) return undefined;
  const columns = routine.parameters.filter(({ mode }) => mode === 'table');
  if (columns.length > 0) return `TABLE(${columns.map((each) => nameAndType(each, at)).join(', ')})`;
  return clauses(routine.returnsSet && 'SETOF', typeName({ oid: routine.returns.oid }, at));
}

function dollarQuoted(body: string, word: string): string {
  return body.includes(`$${word}`) ? dollarQuoted(body, `${word}x`) : `$${word}$${body}$${word}$`;
}

/** A search path is a list of names, and quoted as a whole it would be one name. */
function printSetting({ name, value }: RoutineDefinition['settings'][number]): string {
  const values = name === 'search_path' ? namesIn(value) : [value];
  const text = values.map(plainLiteral).join(', ') || "''";
  return `SET ${name.split('.').map(quoteIdentifier).join('.')} TO ${text}`;
}

export function printRoutine(routine: RoutineDefinition, at: Printing): string {
  const word = routine.procedure ? 'procedure' : 'function';
  const result = printResult(routine, at);
  const traits = clauses(
    routine.volatility !== 'volatile' && routine.volatility.toUpperCase(),
    routine.strict && 'STRICT',
    routine.securityDefiner && 'SECURITY DEFINER',
  );
  const lines = [
    `CREATE OR REPLACE ${word.toUpperCase()} ${qualifiedName(routine, at)}(${printParameters(routine, at, true)})`,
    result && `RETURNS ${result}`,
    `LANGUAGE ${routine.language}`,
    traits,
    ...routine.settings.map(printSetting),
  ];
  return `${lines.filter(Boolean).join('\n ')}\nAS ${dollarQuoted(routine.body, word)}`;
}

export function printTriggerAction(trigger: TriggerDefinition, at: Viewpoint): string {
  const routine = shortestName(at.names.catalog.get(trigger.routine, 'routine'), at);
  return `EXECUTE FUNCTION ${routine}(${trigger.arguments.map(plainLiteral).join(', ')})`;
}

const eventOrder: readonly WriteEvent[] = ['insert', 'delete', 'update', 'truncate'];

export function printTrigger(trigger: TriggerDefinition, at: Printing, pretty = false): string {
  const { parent, updateOf, oldTable, newTable, deferral } = trigger;
  const printEvent = (event: WriteEvent): string =>
    clauses(event.toUpperCase(), event === 'update' && updateOf.length > 0 && `OF ${columnList(parent, updateOf, at)}`);
  const events = eventOrder.filter((event) => trigger.events.includes(event));
  return clauses(
    `CREATE ${deferral ? 'CONSTRAINT ' : ''}TRIGGER ${quoteIdentifier(trigger.name)} ${trigger.timing.toUpperCase()}`,
    events.map(printEvent).join(' OR '),
    `ON ${(pretty ? shortestName : qualifiedName)(at.names.catalog.get(parent, 'table', 'view'), at)}`,
    deferral &&
      `${deferral === 'never' ? 'NOT ' : ''}DEFERRABLE INITIALLY ${deferral === 'deferred' ? 'DEFERRED' : 'IMMEDIATE'}`,
    (oldTable ?? newTable) && 'REFERENCING',
    oldTable && `OLD TABLE AS ${quoteIdentifier(oldTable)}`,
    newTable && `NEW TABLE AS ${quoteIdentifier(newTable)}`,
    trigger.forEachRow ? 'FOR EACH ROW' : 'FOR EACH STATEMENT',
    trigger.when && `WHEN (${printWhen(trigger, at, pretty)})`,
    printTriggerAction(trigger, at),
  );
}
