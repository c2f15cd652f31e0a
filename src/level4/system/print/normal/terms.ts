/** Makes the typed tree of an expression that has been bound. */

import { arrayOf } from '../../../../common/types/array.ts';
import { int4Type } from '../../../../common/types/integer.ts';
import { unknownType } from '../../../../common/types/pseudo.ts';
import { recordOf } from '../../../../common/types/record.ts';
import { noTypmod } from '../../../../common/types/sql-type.ts';
import { baseOf } from '../../../../common/types/user.ts';
import type { Target } from '../../../bind/coerce.ts';
import { isComparator } from '../../../bind/compare.ts';
import { collationName } from '../../../bind/object-names.ts';
import { standardDomain } from '../../../bind/standard-domains.ts';
import type * as Syntax from '../../../syntax/tree/expression.ts';
import { type Analysis, NoNormalForm, traced } from './analysis.ts';
import { callTerm } from './calls.ts';
import { asCondition, cast, literal, resolved, unified } from './casts.ts';
import { fieldTerm, referenceTerm, starOutputs, starTerm } from './columns.ts';
import { operation, quantified } from './operators.ts';
import {
  againstQuery,
  betweenTerm,
  comparison,
  distinctTerm,
  inTerm,
  isTerm,
  logicalTerm,
  negation,
} from './predicates.ts';
import type { Term } from './tree.ts';

function typeOf({ trace }: Analysis, node: Syntax.Expression): Target {
  const { type, typmod } = traced(trace.expressions, node);
  return { type, typmod };
}

export function termOf(analysis: Analysis, node: Syntax.Expression): Term {
  switch (node.kind) {
    case 'number':
      return cast(analysis, literal(unknownType, node.text), typeOf(analysis, node));
    case 'string':
      return literal(unknownType, node.value);
    case 'boolean':
      return literal(typeOf(analysis, node).type, node.value ? 't' : 'f');
    case 'null':
      return literal(unknownType, null);
    case 'parameter':
    case 'default':
      throw new NoNormalForm();
    case 'column':
      return referenceTerm(analysis, node);
    case 'star':
      return starTerm(analysis, node);
    case 'field':
      return fieldTerm(analysis, node);
    case 'subscript':
      return subscriptTerm(analysis, node);
    case 'operator': {
      const operands = [...(node.left ? [node.left] : []), node.right].map(analysis.term);
      if (node.left && isComparator(node.operator))
        return comparison(analysis, operands[0], node.operator, operands[1]);
      return operation(analysis, node.operator, operands, typeOf(analysis, node).type);
    }
    case 'and':
    case 'or':
      return logicalTerm(analysis, node);
    case 'not':
      return negation(asCondition(analysis, analysis.term(node.operand)));
    case 'is':
      return isTerm(analysis, node);
    case 'distinct':
      return distinctTerm(analysis, node);
    case 'between':
      return betweenTerm(analysis, node);
    case 'in':
      return inTerm(analysis, node);
    case 'quantifiedArray': {
      const [operand, array] = [node.operand, node.array].map(analysis.term);
      return quantified(analysis, operand, node.operator, node.quantifier === 'all', array);
    }
    case 'quantifiedQuery':
      return againstQuery(
        analysis,
        analysis.term(node.operand),
        node.operator,
        node.quantifier,
        analysis.query(node.query),
      );
    case 'subquery': {
      // One that is compared with a row has no type of its own.
      const { type, typmod } = analysis.trace.expressions.get(node) ?? { type: unknownType };
      return { kind: 'subquery', type, typmod, form: node.form, query: analysis.query(node.query), args: [] };
    }
    case 'case':
      return caseTerm(analysis, node);
    case 'cast':
      return castTerm(analysis, node);
    case 'collate': {
      const operand = resolved(analysis, analysis.term(node.operand));
      const text = collationName(analysis.binder.names.findCollation(node.collation).id, analysis.at) ?? '';
      return { kind: 'collate', type: operand.type, text, args: [operand] };
    }
    case 'array':
      return arrayTerm(analysis, node);
    case 'row': {
      const args = fieldTerms(analysis, node.fields);
      const fields = args.map(({ type, typmod = noTypmod }, i) => ({ name: `f${i + 1}`, type, typmod }));
      return { kind: 'row', type: recordOf(fields), args };
    }
    case 'call':
      return callTerm(analysis, node);
  }
}

export function fieldTerms(analysis: Analysis, nodes: readonly Syntax.Expression[]): Term[] {
  return nodes.flatMap((node) =>
    node.kind === 'star' ? starOutputs(analysis, node).map(({ term }) => term) : analysis.term(node),
  );
}

function subscriptTerm(analysis: Analysis, node: Syntax.Subscripting): Term {
  const given = resolved(analysis, analysis.term(node.operand));
  const { element } = baseOf(given.type);
  const place = (index: Syntax.Expression | undefined): Term | undefined => {
    const term = index && analysis.term(index);
    return term && (element ? cast(analysis, term, { type: int4Type }) : resolved(analysis, term));
  };
  const slice = node.subscripts.some(({ kind }) => kind === 'slice');
  const subscripts = node.subscripts.map((each) =>
    each.kind === 'slice'
      ? { slice, lower: place(each.lower), upper: place(each.upper) }
      : { slice, lower: slice ? literal(int4Type, '1') : undefined, upper: place(each.index) },
  );
  return { kind: 'subscript', ...typeOf(analysis, node), subscripts, args: [given] };
}

function caseTerm(analysis: Analysis, node: Syntax.Case): Term {
  const operand = node.operand && resolved(analysis, analysis.term(node.operand));
  const tests = node.branches.map(({ condition }) => {
    const term = analysis.term(condition);
    return operand ? operation(analysis, '=', [operand, term]).args[1] : asCondition(analysis, term);
  });
  const [otherwise, ...results] = unified(analysis, [
    node.otherwise ? analysis.term(node.otherwise) : literal(unknownType, null),
    ...node.branches.map(({ result }) => analysis.term(result)),
  ]);
  const branches = tests.map((when, i) => ({ when, result: results[i] }));
  const { typmod } = typeOf(analysis, node);
  return { kind: 'case', type: otherwise.type, typmod, branches, otherwise, args: operand ? [operand] : [] };
}

/** A cast of a constructor is made of its elements. */
function arrayTerm(analysis: Analysis, node: Syntax.ArrayConstructor, target?: Target): Term {
  const items = node.elements.map((each) =>
    each.kind === 'array' ? arrayTerm(analysis, each, target) : analysis.term(each),
  );
  const nested = items.some((item) => item.type.element);
  if (!target) {
    const args = unified(analysis, items);
    return { kind: 'array', type: nested ? args[0].type : arrayOf(args[0].type), args };
  }
  const wanted = { type: (nested ? undefined : target.type.element) ?? target.type, typmod: target.typmod };
  const args = items.map((item) => cast(analysis, item, wanted, false));
  return { kind: 'array', type: target.type, typmod: args[0]?.typmod, args };
}

function castTerm(analysis: Analysis, { operand, type }: Syntax.Cast): Term {
  if (standardDomain(type)?.isAlias === false) throw new NoNormalForm();
  const target = analysis.binder.names.type(type);
  if (operand.kind === 'array' && target.type.element) {
    const array = arrayTerm(analysis, operand, { ...target, type: baseOf(target.type) });
    return cast(analysis, array, target, false);
  }
  const term = analysis.term(operand);
  // The parser makes a cast of the precision in CURRENT_TIMESTAMP(3).
  if (term.kind === 'keyword' && type.start === operand.start) {
    return { ...term, ...target, text: `${term.text}(${type.modifiers[0]})` };
  }
  return cast(analysis, term, target, false);
}
