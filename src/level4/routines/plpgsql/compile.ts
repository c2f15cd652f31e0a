/** Compiles a PL/pgSQL body to closures, once. What depends on the catalog is left to the `Site` of each piece of SQL. */

import { VarveError } from '../../../common/errors.ts';
import { sqlState } from '../../../common/sql-state.ts';
import { boolType } from '../../../common/types/boolean.ts';
import { triggerType, voidType } from '../../../common/types/pseudo.ts';
import { textType } from '../../../common/types/text.ts';
import type { Value } from '../../../common/values/value.ts';
import type { RoutineDefinition } from '../../../level2/definitions.ts';
import { isOutput } from '../../bind/routine-call.ts';
import { LockBusyError } from '../../locks/locker.ts';
import { type Frame, plain } from '../frame.ts';
import type { Body } from '../sql-body.ts';
import { triggerVariableNames } from '../trigger-variables.ts';
import { parameterNames, slots } from '../variables.ts';
import { catches } from './conditions.ts';
import { compileClose, compileFetch, compileOpen } from './cursors.ts';
import { complain } from './extra-checks.ts';
import { type ParsedBody, parseBody } from './grammar.ts';
import { compileIteration } from './iteration.ts';
import { compileCall, compilePerform, compileResult, compileReturnQuery, compileRun } from './queries.ts';
import { Reader, type Returning } from './reader.ts';
import { compileAssert, compileDiagnostics, compileRaise, handled } from './reports.ts';
import type { Action, Block, Choice, Construct, Loop, Statement } from './tree.ts';
import { compileDeclaration, compileSetter, compileTest, compileType, compileValue } from './values.ts';

/** Why control does not go on to the next statement. RETURN leaves no construct in particular. */
interface Jump {
  readonly construct?: Construct;
  readonly exit: boolean;
}

type Executable = (frame: Frame) => Jump | undefined;

const returned: Jump = { exit: true };
const [flag, text] = [plain(boolType), plain(textType)];

function outputSlots({ parameters }: RoutineDefinition): number[] {
  return parameters.flatMap((parameter, i) => (isOutput(parameter) ? slots.firstParameter + i : []));
}

/** What the output parameters hold now. */
function outputsOf({ callee: { routine }, values }: Frame): Value {
  const outputs = outputSlots(routine).map((slot) => values[slot]);
  if (outputs.length === 0) return '';
  return outputs.length === 1 && !routine.procedure ? outputs[0] : outputs;
}

function compileStatements(nodes: readonly Statement[]): Executable {
  const steps = nodes.map(compileAction);
  return (frame) => {
    for (let i = 0; i < steps.length; i++) {
      frame.line = nodes[i].line;
      const jump = steps[i](frame);
      if (jump) return jump;
    }
    return undefined;
  };
}

/** What the body did to the database and the settings is undone before a handler runs. Variables keep their values. */
function withHandlers(body: Executable, { state, message, handlers }: NonNullable<Block['exception']>): Executable {
  const steps = handlers.map((handler) => compileStatements(handler.body));
  return (frame) => {
    const { txn, handling } = frame;
    const savepoint = txn.savepoint();
    try {
      const jump = body(frame);
      txn.release(savepoint);
      return jump;
    } catch (error) {
      // A busy lock is no failure yet: a server waits for it, and runs the statement again.
      if (!(error instanceof VarveError) || error instanceof LockBusyError) throw error;
      const chosen = handlers.findIndex(({ conditions }) => conditions.some((each) => catches(each, error.code)));
      if (chosen < 0) throw error;
      txn.restore(savepoint);
      frame.declare(state.slot, text, error.code);
      frame.declare(message.slot, text, error.message);
      frame.handling = error;
      return steps[chosen](frame);
    } finally {
      frame.handling = handling;
    }
  };
}

function compileBlock({ construct, exception, ...node }: Block): Executable {
  const declarations = node.declarations.map(compileDeclaration);
  const statements = compileStatements(node.body);
  const body = exception ? withHandlers(statements, exception) : statements;
  return (frame) => {
    for (const declare of declarations) declare(frame);
    const jump = body(frame);
    return jump?.construct === construct ? undefined : jump;
  };
}

function compileLoop({ construct, iteration, ...node }: Loop): Executable {
  const [turns, body] = [compileIteration(iteration), compileStatements(node.body)];
  return (frame) => {
    let jump: Jump | undefined;
    let found = false;
    for (const _ of turns(frame)) {
      frame.caller.checkInterrupts();
      found = true;
      jump = body(frame);
      if (jump && (jump.exit || jump.construct !== construct)) break;
    }
    if (iteration.kind !== 'while') frame.values[slots.found] = found;
    return jump?.construct === construct ? undefined : jump;
  };
}

function compileChoice({ subject, ...node }: Choice): Executable {
  const evaluate = subject && compileValue(subject.sql);
  const branches = node.branches.map(({ condition, body }) => ({
    holds: compileTest(condition),
    body: compileStatements(body),
  }));
  const otherwise = node.otherwise && compileStatements(node.otherwise);
  return (frame) => {
    const given = evaluate?.(frame);
    if (subject && given) frame.declare(subject.local.slot, given, given.value);
    for (const { holds, body } of branches) if (holds(frame)) return body(frame);
    if (!otherwise)
      throw new VarveError(sqlState.case_not_found, 'case not found', { hint: 'CASE statement is missing ELSE part.' });
    return otherwise(frame);
  };
}

function compileAction(node: Action): Executable {
  switch (node.kind) {
    case 'block':
      return compileBlock(node);
    case 'loop':
      return compileLoop(node);
    case 'choice':
      return compileChoice(node);
    case 'jump': {
      const holds = node.when && compileTest(node.when);
      return (frame) => (!holds || holds(frame) ? node : undefined);
    }
    case 'return': {
      const resultIn = node.value && compileResult(node.value);
      return (frame) => {
        if (resultIn) frame.results.push(resultIn(frame));
        return returned;
      };
    }
    default: {
      const task = compileTask(node);
      return (frame) => void task?.(frame);
    }
  }
}

/** The statements after which control always goes on to the next. */
function compileTask(node: Action): ((frame: Frame) => void) | undefined {
  switch (node.kind) {
    case 'assign': {
      const [evaluate, set] = [compileValue(node.value), compileSetter(node.target)];
      return (frame) => {
        const given = evaluate(frame);
        set(frame, given.value, given);
      };
    }
    case 'returnNext': {
      const resultIn = node.value ? compileResult(node.value) : outputsOf;
      return (frame) => frame.addResult(resultIn(frame));
    }
    case 'returnQuery':
      return compileReturnQuery(node.command);
    case 'run':
      return compileRun(node.command, node.into);
    case 'perform':
      return compilePerform(node.sql);
    case 'call':
      return compileCall(node.sql);
    case 'open':
      return compileOpen(node);
    case 'fetch':
      return compileFetch(node);
    case 'close':
      return compileClose(node.variable);
    case 'raise':
      return compileRaise(node);
    case 'reraise':
      return (frame) => {
        throw handled(frame, 'RAISE without parameters');
      };
    case 'assert':
      return compileAssert(node.condition, node.message);
    case 'diagnostics':
      return compileDiagnostics(node);
    default:
      return undefined;
  }
}

function returningOf(routine: RoutineDefinition): Returning {
  const set = routine.returnsSet;
  if (routine.procedure) return { set, bare: 'a procedure' };
  if (routine.returns.oid === voidType.oid) return { set, bare: 'function returning void' };
  return { set, bare: outputSlots(routine).length > 0 ? 'function with OUT parameters' : undefined };
}

export function parseRoutine(routine: RoutineDefinition): ParsedBody {
  const found = { name: 'found', slot: slots.found };
  const visible = { name: found.name, label: routine.name, local: found, outer: parameterNames(routine) };
  const p = new Reader(routine.body, returningOf(routine), visible, slots.firstParameter + routine.parameters.length);
  if (routine.returns.oid === triggerType.oid) for (const name of triggerVariableNames) p.show(p.newLocal(name));
  else p.show({ name: '$0', slot: slots.result });
  return parseBody(p);
}

export function compilePlpgsql(routine: RoutineDefinition): Body {
  const { block, shadowing } = parseRoutine(routine);
  const body = compileBlock(block);
  const { set, bare } = returningOf(routine);
  return {
    run(frame): void {
      frame.declare(slots.found, flag, false);
      frame.values[slots.result] = null;
      body(frame);
      if (set || frame.results.length > 0) return;
      if (!bare)
        throw new VarveError(
          sqlState.function_executed_no_return_statement,
          'control reached end of function without RETURN',
        );
      frame.results.push(outputsOf(frame));
    },
    check(frame): void {
      for (const name of shadowing)
        complain(
          frame,
          'shadowed_variables',
          sqlState.duplicate_alias,
          `variable "${name}" shadows a previously defined variable`,
        );
      for (const { type } of block.declarations) if (type.kind !== 'variable') compileType(type)(frame);
    },
  };
}
