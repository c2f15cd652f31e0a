/** Reaches the SQL that definitions hold, for the renames that have to rewrite it. */
import { VarveError } from '../../common/errors.ts';
import { isInterruption } from '../../common/meter.ts';
import type { Column, Definition, Id, Parameter, Source } from '../../level2/definitions.ts';
import { Scope } from '../bind/scope.ts';
import { bindWhen } from '../bind/trigger.ts';
import { parseScript } from '../syntax/parse.ts';
import type { Query } from '../syntax/tree/query.ts';
import { describe } from './doomed.ts';
import type { Editor } from './editor.ts';
import { asColumn, asPredicate, asValue, rebind, rowScope, type Typing } from './expressions.ts';

/** `bind` binds a text in the place of the source, and throws if it has no meaning there. */
export type Rewrite = (source: Source, bind: (source: Source) => unknown) => Source;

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
  const bindQuery = (source: Source): unknown => {
    const binder = editor.newBinder(editor.names.inert()).stored(source);
    return binder.query(parseScript(source.text)[0] as Query, new Scope(binder));
  };
  switch (object.kind) {
    case 'table':
      return { ...object, columns: object.columns.map(ofColumn) };
    case 'view':
      return { ...object, columns: object.columns.map(ofColumn), query: rewrite(object.query, bindQuery) };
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
  return (['domain', 'table', 'view', 'check', 'index', 'trigger', 'routine'] as const).flatMap((kind): Definition[] =>
    catalog.every(kind),
  );
}

/** Refuses a rename that has left some stored text without a meaning. */
export function refuseBrokenSources(editor: Editor, oldName: string, mentions: (source: Source) => boolean): void {
  for (const object of objectsWithSources(editor)) {
    try {
      withSources(editor, object, (source, bind) => {
        if (mentions(source)) bind(source);
        return source;
      });
    } catch (cause) {
      if (!(cause instanceof VarveError) || isInterruption(cause)) throw cause;
      const user = describe(editor.catalog, { object });
      throw new VarveError('0A000', `cannot rename "${oldName}" because ${user} spells it out`, {
        hint: 'Drop that definition, rename, and create it again.',
        cause,
      });
    }
  }
}
