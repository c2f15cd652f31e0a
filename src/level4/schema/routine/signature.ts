/** The parameters and result of a new routine. */
import { VarveError } from '../../../common/errors.ts';
import { sqlState } from '../../../common/sql-state.ts';
import { anyType, triggerType, unknownType, voidType } from '../../../common/types/pseudo.ts';
import { recordType } from '../../../common/types/record.ts';
import { noTypmod, type SqlType } from '../../../common/types/sql-type.ts';
import type { Parameter, RoutineDefinition, TypeRef } from '../../../level2/definitions.ts';
import { mistake } from '../../bind/mistake.ts';
import { isInput } from '../../bind/object-names.ts';
import { isOutput, variadicElement } from '../../bind/routine-call.ts';
import { isPolymorphic } from '../../functions/polymorphism.ts';
import type { CreateRoutine, RoutineParameter } from '../../syntax/tree/routine.ts';
import type { Editor } from '../editor.ts';
import { asColumn, asValue, store } from '../expressions.ts';

export function invalid(message: string, hint?: string): VarveError {
  return new VarveError(sqlState.invalid_function_definition, message, hint ? { hint } : {});
}

/** As in PostgreSQL, a signature keeps no modifiers. */
function refTo({ oid }: SqlType): TypeRef {
  return { oid, typmod: noTypmod };
}

function parameterOf(editor: Editor, node: RoutineParameter): Parameter {
  const { type } = editor.names.type(node.type);
  const parameter = { name: node.name ?? '', mode: node.mode, type: refTo(type) };
  if (node.mode === 'variadic' && !variadicElement(type)) throw invalid('VARIADIC parameter must be an array');
  if (!node.default) return parameter;
  if (!isInput(parameter)) throw invalid('only input parameters can have default values');
  const typing = isPolymorphic(type) ? asValue : asColumn(parameter);
  return { ...parameter, default: store(editor, node.default, 'DEFAULT expressions', typing).source };
}

function checkOrder(parameters: readonly Parameter[], procedure: boolean): void {
  for (const [i, parameter] of parameters.entries()) {
    const earlier = parameters.slice(0, i);
    const alike = (other: Parameter): boolean =>
      (isInput(other) && isInput(parameter)) || (isOutput(other) && isOutput(parameter));
    if (parameter.name && earlier.some((other) => other.name === parameter.name && alike(other))) {
      throw invalid(`parameter name "${parameter.name}" used more than once`);
    }
    if (!isInput(parameter) && !procedure) continue;
    if (earlier.some(({ mode }) => mode === 'variadic'))
      throw invalid('VARIADIC parameter must be the last input parameter');
    if (!parameter.default && earlier.some((other) => other.default)) {
      throw invalid('parameters after one with a default value must also have defaults');
    }
  }
}

function returnsOf(editor: Editor, node: CreateRoutine, outputs: readonly Parameter[]): TypeRef {
  if (node.routineType === 'procedure') return refTo(outputs.length > 0 ? recordType : voidType);
  const implied = outputs.length > 1 ? refTo(recordType) : outputs[0]?.type;
  const declared =
    node.returns && node.returns.kind !== 'table' ? refTo(editor.names.type(node.returns.type).type) : implied;
  if (!declared) throw invalid('function result type must be specified');
  if (implied && implied.oid !== declared.oid) {
    throw invalid(`function result type must be ${editor.catalog.type(implied.oid).label} because of OUT parameters`);
  }
  return declared;
}

function checkPseudoTypes(
  { catalog }: Editor,
  node: CreateRoutine,
  parameters: readonly Parameter[],
  returns: TypeRef,
): void {
  const typeOf = ({ type }: Pick<Parameter, 'type'>): SqlType => catalog.type(type.oid);
  const [result, types] = [typeOf({ type: returns }), parameters.map(typeOf)];
  const isSql = node.language === 'sql';
  const refused = [anyType, unknownType, triggerType];
  const bad =
    types.find((type) => [...refused, voidType].includes(type) || (isSql && type === recordType)) ??
    (refused.includes(result) && (isSql || result !== triggerType) ? result : undefined);
  if (bad)
    throw mistake(
      isSql ? sqlState.invalid_function_definition : sqlState.feature_not_supported,
      `a function in ${node.language} cannot take or return type ${bad.label}`,
      node,
    );
  if (result === triggerType && parameters.length > 0)
    throw invalid('trigger functions cannot have declared arguments');
  const family = (type: SqlType): boolean => type.name.startsWith('anycompatible');
  const inputs = parameters.filter(isInput).map(typeOf).filter(isPolymorphic);
  if (
    ![result, ...types].filter(isPolymorphic).every((type) => inputs.some((input) => family(input) === family(type)))
  ) {
    throw invalid('cannot determine result data type', 'A polymorphic result needs a polymorphic input of its family.');
  }
}

export function signatureFor(
  editor: Editor,
  node: CreateRoutine,
): Pick<RoutineDefinition, 'parameters' | 'returns' | 'returnsSet'> {
  const listed = node.parameters.map((each) => parameterOf(editor, each));
  const columns = node.returns?.kind === 'table' ? node.returns.columns : [];
  if (columns.length > 0 && listed.some(isOutput)) {
    throw mistake(sqlState.syntax_error, "OUT and INOUT arguments aren't allowed in TABLE functions", node.returns);
  }
  const parameters = [
    ...listed,
    ...columns.map(({ name, type }): Parameter => ({ name, mode: 'table', type: refTo(editor.names.type(type).type) })),
  ];
  checkOrder(parameters, node.routineType === 'procedure');
  const names = parameters.flatMap(({ name }) => name || []);
  if (node.language === 'plpgsql' && new Set(names).size < names.length)
    throw invalid('a parameter name is used more than once');
  const returns = returnsOf(editor, node, parameters.filter(isOutput));
  checkPseudoTypes(editor, node, parameters, returns);
  return { parameters, returns, returnsSet: node.returns !== undefined && node.returns.kind !== 'value' };
}

/** What callers were bound to must stay as it is. */
export function checkReplacement(old: RoutineDefinition, next: RoutineDefinition): void {
  if (old.procedure !== next.procedure) throw new VarveError(sqlState.wrong_object_type, 'cannot change routine kind');
  const hint = `Use DROP ${old.procedure ? 'PROCEDURE' : 'FUNCTION'} first.`;
  const result = ({ returns, returnsSet, parameters }: RoutineDefinition): string => {
    const outputs = returns.oid === recordType.oid ? parameters.filter(isOutput) : [];
    return JSON.stringify([returns.oid, returnsSet, outputs.map(({ name, type }) => [name, type.oid])]);
  };
  if (result(old) !== result(next)) throw invalid('cannot change return type of existing function', hint);
  const inputs = next.parameters.filter(isInput);
  for (const [i, { name, mode, default: had }] of old.parameters.filter(isInput).entries()) {
    if (name && name !== inputs[i].name) throw invalid(`cannot change name of input parameter "${name}"`, hint);
    if (had && !inputs[i].default) throw invalid('cannot remove parameter defaults from existing function', hint);
    if (mode === 'variadic' && inputs[i].mode !== mode)
      throw invalid('cannot remove VARIADIC from existing function', hint);
  }
}
