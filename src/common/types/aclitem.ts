/** One entry of an access list, such as `reader=r*w/owner`. It is held as its text, and so names its roles. */
import { VarveError } from '../errors.ts';
import { sqlState } from '../sql-state.ts';
import type { SqlType } from './sql-type.ts';
import { textType, utf8Form } from './text.ts';

/** In the order in which an entry shows them. */
const letters = new Map(
  Object.entries({
    insert: 'a',
    select: 'r',
    update: 'w',
    delete: 'd',
    truncate: 'D',
    references: 'x',
    trigger: 't',
    execute: 'X',
    usage: 'U',
    create: 'C',
    temporary: 'T',
    connect: 'c',
    set: 's',
    'alter system': 'A',
    maintain: 'm',
  }),
);

export const aclPrivileges: readonly string[] = [...letters.keys()];

export interface AclItem {
  /** Empty for PUBLIC. */
  readonly grantee: string;
  readonly grantor: string;
  readonly rights: readonly { readonly privilege: string; readonly grantable: boolean }[];
}

function printRole(name: string): string {
  return /^\w*$/.test(name) ? name : `"${name.replaceAll('"', '""')}"`;
}

export function printAclItem({ grantee, grantor, rights }: AclItem): string {
  const marks = [...letters].map(([privilege, letter]) => {
    const held = rights.filter((each) => each.privilege === privilege);
    return held.length === 0 ? '' : letter + (held.some((each) => each.grantable) ? '*' : '');
  });
  return `${printRole(grantee)}=${marks.join('')}/${printRole(grantor)}`;
}

const role = String.raw`"(?:[^"]|""){1,63}"|\w{1,63}`;
const entry = new RegExp(`^(${role})?=((?:[${[...letters.values()].join('')}]\\*?){0,64})/(${role})$`);

export function parseAclItem(text: string): AclItem {
  const match = entry.exec(text.trim());
  if (!match)
    throw new VarveError(sqlState.invalid_text_representation, `invalid input syntax for type aclitem: "${text}"`);
  const [, grantee = '', marks, grantor] = match;
  const unquoted = (name: string): string => (name.startsWith('"') ? name.slice(1, -1).replaceAll('""', '"') : name);
  const rights = [...letters].flatMap(([privilege, letter]) =>
    marks.includes(letter) ? { privilege, grantable: marks.includes(`${letter}*`) } : [],
  );
  return { grantee: unquoted(grantee), grantor: unquoted(grantor), rights };
}

const parse = (text: string): string => printAclItem(parseAclItem(text));

export const aclitemType: SqlType<string> = {
  ...textType,
  oid: 1033,
  arrayOid: 1034,
  name: 'aclitem',
  label: 'aclitem',
  category: 'U',
  preferred: false,
  length: 16,
  parse,
  binary: utf8Form(parse, textType.print),
  fromJs: (input, locale) => parse(String(textType.fromJs(input, locale))),
};
