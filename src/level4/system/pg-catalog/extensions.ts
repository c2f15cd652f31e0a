/** Extensions. Only PL/pgSQL counts as installed: CREATE EXTENSION accepts the others, but stores nothing. */

import { ownerRoleId } from '../../../level2/definitions.ts';
import { systemSchemaId } from '../../bind/object-names.ts';
import { builtinExtensions } from '../../schema/extension.ts';
import { bool, columnsOf, type Listing, listing, name, oid, oids, text, texts } from '../define-table.ts';
import { titleOf } from './classes.ts';

export const plpgsqlExtension = { id: 13499, name: 'plpgsql', comment: 'PL/pgSQL procedural language' };
const version = '1.0';

const pgExtension = (): Listing =>
  listing(titleOf('pg_extension'), () => [plpgsqlExtension], {
    oid: oid((e) => e.id),
    extname: name((e) => e.name),
    extowner: oid(ownerRoleId),
    extnamespace: oid(systemSchemaId),
    extrelocatable: bool(false),
    extversion: text(version),
    extconfig: oids(),
    extcondition: texts(),
  });

const isInstalled = (extension: string): boolean => extension === plpgsqlExtension.name;
const comment = text<string>((e) => (isInstalled(e) ? plpgsqlExtension.comment : undefined));

const pgAvailableExtensions = (): Listing =>
  listing('pg_available_extensions', () => builtinExtensions, {
    name: name((e) => e),
    default_version: text(version),
    installed_version: text((e) => (isInstalled(e) ? version : undefined)),
    comment,
  });

const pgAvailableExtensionVersions = (): Listing =>
  listing('pg_available_extension_versions', () => builtinExtensions, {
    name: name((e) => e),
    version: text(version),
    installed: bool(isInstalled),
    superuser: bool(false),
    trusted: bool(true),
    relocatable: bool(false),
    ...columnsOf('name schema, _name requires'),
    comment,
  });

export const extensionTables = [pgExtension, pgAvailableExtensions, pgAvailableExtensionVersions];
