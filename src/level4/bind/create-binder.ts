/** Ties the binder's modules together. */
import { VarveError } from '../../common/errors.ts';
import { limits } from '../../common/limits.ts';
import type { Source } from '../../level2/definitions.ts';
import type { Query } from '../syntax/tree/query.ts';
import type { Write } from '../syntax/tree/write.ts';
import type { Binder, BoundQuery, Findings, Library } from './binder.ts';
import { bindExpression } from './expression.ts';
import { bindInsert } from './insert.ts';
import type { Names } from './names.ts';
import type { Scope } from './scope.ts';
import { bindSelect } from './select.ts';
import { bindValues, combine } from './set-operation.ts';
import { bindUpdateOrDelete } from './update.ts';
import { bindWith } from './with.ts';

function bindQuery(node: Query | Write, outer: Scope, untyped = false): BoundQuery {
  if (--outer.binder.findings.allowance < 0) {
    throw new VarveError('54001', 'statement is too complex', {
      hint: `Its views may come to ${limits.expandedQueries} queries when they are written out.`,
    });
  }
  const outermost = outer.parent === undefined;
  return bindWith(node.with, outer, (scope) => {
    switch (node.kind) {
      case 'select':
        return bindSelect(node, scope, untyped);
      case 'values':
        return bindValues(node, scope);
      case 'setOperation':
        return combine(
          node,
          bindQuery(node.left, scope.inner(), true),
          bindQuery(node.right, scope.inner(), true),
          scope,
        );
      case 'insert':
        return bindInsert(node, scope, outermost);
      case 'update':
      case 'delete':
        return bindUpdateOrDelete(node, scope, outermost);
    }
  });
}

export interface BinderOptions {
  readonly findings?: Findings;
  readonly external?: Binder['external'];
  /** How many stored texts are being bound around this one. */
  readonly depth?: number;
}

export function createBinder(text: string, names: Names, library: Library, options: BinderOptions = {}): Binder {
  const {
    findings = {
      parameters: [],
      writes: false,
      subqueries: false,
      isolated: false,
      allowance: limits.expandedQueries + text.length,
    },
    external,
    depth = 0,
  } = options;
  if (depth > limits.callDepth) {
    throw new VarveError('54001', 'stack depth limit exceeded', {
      hint: `Views and domains may rest on one another ${limits.callDepth} deep.`,
    });
  }
  const stored = (source: Source): Binder =>
    createBinder(source.text, names.another(source.uses), library, { findings, depth: depth + 1 });
  return { text, names, library, findings, external, expression: bindExpression, query: bindQuery, stored };
}
