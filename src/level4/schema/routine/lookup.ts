/** Finds the routine or trigger that a statement names. */
import { VarveError } from '../../../common/errors.ts';
import { sqlState } from '../../../common/sql-state.ts';
import type { Definition, Id, RoutineDefinition, TriggerDefinition } from '../../../level2/definitions.ts';
import { mistake } from '../../bind/mistake.ts';
import { isSystemName, written } from '../../bind/names.ts';
import { inputTypes } from '../../bind/object-names.ts';
import type { RoutineReference } from '../../syntax/tree/schema.ts';
import type { Editor } from '../editor.ts';
import { noSuchSchema } from '../naming.ts';

function takes(routine: RoutineDefinition, oids: readonly number[]): boolean {
  return inputTypes(routine).join() === oids.join();
}

export function signatureOf({ catalog }: Pick<Editor, 'catalog'>, routine: RoutineDefinition): string {
  return `${routine.name}(${inputTypes(routine).map((oid) => catalog.type(oid).label)})`;
}

/** The routine that one like this would collide with. */
export function twinOf(
  { catalog }: Editor,
  like: RoutineDefinition,
  parent: Id,
  name: string,
): RoutineDefinition | undefined {
  return catalog
    .named('routine', parent, name)
    .find((each): each is RoutineDefinition => each.kind === 'routine' && takes(each, inputTypes(like)));
}

export function claimSignature(editor: Editor, routine: RoutineDefinition, parent: Id, name: string): void {
  const twin = twinOf(editor, routine, parent, name);
  if (twin)
    throw new VarveError(
      sqlState.duplicate_function,
      `function ${signatureOf(editor, twin)} already exists with same argument types`,
    );
}

function routineNamed(editor: Editor, reference: RoutineReference): RoutineDefinition {
  const { kind, name, parameterTypes } = reference;
  const { names } = editor;
  if (!isSystemName(name) && name.schema && !names.schema(name.schema)) throw noSuchSchema(name.schema, name.start);
  const types = parameterTypes?.map((type) => names.type(type).type);
  const oids = types?.map(({ oid }) => oid);
  const isKind = ({ procedure }: RoutineDefinition): boolean =>
    kind === 'routine' || procedure === (kind === 'procedure');
  const fits = (each: RoutineDefinition): boolean =>
    oids
      ? takes(each, oids) || (each.procedure && each.parameters.map(({ type }) => type.oid).join() === oids.join())
      : isKind(each);
  const [found, ...others] = names
    .candidates('routine', name)
    .filter((each) => each.kind === 'routine')
    .filter(fits);
  const shown = written(name).join('.') + (types ? `(${types.map(({ label }) => label).join(', ')})` : '');
  if (!found) throw mistake(sqlState.undefined_function, `${kind} ${shown} does not exist`, reference);
  if (!oids && others.some((other) => !takes(other, inputTypes(found)))) {
    throw mistake(sqlState.ambiguous_function, `${kind} name "${shown}" is not unique`, reference, {
      hint: `Specify the argument list to select the ${kind} unambiguously.`,
    });
  }
  if (!isKind(found)) throw mistake(sqlState.wrong_object_type, `${shown} is not a ${kind}`, reference);
  return found;
}

export function findRoutine(
  editor: Editor,
  reference: RoutineReference,
  ifExists: boolean,
): RoutineDefinition | undefined {
  try {
    return routineNamed(editor, reference);
  } catch (error) {
    if (
      !(error instanceof VarveError) ||
      ![sqlState.undefined_function, sqlState.undefined_object, sqlState.invalid_schema_name].includes(error.code)
    )
      throw error;
    return editor.excuse(error, ifExists);
  }
}

export function triggerNamed(
  { catalog }: Pick<Editor, 'catalog'>,
  relation: Definition,
  name: string,
): TriggerDefinition | undefined {
  return catalog.named('trigger', relation.id, name).find((each) => each.kind === 'trigger');
}

export function findTrigger(
  editor: Editor,
  relation: Definition,
  name: string,
  ifExists: boolean,
): TriggerDefinition | undefined {
  return (
    triggerNamed(editor, relation, name) ??
    editor.excuse(
      new VarveError(sqlState.undefined_object, `trigger "${name}" for table "${relation.name}" does not exist`),
      ifExists,
    )
  );
}
