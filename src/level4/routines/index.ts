/** Runs functions, procedures, triggers and DO blocks. A body is parsed once, when it is first called. */
import { unsupported, VarveError } from '../../common/errors.ts';
import { sqlState } from '../../common/sql-state.ts';
import { voidType } from '../../common/types/pseudo.ts';
import type { Collation, SqlType } from '../../common/types/sql-type.ts';
import type { Value } from '../../common/values/value.ts';
import { noId, type RoutineDefinition } from '../../level2/definitions.ts';
import type { Library, Routines } from '../bind/binder.ts';
import type { Typed } from '../bind/names.ts';
import { isInput } from '../bind/object-names.ts';
import { isPolymorphic } from '../functions/polymorphism.ts';
import type { SessionState } from '../session-state.ts';
import { type Callee, Frame, inCall, plain } from './frame.ts';
import { compilePlpgsql } from './plpgsql/compile.ts';
import { impurityOf } from './purity.ts';
import { type Body, compileSqlBody } from './sql-body.ts';
import { triggerVariables } from './trigger-variables.ts';
import { slots } from './variables.ts';

const bodies = new WeakMap<RoutineDefinition, Body>();

function bodyOf(routine: RoutineDefinition): Body {
  const known = bodies.get(routine);
  if (known) return known;
  const body = routine.language === 'sql' ? compileSqlBody(routine) : compilePlpgsql(routine);
  bodies.set(routine, body);
  return body;
}

function calleeOf(
  routine: RoutineDefinition,
  parameters: readonly SqlType[],
  result: SqlType,
  library: Library,
  collation?: Collation,
): Callee {
  const types: Typed[] = new Array(slots.firstParameter).fill(plain(result));
  return {
    routine,
    library,
    collation,
    types: [...types, ...parameters.map((type) => inCall(plain(type), collation))],
  };
}

/** A place in a body would be taken for one in the statement, so it is told in words. */
function placed(error: unknown, { callee: { routine }, line }: Frame): unknown {
  if (!(error instanceof VarveError)) return error;
  const language = routine.language === 'sql' ? 'SQL' : 'PL/pgSQL';
  const place = `${language} function ${routine.name}${line > 0 ? ` line ${line}` : ''}`;
  error.offset = undefined;
  error.context = error.context === undefined ? place : `${error.context}\n${place}`;
  return error;
}

/** Puts a routine's SET clauses and its owner's role in force, and gives what undoes that. */
function enter({ settings, securityDefiner, owner }: RoutineDefinition, session: SessionState): () => void {
  const outside = session.settings;
  let inside = settings.reduce((all, { name, value }) => all.withLocal(name, value), outside);
  if (securityDefiner) inside = inside.asDefiner(owner);
  session.settings = inside;
  return () => {
    const now = session.settings;
    // What the body itself has set outlives it.
    session.settings =
      now === inside
        ? outside
        : now
            .withLocalsOf(
              outside,
              settings.map(({ name }) => name),
            )
            .asDefiner(outside.identity.definer);
  };
}

function run(frame: Frame): Value[] {
  const { routine } = frame.callee;
  const changesSettings = routine.securityDefiner || routine.settings.length > 0;
  frame.caller.checkInterrupts();
  const leave = changesSettings ? enter(routine, frame.txn.session) : undefined;
  try {
    bodyOf(routine).run(frame);
    return frame.results;
  } catch (error) {
    throw placed(error, frame);
  } finally {
    leave?.();
  }
}

const inlineBlock: Omit<RoutineDefinition, 'body'> = {
  kind: 'routine',
  id: noId,
  name: 'inline_code_block',
  parent: noId,
  owner: noId,
  procedure: true,
  parameters: [],
  returns: { oid: voidType.oid, typmod: -1 },
  returnsSet: false,
  language: 'plpgsql',
  volatility: 'volatile',
  strict: false,
  securityDefiner: false,
  settings: [],
};

export const routines: Routines = {
  implement(routine, parameters, result, library, collation) {
    const callee = calleeOf(routine, parameters, result, library, collation);
    const inputs = routine.parameters.map(isInput);
    return (args, execution) => {
      const frame = new Frame(callee, execution);
      for (let i = 0, next = 0; i < inputs.length; i++) {
        frame.values[slots.firstParameter + i] = inputs[i] ? args[next++] : null;
      }
      return run(frame);
    };
  },

  trigger(trigger, { names: { catalog }, library }) {
    const routine = catalog.get(trigger.routine, 'routine');
    const callee = { ...calleeOf(routine, [], catalog.type(trigger.parent), library), trigger };
    const fill = triggerVariables(trigger, catalog);
    return (firing, execution) => {
      const frame = new Frame(callee, execution);
      fill(frame, firing);
      return run(frame)[0];
    };
  },

  block({ language, body }, library) {
    if (language === 'sql')
      throw new VarveError(sqlState.feature_not_supported, 'language "sql" does not support inline code execution');
    if (language !== 'plpgsql') throw unsupported(`language "${language}"`);
    const callee = calleeOf({ ...inlineBlock, body: body.value }, [], voidType, library);
    return (execution) => void run(new Frame(callee, execution));
  },

  check(routine, parameters, result, execution, library): void {
    const frame = new Frame({ ...calleeOf(routine, parameters, result, library), inert: true }, execution);
    const leave = enter(routine, frame.txn.session);
    try {
      const body = bodyOf(routine);
      const wanted = frame.txn.session.settings.get('check_function_bodies') === 'on';
      if (wanted && !parameters.some(isPolymorphic)) body.check(frame);
    } catch (error) {
      throw placed(error, frame);
    } finally {
      leave();
    }
  },

  impurityOf,
};
