/** CREATE and ALTER of functions and procedures. */
import { unsupported, VarveError } from '../../../common/errors.ts';
import { sqlState } from '../../../common/sql-state.ts';
import type { RoutineDefinition } from '../../../level2/definitions.ts';
import { meaningOf } from '../../../level3/reliance.ts';
import { resultType } from '../../bind/routine-call.ts';
import { isRoleSetting, requireRightToSet } from '../../session-role.ts';
import { Settings, settingText } from '../../settings.ts';
import type { AlterRoutine, CreateRoutine, RoutineAttributes } from '../../syntax/tree/routine.ts';
import type { Editor } from '../editor.ts';
import { schemaFor } from '../naming.ts';
import { claimSignature, findRoutine, signatureOf, twinOf } from './lookup.ts';
import { checkReplacement, invalid, signatureFor } from './signature.ts';

function withAttributes(editor: Editor, routine: RoutineDefinition, attributes: RoutineAttributes): RoutineDefinition {
  if (routine.procedure && (attributes.volatility ?? attributes.strict) !== undefined) {
    throw invalid('invalid attribute in procedure definition');
  }
  const {
    volatility = routine.volatility,
    strict = routine.strict,
    securityDefiner = routine.securityDefiner,
  } = attributes;
  let { settings } = routine;
  for (const change of attributes.settings) {
    const name = change.name === undefined ? undefined : Settings.spelling(change.name);
    settings = settings.filter((each) => name !== undefined && each.name !== name);
    if (name === undefined || change.kind === 'reset' || !change.values) continue;
    if (isRoleSetting(name) || name.startsWith('transaction_')) throw unsupported(`SET ${name} on a routine`);
    requireRightToSet(name, () => editor.rights);
    settings = [
      ...settings,
      { name, value: Settings.initial.with(name, settingText(change.name ?? name, change.values)).get(name) },
    ];
  }
  return { ...routine, volatility, strict, securityDefiner, settings };
}

/** An index holds the results that the routine gave, and would go on giving them. */
function refuseIfIndexed(editor: Editor, old: RoutineDefinition, next: RoutineDefinition): void {
  const [index] = editor.catalog.dependents(old.id, 'index');
  if (!index || meaningOf(old) === meaningOf(next)) return;
  throw new VarveError(
    sqlState.dependent_objects_still_exist,
    `cannot change function ${signatureOf(editor, old)} because index ${index.name} depends on it`,
    {
      hint: 'Drop the index, change the function, and create the index again.',
    },
  );
}

/** It is checked once it is defined, since it may call itself. */
function checkBody(editor: Editor, routine: RoutineDefinition): void {
  const { catalog, execution } = editor;
  const { library } = editor.newBinder();
  const types = routine.parameters.map(({ type }) => catalog.type(type.oid));
  library.routines.check(
    routine,
    types,
    resultType(routine, types, catalog.type(routine.returns.oid)),
    execution,
    library,
  );
}

export function createRoutine(editor: Editor, node: CreateRoutine): void {
  const { language, name } = node;
  if (language === 'c' || language === 'internal') throw unsupported(`language "${language}"`);
  if (language !== 'sql' && language !== 'plpgsql')
    throw new VarveError(sqlState.undefined_object, `language "${language}" does not exist`);
  const blank: RoutineDefinition = {
    kind: 'routine',
    ...editor.newObject(name.name, schemaFor(editor, name).id),
    procedure: node.routineType === 'procedure',
    ...signatureFor(editor, node),
    language,
    body: node.body.value,
    volatility: 'volatile',
    strict: false,
    securityDefiner: false,
    settings: [],
  };
  let routine = withAttributes(editor, blank, node.attributes);
  const old = node.orReplace ? twinOf(editor, routine, routine.parent, routine.name) : undefined;
  if (old) {
    editor.rights.requireOwner(old);
    checkReplacement(old, routine);
    refuseIfIndexed(editor, old, routine);
    routine = { ...routine, id: old.id, owner: old.owner, grants: old.grants, comment: old.comment };
  } else {
    claimSignature(editor, routine, routine.parent, routine.name);
  }
  checkBody(editor, editor.define(routine));
}

export function alterRoutine(editor: Editor, node: AlterRoutine): void {
  const old = findRoutine(editor, node.routine, false);
  if (!old) return;
  editor.rights.requireOwner(old);
  const next = withAttributes(editor, old, node.attributes);
  refuseIfIndexed(editor, old, next);
  editor.define(next);
}
