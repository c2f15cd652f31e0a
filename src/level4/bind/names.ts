/**
 * Finds what a name means. Typed SQL goes by the search path, and leaves a list of what it used. Stored SQL goes by
 * that list instead, and so means the same for good, whatever is renamed, added or searched later.
 */

import { sqlState } from '../../common/sql-state.ts';
import { arrayOf } from '../../common/types/array.ts';
import { typeByName } from '../../common/types/catalog.ts';
import { isCollatable } from '../../common/types/collation.ts';
import { type Collation, type Field, noTypmod, type SqlType } from '../../common/types/sql-type.ts';
import { maxNameBytes } from '../../common/types/text.ts';
import {
  type CollationDefinition,
  type Column,
  type Definition,
  type DefinitionOf,
  type Id,
  isTemporary,
  noId,
  type SchemaDefinition,
  type TypeRef,
  temporarySchemaId,
  type Use,
} from '../../level2/definitions.ts';
import { type Namespace, namespaces } from '../../level3/catalog.ts';
import type { CatalogReader } from '../../level3/catalog-reader.ts';
import { type BuiltinCollation, builtinCollation, collationFrom, declaredCollation } from '../../level3/collations.ts';
import { ownedWhole, type Rights } from '../../level3/rights.ts';
import type { QualifiedName, TypeName } from '../syntax/tree/name.ts';
import { isSystemTableName } from '../system/oids.ts';
import { isFirstBuiltin } from './first-names.ts';
import { locatedAt, mistake } from './mistake.ts';
import { standardDomain } from './standard-domains.ts';

export type RelationDefinition = DefinitionOf<'table' | 'view' | 'index' | 'sequence'>;

export interface Typed {
  readonly type: SqlType;
  readonly typmod: number;
  readonly collation?: Collation;
}

/** A name, with its place in the text if it has one. */
export type Name = Pick<QualifiedName, 'schema' | 'name'> & Partial<QualifiedName>;

export function written({ schema, name }: Name): string[] {
  return schema === undefined ? [name] : [schema, name];
}

export function isSystemName({ schema }: Name): boolean {
  return schema === undefined || schema === 'pg_catalog';
}

export function isKnownLanguage({ provider, locale = '' }: BuiltinCollation): boolean {
  return provider !== 'i' || locale === 'und' || Intl.NumberFormat.supportedLocalesOf(locale).length > 0;
}

/** Whose rights a text is bound with. The engine's own SQL has none, and nothing is checked. */
interface Authority {
  /** The current role, which needs USAGE on schemas and EXECUTE on routines. */
  readonly user?: Rights;
  /** Who needs the rights on relations: in a view, its owner. Absent if the text is bound but will not be run. */
  readonly reader?: Rights;
  /** Whether the current role is that of a SECURITY DEFINER routine, and so not the one that has made the session's objects. */
  readonly isDefiner?: boolean;
  /** `row_security` is off. */
  readonly refusesPolicies?: boolean;
}

export class Names implements Authority {
  readonly user: Rights | undefined;
  readonly reader: Rights | undefined;
  readonly isDefiner: boolean | undefined;
  readonly refusesPolicies: boolean | undefined;
  readonly catalog: CatalogReader;
  readonly searchPath: readonly string[];
  readonly #pinned: readonly Use[] | undefined;
  readonly #used = new Map<string, { object: Definition; written: string[]; slots: Set<number> }>();

  /** `searchPath` has `$user` replaced already. */
  constructor(
    catalog: CatalogReader,
    searchPath: readonly string[],
    pinned?: readonly Use[],
    { user, reader, isDefiner, refusesPolicies }: Authority = {},
  ) {
    this.user = user;
    this.reader = reader;
    this.isDefiner = isDefiner;
    this.refusesPolicies = refusesPolicies;
    this.catalog = catalog;
    this.searchPath = searchPath;
    this.#pinned = pinned;
  }

  /** For another text: a stored one with its `uses`, or a new one whose uses are to be listed apart. */
  another(pinned?: readonly Use[]): Names {
    return new Names(this.catalog, this.searchPath, pinned, this);
  }

  /** For the text of a view. */
  asOwner(owner: Id): Names {
    const reader = this.reader?.of(owner);
    return new Names(this.catalog, this.searchPath, this.#pinned, {
      user: this.user,
      reader,
      isDefiner: this.isDefiner,
      refusesPolicies: this.refusesPolicies,
    });
  }

  /** For a text that is only to be stored or described. */
  inert(): Names {
    return new Names(this.catalog, this.searchPath, this.#pinned, { user: this.user, isDefiner: this.isDefiner });
  }

  /** The same search path in another catalog. */
  over(catalog: CatalogReader): Names {
    return new Names(catalog, this.searchPath, this.#pinned, this);
  }

  schema(name: string): SchemaDefinition | undefined {
    if (name === 'pg_temp') return this.#temporarySchema();
    return this.catalog.named('schema', noId, name).find((object) => object.kind === 'schema');
  }

  /** Whether a name is qualified by a schema that does not exist. */
  lacksSchema({ schema }: Name): boolean {
    return schema !== undefined && schema !== 'pg_catalog' && schema !== 'information_schema' && !this.schema(schema);
  }

  /** Whether a column's qualifier names the schema that this object is in, or was in when the text was stored. */
  isIn(object: Definition, schema: string): boolean {
    if (!this.#pinned) return this.schema(schema)?.id === object.parent;
    return this.#pinned.some(({ id, written }) => id === object.id && (written.length < 2 || written[0] === schema));
  }

  /** The schemas of the search path that exist and may be used. New objects go into the first. */
  path(): SchemaDefinition[] {
    return this.searchPath
      .flatMap((name) => this.schema(name) ?? [])
      .filter((schema) => this.user?.has(schema, 'usage') ?? true);
  }

  /** Where a bare name is looked for. Temporary objects come first unless the path places them, but routines never count. */
  searched(space: Namespace, name: string): SchemaDefinition[] {
    const path = this.path();
    const temporary = this.#temporarySchema();
    if (!temporary) return path;
    const others = path.filter((schema) => schema !== temporary);
    if (space === 'routine') return others;
    const isPlaced = others.length < path.length;
    if (!isPlaced && !this.#mayBePlanted(name)) return [temporary, ...others];
    // `pg_catalog` is not among these schemas, and comes before them all.
    if (isSystemTableName(name)) return others;
    return isPlaced ? path : [...others, temporary];
  }

  /** All that the name could mean, best first. This does not count as a use. */
  candidates(space: Namespace, name: Name): Definition[] {
    if (this.#pinned) {
      const objects = this.#pins(name).flatMap((use) => this.catalog.find(use.id) ?? []);
      return objects.filter((object) => namespaces[object.kind] === space);
    }
    const schemas =
      name.schema === undefined ? this.searched(space, name.name) : [this.schema(name.schema) ?? []].flat();
    const found: Definition[] = [];
    for (const schema of schemas) {
      this.user?.require(schema, 'usage');
      found.push(...this.catalog.named(space, schema.id, name.name));
      if (found.length > 0 && space !== 'routine') break;
    }
    return found;
  }

  /** Whether a created object goes before the built-in one of this name. */
  hidesBuiltin(space: 'type' | 'routine', name: Name): boolean {
    if (name.schema !== undefined || isFirstBuiltin(space, name.name)) return false;
    if (space === 'routine') return this.candidates(space, name).length > 0;
    const object = this.#typeOrRelation(name);
    return object !== undefined && object.kind !== 'index' && object.kind !== 'sequence';
  }

  /** Whether a built-in object must be printed with its schema. A dump is restored with `public` for its path. */
  mayHideBuiltin(space: 'type' | 'routine', name: string): boolean {
    if (isFirstBuiltin(space, name)) return false;
    return new Names(this.catalog, [...this.searchPath, 'public']).hidesBuiltin(space, { name });
  }

  findRelation(name: Name): RelationDefinition | undefined {
    return this.candidates('relation', name)[0] as RelationDefinition | undefined;
  }

  relation(name: Name): RelationDefinition {
    const found = this.findRelation(name);
    if (found) return found;
    throw mistake(sqlState.undefined_table, `relation "${written(name).join('.')}" does not exist`, undefined, {
      offset: name.start,
    });
  }

  /**
   * Notes that the text depends on an object. Add to the set that it gives each column that is named. A table that
   * serves as a type gets an entry of its own, whose lack of named columns says that all of them count.
   */
  use(object: Definition, name: Name, asType = false): Set<number> {
    const key = JSON.stringify([object.id, written(name), asType]);
    const entry = this.#used.get(key) ?? { object, written: written(name), slots: new Set<number>() };
    this.#used.set(key, entry);
    return entry.slots;
  }

  /** What to store beside the text. */
  uses(): Use[] {
    return [...this.#used.values()].map(({ object, written, slots }) => {
      if (object.kind !== 'table' && object.kind !== 'view') return { id: object.id, written };
      const columns = object.columns.map(({ slot, name }) => ({ slot, name }));
      return { id: object.id, written, columns, slots: [...slots] };
    });
  }

  /** A relation's columns as this text knows them. One that has been dropped since keeps its place, without `column`. */
  columnsOf(relation: DefinitionOf<'table' | 'view'>, name: Name): { name: string; column: Column | undefined }[] {
    const then = this.#pins(name).find((use) => use.id === relation.id)?.columns;
    if (!then) return relation.columns.map((column) => ({ name: column.name, column }));
    const now = new Map(relation.columns.map((column) => [column.slot, column]));
    return then.map(({ slot, name }) => ({ name, column: now.get(slot) }));
  }

  findType(name: Name): SqlType | undefined {
    const builtin = isSystemName(name) ? typeByName(name.name) : undefined;
    if (builtin && !this.hidesBuiltin('type', name)) return builtin;
    const object = this.#typeOrRelation(name);
    if (!object && name.name.startsWith('_')) return this.#arrayNamed(name);
    if (!object || object.kind === 'index' || object.kind === 'sequence') return undefined;
    this.use(object, name, true);
    return this.catalog.type(object.id);
  }

  type(name: TypeName): Typed {
    if (name.ofColumn) return this.#typeOfColumn(name);
    const standard = standardDomain(name);
    if (standard?.isAlias)
      return { type: name.array ? arrayOf(standard.type) : standard.type, typmod: standard.typmod };
    if (standard)
      throw mistake(
        sqlState.feature_not_supported,
        `type ${written(name).join('.')} is supported only in a cast of one value`,
        name,
      );
    const element = this.findType(name);
    if (!element) throw this.#noSuchType(name);
    const { modifier } = element;
    if (name.modifiers.length > 0 && !modifier) {
      throw mistake(sqlState.syntax_error, `type modifier is not allowed for type "${element.label}"`, name);
    }
    const typmod =
      modifier && name.modifiers.length > 0 ? locatedAt(name, () => modifier.pack(name.modifiers)) : noTypmod;
    return { type: name.array ? arrayOf(element) : element, typmod };
  }

  typeOf(ref: TypeRef): Typed {
    const type = this.catalog.type(ref.oid);
    return { type, typmod: ref.typmod, collation: declaredCollation(this.catalog.catalog, ref) ?? type.collation };
  }

  findCollation(name: Name): BuiltinCollation | CollationDefinition {
    const named = builtinCollation(name.name);
    const builtin = isSystemName(name) ? named : undefined;
    const [created] = this.candidates('collation', name);
    // Stored SQL keeps its meaning on a runtime that knows other languages.
    if (builtin && (this.#pinned ? !created : isKnownLanguage(builtin))) return builtin;
    if (created?.kind === 'collation') return created;
    // Varve 0.1.0 took these with any schema.
    if (named && named.provider !== 'i') return named;
    const [shown, offset] = [written(name).join('.'), name.start];
    if (this.lacksSchema(name))
      throw mistake(sqlState.invalid_schema_name, `schema "${name.schema}" does not exist`, undefined, { offset });
    const [code, message] = /^([a-z]{2,3}_[A-Z]{2}\b|C\.|pg_unicode_fast$)/.test(name.name)
      ? [sqlState.feature_not_supported, `collation "${shown}" is not supported`]
      : [sqlState.undefined_object, `collation "${shown}" for encoding "UTF8" does not exist`];
    throw mistake(code, message, undefined, {
      offset,
      hint: 'The collations of ICU have names such as "en-US-x-icu".',
    });
  }

  /** For a value of the type, if it has one yet. */
  collation(name: QualifiedName, type?: SqlType): Collation {
    if (type && !isCollatable(type))
      throw mistake(sqlState.datatype_mismatch, `collations are not supported by type ${type.label}`, name);
    const found = this.findCollation(name);
    if ('kind' in found) this.use(found, name);
    return collationFrom(found);
  }

  fieldOf(column: Column): Field {
    return { name: column.name, ...this.typeOf(column.type) };
  }

  /** No other session can make it, so asking is no read. */
  #temporarySchema(): SchemaDefinition | undefined {
    return this.catalog.catalog.get(temporarySchemaId) as SchemaDefinition | undefined;
  }

  /** Whether a caller may have made a temporary object of this name, for a routine to take for its own. */
  #mayBePlanted(name: string): boolean {
    if (!this.isDefiner) return false;
    const holders = (['relation', 'type'] as const).flatMap((space) =>
      this.catalog.named(space, temporarySchemaId, name),
    );
    return holders.some((object) => ownedWhole(this.catalog, object)?.owner !== this.user?.role);
  }

  /** A type goes before a relation, except that a temporary object keeps its place in the search. */
  #typeOrRelation(name: Name): Definition | undefined {
    const [type] = this.candidates('type', name);
    if (!type) return this.findRelation(name);
    const relation = this.#temporarySchema() && this.findRelation(name);
    if (!relation || !('columns' in relation) || isTemporary(type.id) === isTemporary(relation.id)) return type;
    const first = this.searched('type', name.name).find(({ id }) => id === type.parent || id === relation.parent);
    return first?.id === relation.parent ? relation : type;
  }

  /** The array of `mood` is called `_mood`. */
  #arrayNamed(name: Name): SqlType | undefined {
    const element = name.name.length <= maxNameBytes ? this.findType({ ...name, name: name.name.slice(1) }) : undefined;
    return element && element.arrayOid !== 0 ? arrayOf(element) : undefined;
  }

  #typeOfColumn(node: TypeName): Typed {
    const { database: schema, schema: table, name } = node;
    if (table === undefined)
      throw mistake(sqlState.syntax_error, `improper %TYPE reference (too few dotted names): ${name}`, node);
    const relation = this.relation({ ...node, schema, name: table });
    const column = 'columns' in relation ? relation.columns.find((each) => each.name === name) : undefined;
    if (!column)
      throw mistake(sqlState.undefined_column, `column "${name}" of relation "${table}" does not exist`, node);
    return { ...this.typeOf(column.type), collation: undefined };
  }

  #noSuchType(name: TypeName): Error {
    if (isSystemName(name) && unsupportedTypes.has(name.name)) {
      return mistake(sqlState.feature_not_supported, `type ${name.name} is not supported`, name);
    }
    if (this.lacksSchema(name)) {
      return mistake(sqlState.invalid_schema_name, `schema "${name.schema}" does not exist`, name);
    }
    return mistake(sqlState.undefined_object, `type "${written(name).join('.')}" does not exist`, name);
  }

  #pins(name: Name): readonly Use[] {
    const parts = written(name);
    const same = (use: Use): boolean =>
      use.written.length === parts.length && parts.every((p, i) => p === use.written[i]);
    return this.#pinned?.filter(same) ?? [];
  }
}

const unsupportedTypes = new Set(
  `timetz money macaddr macaddr8 xml tsvector tsquery point line lseg box path polygon
   circle int4range int8range numrange tsrange tstzrange daterange pg_lsn refcursor`.split(/\s+/),
);
