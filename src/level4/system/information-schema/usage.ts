/** Which objects use which. The body of a routine is looked into only when it runs, so only its defaults count. */
import type { Definition, DefinitionOf, Kind, Use } from '../../../level2/definitions.ts';
import { type Columns, type Listing, listing, name, partsOf } from '../define-table.ts';
import type { Inspection } from '../inspection.ts';
import { type Attribute, attributesOf, columnNames, relationOf } from '../relations.ts';
import { located, locatedType, nameColumns, specific, udtColumns } from './data-type.ts';
import { everyOwned } from './visibility.ts';

interface Usage {
  readonly user: Definition;
  readonly used: Definition;
  readonly slots: readonly number[];
}

function sourcesOf(object: DefinitionOf<'view' | 'check' | 'routine'>): readonly (readonly Use[])[] {
  if (object.kind === 'routine') return object.parameters.map((each) => each.default?.uses ?? []);
  return [object.kind === 'view' ? object.query.uses : object.condition.uses];
}

/** As the standard has it, a role sees the uses of the objects that it owns. */
function usages(kind: 'view' | 'check' | 'routine', ...usedKinds: Kind[]): (at: Inspection) => Usage[] {
  return (at) =>
    at.every(kind).flatMap((user) => {
      const uses = sourcesOf(user).flat();
      return [...new Set(uses.map(({ id }) => id))].flatMap((id) => {
        const used = at.find(id, ...usedKinds);
        const slots = [...new Set(uses.flatMap((use) => (use.id === id && use.slots) || []))];
        return used && at.rights.owns(used) ? { user, used, slots } : [];
      });
    });
}

const user = (prefix: string): Columns<Usage> => nameColumns<Usage>(prefix, (u) => located(u.user));
const used = (prefix: string): Columns<Usage> => nameColumns<Usage>(prefix, (u) => located(u.used));
const usedRoutine = nameColumns<Usage>('specific', (u) => specific(u.used));

const viewTableUsage = (): Listing =>
  listing('view_table_usage', usages('view', 'table', 'view'), { ...user('view'), ...used('table') });

const viewColumnUsage = (): Listing =>
  listing(
    'view_column_usage',
    partsOf({ all: usages('view', 'table', 'view') }, (usage, at) =>
      columnNames(usage.used.id, usage.slots, at).map((column) => ({ ...usage, column })),
    ),
    { ...user('view'), ...used('table'), column_name: name((u) => u.column) },
  );

const viewRoutineUsage = (): Listing =>
  listing('view_routine_usage', usages('view', 'routine'), { ...user('table'), ...usedRoutine });

const checkRoutineUsage = (): Listing =>
  listing('check_constraint_routine_usage', usages('check', 'routine'), {
    ...nameColumns<Usage>('constraint', ({ user: { parent, name } }, at) => {
      return { schema: at.catalog.get(parent, 'table', 'domain').parent, name };
    }),
    ...usedRoutine,
  });

const usingRoutine = nameColumns<Usage>('specific', (u) => specific(u.user));

const routineRoutineUsage = (): Listing =>
  listing('routine_routine_usage', usages('routine', 'routine'), {
    ...usingRoutine,
    ...nameColumns<Usage>('routine', (u) => specific(u.used)),
  });

const routineSequenceUsage = (): Listing =>
  listing('routine_sequence_usage', usages('routine', 'sequence'), {
    ...usingRoutine,
    ...user('routine'),
    ...used('sequence'),
  });

const routineTableUsage = (): Listing =>
  listing('routine_table_usage', usages('routine', 'table', 'view'), {
    ...usingRoutine,
    ...user('routine'),
    ...used('table'),
  });

function ownedColumns(at: Inspection): Attribute[] {
  return everyOwned(at, 'table', 'view').flatMap((each) => attributesOf(relationOf(each, at), at));
}

const ofColumn: Columns<Attribute> = {
  ...nameColumns<Attribute>('table', (a) => a.relation),
  column_name: name((a) => a.name),
};

const columnUdtUsage = (): Listing =>
  listing('column_udt_usage', ownedColumns, { ...udtColumns<Attribute>((a) => a.type), ...ofColumn });

const columnDomainUsage = (): Listing =>
  listing('column_domain_usage', (at: Inspection) => ownedColumns(at).filter((a) => at.find(a.type.oid, 'domain')), {
    ...nameColumns<Attribute>('domain', (a, at) => locatedType(a.type, at)),
    ...ofColumn,
  });

const columnColumnUsage = (): Listing =>
  listing(
    'column_column_usage',
    partsOf({ all: ownedColumns }, (column, at) =>
      columnNames(column.relation.id, column.generated?.slots ?? [], at).map((name) => ({
        ...column,
        name,
        dependent: column.name,
      })),
    ),
    { ...ofColumn, dependent_column: name((a) => a.dependent) },
  );

export const usageViews = [
  viewTableUsage,
  viewColumnUsage,
  viewRoutineUsage,
  checkRoutineUsage,
  routineRoutineUsage,
  routineSequenceUsage,
  routineTableUsage,
  columnUdtUsage,
  columnDomainUsage,
  columnColumnUsage,
];
