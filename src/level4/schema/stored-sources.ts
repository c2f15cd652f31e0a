/** Reaches the SQL that definitions hold, to rewrite it for a rename, or to see that it still has a meaning. */

import { VarveError } from '../../common/errors.ts';
import { isInterruption } from '../../common/meter.ts';
import { sqlState } from '../../common/sql-state.ts';
import { baseOf } from '../../common/types/user.ts';
import type { Column, Definition, Id, Parameter, Source, ViewDefinition } from '../../level2/definitions.ts';
import { BrokenKey } from '../../level3/index-key.ts';
import { sourcesOf } from '../../level3/reliance.ts';
import { tableIn } from '../../level3/state.ts';
import { bindPolicyCondition } from '../bind/policy-condition.ts';
import { Scope } from '../bind/scope.ts';
import { bindWhen } from '../bind/trigger.ts';
import { parseScript } from '../syntax/parse.ts';
import type { Query } from '../syntax/tree/query.ts';
import { describe } from './doomed.ts';
import type { Editor } from './editor.ts';
import { asColumn, asPredicate, asValue, rebind, rowScope, type Typing } from './expressions.ts';

/** `bind` binds a text in the place of the source, and throws if it has no meaning there. */
export type Rewrite = (source: Source, bind: (source: Source) => unknown) => Source;

/** A view takes its query's columns by position, so those must keep their places and types. */
function bindView(editor: Editor, view: ViewDefinition, source: Source): void {
  const binder = editor.newBinder(editor.names.inert()).stored(source);
  const { columns } = binder.query(parseScript(source.text)[0] as Query, new Scope(binder));
  view.columns.forEach(({ name, type }, i) => {
    const given = columns.at(i)?.variable.type;
    // The whole row of a table that has changed since is an anonymous record.
    if (
      given &&
      (given.fields || given.element?.fields || baseOf(given).oid === baseOf(editor.catalog.type(type.oid)).oid)
    )
      return;
    throw new VarveError(
      sqlState.datatype_mismatch,
      `its query no longer gives a value of the type of column "${name}"`,
    );
  });
}

function withSources(editor: Editor, object: Definition, rewrite: Rewrite): Definition {
  const expression = (source: Source, typing: Typing, over?: Id): Source =>
    rewrite(source, (text) => {
      const row = over === undefined ? undefined : rowScope(editor, editor.catalog.get(over, 'table', 'domain'));
      return rebind(editor, text, typing, row);
    });
  const ofColumn = (column: Column): Column => ({
    ...column,
    default: column.default && expression(column.default, asColumn(column)),
    generated: column.generated && expression(column.generated, asColumn(column), object.id),
  });
  switch (object.kind) {
    case 'table': {
      const { partitionBy: scheme } = object;
      const keys = scheme?.keys.map((key) => ({
        ...key,
        expression: key.expression && expression(key.expression, asValue, object.id),
      }));
      return { ...object, columns: object.columns.map(ofColumn), partitionBy: scheme && keys && { ...scheme, keys } };
    }
    case 'view':
      return {
        ...object,
        columns: object.columns.map(ofColumn),
        query: rewrite(object.query, (query) => bindView(editor, object, query)),
      };
    case 'check':
      return { ...object, condition: expression(object.condition, asPredicate('CHECK'), object.parent) };
    case 'index':
      return {
        ...object,
        keys: object.keys.map((key) => ({
          ...key,
          expression: key.expression && expression(key.expression, asValue, object.table),
        })),
        where: object.where && expression(object.where, asPredicate('WHERE'), object.table),
      };
    case 'domain':
      return {
        ...object,
        default: object.default && expression(object.default, asColumn({ name: object.name, type: object.base })),
      };
    case 'trigger': {
      const bind = (when: Source): unknown =>
        bindWhen(editor.newBinder(), editor.catalog.get(object.parent, 'table', 'view'), { when });
      return { ...object, when: object.when && rewrite(object.when, bind) };
    }
    case 'policy': {
      const bind = (source: Source): unknown =>
        bindPolicyCondition(editor.newBinder(editor.names.inert()), editor.table(object.parent), source);
      const [using, check] = [object.using, object.check].map((source) => source && rewrite(source, bind));
      return { ...object, using, check };
    }
    case 'routine': {
      const ofParameter = (each: Parameter): Parameter => ({
        ...each,
        default: each.default && expression(each.default, asColumn(each)),
      });
      return { ...object, parameters: object.parameters.map(ofParameter) };
    }
    default:
      return object;
  }
}

/** The new definitions of those objects whose texts `rewrite` changes. It defines nothing. */
export function rewritten(editor: Editor, objects: readonly Definition[], rewrite: Rewrite): Definition[] {
  return objects.flatMap((object) => {
    let changed = false;
    const result = withSources(editor, object, (source, bind) => {
      const after = rewrite(source, bind);
      changed ||= after !== source;
      return after;
    });
    return changed ? result : [];
  });
}

/** Every object that may hold SQL. A label or a field can be named by a text that does not list its type as a use. */
export function objectsWithSources({ catalog }: Editor): Definition[] {
  return (['domain', 'table', 'view', 'check', 'index', 'trigger', 'policy', 'routine'] as const).flatMap(
    (kind): Definition[] => catalog.every(kind),
  );
}

/** Throws if one of an object's texts has no meaning. It tries only those that are `wanted`. */
export function bindSources(editor: Editor, object: Definition, wanted: (source: Source) => boolean): void {
  withSources(editor, object, (source, bind) => {
    if (wanted(source)) bind(source);
    return source;
  });
  if (object.kind !== 'index' || !sourcesOf(object).some(wanted)) return;
  const { indexes } = tableIn(editor.writeSet.state, object.table).shape;
  const key = indexes.find(({ definition }) => definition?.id === object.id)?.key;
  if (key instanceof BrokenKey) throw key.cause;
}

/** Refuses a rename that has left some stored text without a meaning. */
export function refuseBrokenSources(editor: Editor, oldName: string, mentions: (source: Source) => boolean): void {
  for (const object of objectsWithSources(editor)) {
    try {
      bindSources(editor, object, mentions);
    } catch (cause) {
      if (!(cause instanceof VarveError) || isInterruption(cause)) throw cause;
      const user = describe(editor.catalog, { object });
      throw new VarveError(sqlState.feature_not_supported, `cannot rename "${oldName}" because ${user} spells it out`, {
        hint: 'Drop that definition, rename, and create it again.',
        cause,
      });
    }
  }
}
