/** Domains and composite types, and every other place where a data type is declared. */

import { noTypmod } from '../../../common/types/sql-type.ts';
import type { DomainDefinition, RoutineDefinition, TypeRef } from '../../../level2/definitions.ts';
import { typeOwner } from '../../../level3/dependencies.ts';
import { systemSchemaId } from '../../bind/object-names.ts';
import { type Columns, columnsOf, int4, type Listing, listing, name, varchar, yesOrNo } from '../define-table.ts';
import type { Inspection } from '../inspection.ts';
import { collations, type ListedCollation, schemaOfCollation } from '../pg-catalog/collations.ts';
import { printDefault } from '../print/expression.ts';
import { type Attribute, attributesOf, relationOf } from '../relations.ts';
import {
  collationColumns,
  dataType,
  descriptorColumns,
  type Located,
  located,
  locatedType,
  nameColumns,
  noFacets,
  specific,
  typeColumns,
} from './data-type.ts';
import { everyOwned, everyVisible, visibleColumns, visibleRoutines } from './visibility.ts';

const domains = (): Listing =>
  listing('domains', (at: Inspection) => everyVisible(at, 'domain'), {
    ...nameColumns('domain', located),
    ...typeColumns<DomainDefinition>((d) => d.base),
    data_type: varchar((d, at) => (typeOwner(d.base.oid) ? 'USER-DEFINED' : at.catalog.type(d.base.oid).label)),
    domain_default: varchar((d, at) => d.default && printDefault(d.default, d.base, at)),
    ...nameColumns<DomainDefinition>('udt', (d, at) => locatedType(d.base, at)),
    ...descriptorColumns(() => '1'),
  });

const domainUdtUsage = (): Listing =>
  listing('domain_udt_usage', (at: Inspection) => everyOwned(at, 'domain'), {
    ...nameColumns<DomainDefinition>('udt', (d, at) => locatedType(d.base, at)),
    ...nameColumns('domain', located),
  });

function compositeAttributes(at: Inspection): Attribute[] {
  return everyVisible(at, 'composite').flatMap((type) => attributesOf(relationOf(type, at), at));
}

const attributes = (): Listing =>
  listing('attributes', compositeAttributes, {
    ...nameColumns<Attribute>('udt', (a) => a.relation),
    attribute_name: name((a) => a.name),
    ordinal_position: int4((a) => a.number),
    attribute_default: varchar(),
    is_nullable: yesOrNo((a, at) => !at.find(a.type.oid, 'domain')?.notNull),
    ...typeColumns<Attribute>((a) => a.type),
    ...nameColumns<Attribute>('attribute_udt', (a, at) => locatedType(a.type, at)),
    ...descriptorColumns<Attribute>((a) => `${a.number}`),
    is_derived_reference_attribute: yesOrNo(false),
  });

const userDefinedTypes = (): Listing =>
  listing('user_defined_types', (at: Inspection) => everyVisible(at, 'composite'), {
    ...nameColumns('user_defined_type', located),
    user_defined_type_category: varchar('STRUCTURED'),
    is_instantiable: yesOrNo(true),
    ...columnsOf('varchar is_final ordering_form ordering_category'),
    ...nameColumns('ordering_routine', () => undefined),
    ...columnsOf('varchar reference_type data_type'),
    ...noFacets,
    ...columnsOf('name source_dtd_identifier ref_dtd_identifier'),
  });

/** One declaration of a type. `place` tells it from the others of its object. */
interface Descriptor {
  readonly object: Located;
  readonly kind: 'TABLE' | 'USER-DEFINED TYPE' | 'DOMAIN' | 'ROUTINE';
  readonly place: number | undefined;
  readonly type: TypeRef;
}

function descriptors(at: Inspection): Descriptor[] {
  const ofColumn = ({ relation, number, type }: Attribute): Descriptor => {
    return { object: relation, kind: relation.kind === 'c' ? 'USER-DEFINED TYPE' : 'TABLE', place: number, type };
  };
  const ofRoutine = (routine: RoutineDefinition): Descriptor[] =>
    [routine.returns, ...routine.parameters.map(({ type }) => type)].map((type, place) => {
      return {
        object: specific(routine),
        kind: 'ROUTINE',
        place: place === 0 && routine.procedure ? undefined : place,
        type,
      };
    });
  return [
    ...[...visibleColumns.all(at), ...compositeAttributes(at)].map(ofColumn),
    ...everyVisible(at, 'domain').map(
      (d): Descriptor => ({ object: located(d), kind: 'DOMAIN', place: 1, type: d.base }),
    ),
    ...visibleRoutines(at).flatMap(ofRoutine),
  ];
}

const ofObject: Columns<Descriptor> = {
  ...nameColumns<Descriptor>('object', (d) => d.object),
  object_type: varchar((d) => d.kind),
};

const dataTypePrivileges = (): Listing =>
  listing('data_type_privileges', descriptors, { ...ofObject, dtd_identifier: name((d) => d.place?.toString()) });

function ofElements(at: Inspection): Descriptor[] {
  return descriptors(at).flatMap((each) => {
    const { element, base } = at.catalog.type(each.type.oid);
    return element && !base ? { ...each, type: { oid: element.oid, typmod: noTypmod } } : [];
  });
}

const elementTypes = (): Listing =>
  listing('element_types', ofElements, {
    ...ofObject,
    collection_type_identifier: name((d) => `${d.place}`),
    data_type: varchar((d, at) => dataType(d.type, at)),
    ...noFacets,
    ...collationColumns<Descriptor>((d) => d.type),
    ...nameColumns<Descriptor>('udt', (d, at) => locatedType(d.type, at)),
    ...descriptorColumns<Descriptor>((d) => `a${d.place}`),
  });

const encoding = (): Columns<unknown> => ({
  ...columnsOf('name character_set_catalog character_set_schema'),
  character_set_name: name('UTF8'),
});

const characterSets = (): Listing =>
  listing('character_sets', () => [undefined], {
    ...encoding(),
    character_repertoire: name('UCS'),
    form_of_use: name('UTF8'),
    ...nameColumns('default_collate', () => ({ schema: systemSchemaId, name: 'C' })),
  });

const ofCollation = nameColumns<ListedCollation>('collation', (each) => ({
  schema: schemaOfCollation(each),
  name: each.name,
}));

const collationsView = (): Listing =>
  listing('collations', collations.all, { ...ofCollation, pad_attribute: varchar('NO PAD') });

const applicability = (): Listing =>
  listing('collation_character_set_applicability', collations.all, { ...ofCollation, ...encoding() });

export const typeViews = [
  domains,
  domainUdtUsage,
  attributes,
  userDefinedTypes,
  dataTypePrivileges,
  elementTypes,
  characterSets,
  collationsView,
  applicability,
];
