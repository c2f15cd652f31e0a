/** Operators, casts, access methods and operator classes. All are built in. */

import type { CastRule } from '../../../common/types/cast-rule.ts';
import { listedCasts } from '../../../common/types/casts.ts';
import { type Id, noId, ownerRoleId } from '../../../level2/definitions.ts';
import { isComparator, mirrored } from '../../bind/compare.ts';
import { inputTypes, systemSchemaId } from '../../bind/object-names.ts';
import { operatorId } from '../builtin-objects.ts';
import { type BuiltinOperator, strategies } from '../builtin-operators.ts';
import { isRelabelling } from '../builtin-routines.ts';
import { bool, char, int2, type Listing, listing, name, oid, regproc } from '../define-table.ts';
import { btree } from '../index-methods.ts';
import type { Inspection } from '../inspection.ts';
import { idAllocator } from '../oids.ts';
import { titleOf } from './classes.ts';
import { accessMethods, heapId } from './storage.ts';

const negations = new Map(Object.entries({ '=': '<>', '<>': '=', '<': '>=', '>=': '<', '>': '<=', '<=': '>' }));

function commutator({ name, left, right, family }: BuiltinOperator, at: Inspection): Id {
  return family && isComparator(name) ? operatorId(mirrored[name], right, left, at.builtins) : noId;
}

function negator({ name, left, right }: BuiltinOperator, at: Inspection): Id {
  const opposite = negations.get(name) ?? (name.startsWith('!') ? name.slice(1) : `!${name}`);
  return operatorId(opposite, left, right, at.builtins);
}

const pgOperator = (): Listing =>
  listing(['pg_operator', 2617], (at: Inspection) => at.builtins.operators.all, {
    oid: oid((o) => o.id),
    oprname: name((o) => o.name),
    oprnamespace: oid(systemSchemaId),
    oprowner: oid(ownerRoleId),
    oprkind: char((o) => (o.left === noId ? 'l' : 'b')),
    oprcanmerge: bool((o) => o.name === '='),
    oprcanhash: bool((o) => o.name === '='),
    oprleft: oid((o) => o.left),
    oprright: oid((o) => o.right),
    oprresult: oid((o) => o.result),
    oprcom: oid(commutator),
    oprnegate: oid(negator),
    // An operator is implemented under its own symbol, and not by a function with a name.
    oprcode: regproc(noId),
    oprrest: regproc(noId),
    oprjoin: regproc(noId),
  });

/** Gives each item an oid of its own. */
function numbered<T>(items: readonly T[], keyOf: (item: T) => string): (T & { readonly rowId: Id })[] {
  const idFor = idAllocator();
  return items.map((item) => ({ ...item, rowId: idFor(keyOf(item)) }));
}

function castFunction(rule: CastRule, at: Inspection): Id {
  const named = isRelabelling(rule) ? [] : at.builtins.routines.named(rule.to.name);
  return named.find((each) => `${inputTypes(each)}` === `${rule.from.oid}`)?.id ?? noId;
}

const pgCast = (): Listing =>
  listing(['pg_cast', 2605], () => numbered(listedCasts, ({ from, to }) => `${from.oid} ${to.oid}`), {
    oid: oid((c) => c.rowId),
    castsource: oid((c) => c.from.oid),
    casttarget: oid((c) => c.to.oid),
    castfunc: oid(castFunction),
    castcontext: char((c) => c.context[0]),
    castmethod: char((c) => (isRelabelling(c) ? 'b' : 'f')),
  });

const pgAm = (): Listing =>
  listing(titleOf('pg_am'), () => accessMethods, {
    oid: oid((method) => method.id),
    amname: name((method) => method.name),
    amhandler: regproc(noId),
    amtype: char((method) => (method.id === heapId ? 't' : 'i')),
  });

const pgOpclass = (): Listing =>
  listing(['pg_opclass', 2616], (at: Inspection) => at.builtins.classes.all, {
    oid: oid((c) => c.id),
    opcmethod: oid((c) => c.family.method.id),
    opcname: name((c) => c.name),
    opcnamespace: oid(systemSchemaId),
    opcowner: oid(ownerRoleId),
    opcfamily: oid((c) => c.family.id),
    opcintype: oid((c) => c.type.oid),
    opcdefault: bool((c) => c.isDefault),
    opckeytype: oid(noId),
  });

const pgOpfamily = (): Listing =>
  listing(['pg_opfamily', 2753], (at: Inspection) => [...new Set(at.builtins.classes.all.map((c) => c.family))], {
    oid: oid((f) => f.id),
    opfmethod: oid((f) => f.method.id),
    opfname: name((f) => f.name),
    opfnamespace: oid(systemSchemaId),
    opfowner: oid(ownerRoleId),
  });

function strategyOf({ name, family }: BuiltinOperator): number {
  return family && isComparator(name) ? strategies.indexOf(name) + 1 : 0;
}

const pgAmop = (): Listing =>
  listing(['pg_amop', 2602], (at: Inspection) => at.builtins.operators.all.filter((o) => strategyOf(o) > 0), {
    oid: oid((o) => o.id),
    amopfamily: oid((o) => o.family?.id),
    amoplefttype: oid((o) => o.left),
    amoprighttype: oid((o) => o.right),
    amopstrategy: int2(strategyOf),
    amoppurpose: char('s'),
    amopopr: oid((o) => o.id),
    amopmethod: oid(btree.id),
    amopsortfamily: oid(noId),
  });

export const operatorTables = [pgOperator, pgCast, pgAm, pgOpclass, pgOpfamily, pgAmop];
