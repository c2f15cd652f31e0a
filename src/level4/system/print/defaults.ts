/** Prints stored settings and default privileges, and statements that must name the database. */
import type { DefaultGrantsDefinition, Grant, SettingsDefinition } from '../../../level2/definitions.ts';
import { noId } from '../../../level2/definitions.ts';
import { unalteredGrants } from '../../../level3/default-grants.ts';
import { withoutSame } from '../../../level3/rights.ts';
import type { Viewpoint } from '../../bind/object-names.ts';
import { Settings } from '../../settings.ts';
import { quoteIdentifier, quoteLiteral } from '../../syntax/quote.ts';
import { clauses } from './constraint.ts';
import { printRoleName } from './role-name.ts';

/** The text on either side of `DATABASE name`. The name is that of whichever database runs the statement. */
export function onThisDatabase(before: string, after: string): string {
  const text = `${quoteLiteral(`${before} DATABASE `)} || quote_ident(current_database()) || ${quoteLiteral(` ${after}`)}`;
  return `DO ${quoteLiteral(`BEGIN EXECUTE ${text}; END`)}`;
}

function printValue(name: string, value: string): string {
  const items = name === 'search_path' ? Settings.initial.with(name, value).searchPath : [value];
  return items.map(quoteLiteral).join(', ') || "''";
}

export function printSettings({ parent, inDatabase, values }: SettingsDefinition, at: Viewpoint): string[] {
  const role = `ALTER ROLE ${parent === noId ? 'ALL' : printRoleName(parent, at)}`;
  return values.map(({ name, value }) => {
    const change = `SET ${name.split('.').map(quoteIdentifier).join('.')} TO ${printValue(name, value)}`;
    if (!inDatabase) return `${role} ${change}`;
    return onThisDatabase(parent === noId ? 'ALTER' : `${role} IN`, change);
  });
}

export function printDefaultGrants(definition: DefaultGrantsDefinition, at: Viewpoint): string[] {
  const { role, parent, objects, grants } = definition;
  const head = clauses(
    `ALTER DEFAULT PRIVILEGES FOR ROLE ${printRoleName(role, at)}`,
    parent !== noId && `IN SCHEMA ${quoteIdentifier(at.names.catalog.get(parent, 'schema').name)}`,
  );
  const usual = unalteredGrants(definition);
  const right = ({ privilege }: Grant): string => `${privilege} ON ${objects}`.toUpperCase();
  return [
    ...withoutSame(usual, grants).map(
      (each) => `${head} REVOKE ${right(each)} FROM ${printRoleName(each.grantee, at)}`,
    ),
    ...withoutSame(grants, usual).map((each) =>
      clauses(
        `${head} GRANT ${right(each)} TO ${printRoleName(each.grantee, at)}`,
        each.grantable && 'WITH GRANT OPTION',
      ),
    ),
  ];
}
