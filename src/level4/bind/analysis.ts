/** Facts about bound trees: which variables they make and need, and how far they can be moved or repeated. */
import type { Volatility } from '../functions/builtin.ts';
import type { Expr, Variable } from './expr.ts';
import type { AggregateCall, FrameEdge, Relation, Scan, TokenCondition, WindowCall } from './relation.ts';

/** The parts of one node. */
export interface Anatomy {
  readonly inputs: readonly Relation[];
  readonly exprs: readonly Expr[];
  /** The variables that the node itself gives values to. */
  readonly makes: readonly Variable[];
}

function present<T>(...items: (T | undefined)[]): T[] {
  return items.filter((item) => item !== undefined);
}

function exprsOf(items: readonly { readonly expr: Expr }[] | undefined): Expr[] {
  return items?.map(({ expr }) => expr) ?? [];
}

function ofAggregate(call: AggregateCall): Expr[] {
  return [...call.args, ...present(call.filter), ...exprsOf(call.order)];
}

function ofWindow({ args, frame, function: callee }: WindowCall): Expr[] {
  const ofEdge = (edge: FrameEdge): Expr[] => ('offset' in edge ? present(edge.offset, edge.edge) : []);
  return [...args, ...ofEdge(frame.from), ...ofEdge(frame.to), ...('start' in callee ? present(callee.filter) : [])];
}

function ofSearch(condition: TokenCondition): Expr[] {
  return 'parts' in condition ? condition.parts.flatMap(ofSearch) : [condition.operand];
}

function ofScan({ path, filters = [], laterFilters = [] }: Scan): Expr[] {
  const bounds = [...exprsOf(path?.equal), ...exprsOf(present(path?.least, path?.greatest))];
  return [...filters, ...laterFilters, ...bounds, ...(path?.search?.conditions.flatMap(ofSearch) ?? [])];
}

export function anatomy(node: Relation): Anatomy {
  const unary = (exprs: readonly Expr[], makes: readonly Variable[] = []): Anatomy => ({
    inputs: 'input' in node ? [node.input] : [],
    exprs,
    makes,
  });
  const variables = (items: readonly { readonly variable: Variable }[]): Variable[] =>
    items.map((each) => each.variable);
  switch (node.kind) {
    case 'scan':
      return { ...unary(ofScan(node), [...node.slots.keys()]), inputs: [...(node.partitioned?.leaves.values() ?? [])] };
    case 'generated':
      return unary(node.args, node.columns);
    case 'values':
      return unary(node.rows.flat(), node.columns);
    case 'filter':
      return unary(node.conditions);
    case 'barrier':
    case 'project':
      return unary(exprsOf(node.computed), variables(node.computed));
    case 'join':
      return { inputs: [node.left, node.right], exprs: [...node.conditions, ...(node.keys ?? [])], makes: [] };
    case 'aggregate':
      return unary(
        [...exprsOf(node.keys), ...node.calls.flatMap(ofAggregate)],
        [...variables([...node.keys, ...node.calls, ...present(node.sets)]), ...node.carried],
      );
    case 'window':
      return unary(
        [...exprsOf([...node.partition, ...node.order]), ...node.calls.flatMap(ofWindow)],
        variables(node.calls),
      );
    case 'sort':
    case 'distinct':
      return unary(exprsOf(node.keys));
    case 'limit':
      return unary([...present(node.count, node.offset), ...exprsOf(node.ties)]);
    case 'lockRows':
      return unary([]);
    case 'setOperation':
      return { inputs: node.inputs.map((input) => input.relation), exprs: [], makes: node.columns };
    case 'with':
      return {
        inputs: [node.input, ...node.members.flatMap((each) => each.rows?.relation ?? [])],
        exprs: [],
        makes: [],
      };
    case 'sharedScan':
      return { inputs: present(node.shared.rows?.relation), exprs: [], makes: node.columns };
    case 'recursion':
      return { inputs: [node.seed.relation, node.step.relation], exprs: [], makes: node.columns };
    case 'insert': {
      const update = node.onConflict?.update;
      const exprs = [...exprsOf(node.values), ...exprsOf(update?.assignments), ...present(update?.where)];
      return unary(exprs, [
        ...node.slots.keys(),
        ...(update?.excluded.keys() ?? []),
        ...(node.otherVersion?.keys() ?? []),
      ]);
    }
    case 'update':
      return unary(exprsOf(node.assignments), [...(node.otherVersion?.keys() ?? [])]);
    case 'delete':
      return unary([], [...(node.otherVersion?.keys() ?? [])]);
  }
}

function memoized<T>(compute: (node: Relation) => T): (node: Relation) => T {
  const known = new WeakMap<Relation, T>();
  return (node) => {
    let result = known.get(node);
    if (result === undefined) {
      result = compute(node);
      known.set(node, result);
    }
    return result;
  };
}

/** The inputs whose variables a node's rows can hold. */
export function passedOn(node: Relation): readonly Relation[] {
  if (node.kind === 'join') return node.type === 'semi' || node.type === 'anti' ? [node.left] : [node.left, node.right];
  return 'input' in node && node.kind !== 'aggregate' ? [node.input] : [];
}

/** Puts something in the place of each scan whose variables the relation's rows hold. */
export function replaceScans(node: Relation, replace: (scan: Scan) => Relation): Relation {
  if (node.kind === 'scan') return replace(node);
  const [first, second] = passedOn(node).map((input) => replaceScans(input, replace));
  if (node.kind === 'join') return { ...node, left: first, right: second ?? node.right };
  return first && 'input' in node ? { ...node, input: first } : node;
}

/** The variables that a relation's rows can hold. */
export const outputsOf: (node: Relation) => ReadonlySet<Variable> = memoized((node) => {
  const [{ makes }, inputs] = [anatomy(node), passedOn(node)];
  if (makes.length === 0 && inputs.length === 1) return outputsOf(inputs[0]);
  const outputs = new Set(makes);
  for (const input of inputs) for (const variable of outputsOf(input)) outputs.add(variable);
  return outputs;
});

/** The variables that a relation takes from outside itself. */
export const outerVariablesOf: (node: Relation) => ReadonlySet<Variable> = memoized((node) => {
  const { inputs, exprs, makes } = anatomy(node);
  const found = variablesOf(exprs, new Set(inputs.flatMap((input) => [...outerVariablesOf(input)])));
  for (const variable of makes) found.delete(variable);
  for (const variable of found) if (inputs.some((input) => outputsOf(input).has(variable))) found.delete(variable);
  return found;
});

/** The variables that some expressions need, added to `found`. */
export function variablesOf(exprs: Iterable<Expr>, found: Set<Variable> = new Set()): Set<Variable> {
  for (const expr of exprs) {
    variablesOf(expr.args, found);
    if (expr.kind === 'variable') found.add(expr.variable);
    else if (expr.kind === 'let' || expr.kind === 'any') found.delete(expr.variable);
    else if (expr.kind === 'subquery') for (const variable of outerVariablesOf(expr.rows.relation)) found.add(variable);
  }
  return found;
}

export function usesAny(expr: Expr, variables: { has(variable: Variable): boolean }): boolean {
  return overlaps(variablesOf([expr]), variables);
}

export function overlaps(some: Iterable<Variable>, others: { has(variable: Variable): boolean }): boolean {
  for (const variable of some) if (others.has(variable)) return true;
  return false;
}

const volatilities: readonly Volatility[] = ['immutable', 'stable', 'reading', 'volatile'];

function worse(a: Volatility, b: Volatility): Volatility {
  return volatilities.indexOf(a) < volatilities.indexOf(b) ? b : a;
}

export function volatilityOf(expr: Expr): Volatility {
  if (expr.kind === 'once') return 'stable';
  let found: Volatility = expr.kind === 'call' ? expr.volatility : 'immutable';
  if (expr.kind === 'subquery') found = isVolatileRelation(expr.rows.relation) ? 'volatile' : 'reading';
  for (const arg of expr.args) found = worse(found, volatilityOf(arg));
  return found;
}

export function isVolatile(expr: Expr): boolean {
  return volatilityOf(expr) === 'volatile';
}

/** Whether a commit can evaluate it on another transaction's rows: it needs nothing but a row and the locale. */
export function isRepeatable(expr: Expr): boolean {
  return worse(volatilityOf(expr), 'stable') === 'stable';
}

export const isVolatileRelation: (node: Relation) => boolean = memoized((node) => {
  const { inputs, exprs } = anatomy(node);
  return (
    (node.kind === 'generated' && node.volatility === 'volatile') ||
    exprs.some(isVolatile) ||
    inputs.some(isVolatileRelation)
  );
});

function heightOfExpr(expr: Expr): number {
  let below = expr.kind === 'subquery' ? heightOf(expr.rows.relation) : 0;
  for (const arg of expr.args) below = Math.max(below, heightOfExpr(arg));
  return below + 1;
}

/** How deep a walk of the tree goes, into its expressions and their subqueries too. A node counts by the stack that it takes. */
export const heightOf: (node: Relation) => number = memoized((node) => {
  const { inputs, exprs } = anatomy(node);
  const own = node.kind === 'join' ? 1 : node.kind === 'sharedScan' ? 3 : 2;
  return own + [...inputs.map(heightOf), ...exprs.map(heightOfExpr)].reduce((a, b) => Math.max(a, b), 0);
});
