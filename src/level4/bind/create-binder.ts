/** Ties the binder's modules together. */

import { VarveError } from '../../common/errors.ts';
import { limits } from '../../common/limits.ts';
import { sqlState } from '../../common/sql-state.ts';
import type { Id, Source } from '../../level2/definitions.ts';
import { CatalogReader } from '../../level3/catalog-reader.ts';
import type { Query } from '../syntax/tree/query.ts';
import type { Write } from '../syntax/tree/write.ts';
import { heightOf } from './analysis.ts';
import type { Binder, BoundQuery, Findings, Library, Past } from './binder.ts';
import { bindExpression } from './expression.ts';
import { bindInsert } from './insert.ts';
import type { Names } from './names.ts';
import type { Scope } from './scope.ts';
import { bindSelect } from './select.ts';
import { bindValues, combine } from './set-operation.ts';
import { bindUpdateOrDelete } from './update.ts';
import { bindWith } from './with.ts';

function tooComplex(hint: string): VarveError {
  return new VarveError(sqlState.statement_too_complex, 'statement is too complex', { hint });
}

/** Every query passes here from the inside out, so the limits are met before any walk can go far beyond them. */
function bindQuery(node: Query | Write, outer: Scope, untyped = false): BoundQuery {
  if (--outer.binder.findings.allowance < 0) {
    throw tooComplex(`Its views may come to ${limits.expandedQueries} queries when they are written out.`);
  }
  const query = bindByKind(node, outer, untyped);
  if (heightOf(query.relation) > limits.planDepth) throw tooComplex(`A plan may be ${limits.planDepth} steps deep.`);
  return query;
}

function bindByKind(node: Query | Write, outer: Scope, untyped: boolean): BoundQuery {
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

export function newFindings(text: string, parameters: Findings['parameters'] = []): Findings {
  return {
    parameters,
    writes: false,
    subqueries: false,
    isolated: false,
    allowance: limits.expandedQueries + text.length,
  };
}

export interface BinderOptions {
  readonly findings?: Findings;
  readonly external?: Binder['external'];
  readonly past?: Past;
  /** How many stored texts are being bound around this one. */
  readonly depth?: number;
}

export function createBinder(text: string, names: Names, library: Library, options: BinderOptions = {}): Binder {
  const { findings = newFindings(text), external, past, depth = 0 } = options;
  if (depth > limits.callDepth) {
    throw new VarveError(sqlState.statement_too_complex, 'stack depth limit exceeded', {
      hint: `Views and domains may rest on one another ${limits.callDepth} deep.`,
    });
  }
  const stored = (source: Source, owner?: Id): Binder =>
    createBinder(source.text, (owner === undefined ? names : names.asOwner(owner)).another(source.uses), library, {
      findings,
      past,
      depth: depth + 1,
    });
  const asOf = (then: Past): Binder => {
    const catalog = new CatalogReader(then.version.state.catalog, then.open ? names.catalog.topics : undefined);
    return createBinder(text, names.over(catalog), library, { findings, past: then, depth });
  };
  const today = (): Binder =>
    createBinder(text, names.over(names.reader?.catalog ?? names.catalog), library, { findings, depth });
  return {
    text,
    names,
    library,
    findings,
    past,
    external,
    expression: bindExpression,
    query: bindQuery,
    stored,
    asOf,
    today,
  };
}
