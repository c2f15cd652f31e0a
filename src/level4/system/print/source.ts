/**
 * Gives stored SQL as it must be written today. The text has the names of its time, and `Source.uses` says what they
 * meant; today's names are spliced in, and the rest stays as its author wrote it.
 */
import { regclassType } from '../../../common/types/object.ts';
import type { Definition, Source, Use } from '../../../level2/definitions.ts';
import { type Namespace, namespaces } from '../../../level3/catalog.ts';
import { columnName } from '../../bind/column-name.ts';
import { isFirstBuiltin } from '../../bind/first-names.ts';
import { isSystemName, type Name, written } from '../../bind/names.ts';
import { isInput, qualifiedName, shortestName, type Viewpoint } from '../../bind/object-names.ts';
import { spliced } from '../../schema/source-text.ts';
import { parseQualifiedName, parseTypeName } from '../../syntax/parse.ts';
import { quoteIdentifier, quoteLiteral } from '../../syntax/quote.ts';
import type { Call, Cast, ColumnReference, Expression, Star } from '../../syntax/tree/expression.ts';
import type { QualifiedName, Span, TypeName } from '../../syntax/tree/name.ts';
import type { FromItem, FunctionTable, Query, TableReference, Target, With } from '../../syntax/tree/query.ts';
import { type Mentions, mentionsIn, withOldColumns } from './old-columns.ts';

type Node = Expression | FromItem | Query;

interface Edit extends Span {
  readonly text: string;
}

interface Used {
  readonly use: Use;
  readonly object: Definition;
}

/** The members of WITH that a table's name would find instead of the table. */
type Members = ReadonlySet<string>;

function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null;
}

class Splicer {
  readonly #edits: Edit[] = [];
  readonly #source: Source;
  readonly #at: Viewpoint;
  readonly #mentions: Mentions;

  constructor(source: Source, at: Viewpoint) {
    this.#source = source;
    this.#at = at;
    this.#mentions = mentionsIn(source.text);
  }

  text(): string {
    const edits = this.#edits.toSorted((a, b) => a.start - b.start || a.end - b.end);
    // The parser may put one node in two places of a tree, and so it may have been edited twice.
    return spliced(
      this.#source,
      edits.filter(({ start }, i) => i === 0 || start >= edits[i - 1].end),
    ).text;
  }

  /** A name can stand anywhere in any kind of node, so this goes by the shape of the tree and not by its grammar. */
  visit(part: object, outer: Members): void {
    const clause = !Array.isArray(part) && 'with' in part ? (part.with as With | undefined) : undefined;
    const members = clause ? this.#with(clause, outer) : outer;
    const before = this.#edits.length;
    if ('modifiers' in part) this.#type(part as TypeName);
    if ('collation' in part && part.collation) this.#collation(part.collation as QualifiedName);
    if ('kind' in part) this.#node(part as Node, members);
    for (const child of Object.values(part)) if (isObject(child) && child !== clause) this.visit(child, members);
    if ('targets' in part) this.#keepColumnNames(part.targets as readonly Target[], this.#edits.slice(before));
  }

  #with({ recursive, members }: With, outer: Members): Members {
    const known = new Set([...outer, ...(recursive ? members.map(({ name }) => name) : [])]);
    for (const { name, statement } of members) {
      this.visit(statement, known);
      known.add(name);
    }
    return known;
  }

  #node(node: Node, members: Members): void {
    if (node.kind === 'table') this.#table(node, members);
    else if (node.kind === 'function') this.#functionTable(node);
    else if (node.kind === 'call') this.#call(node);
    else if (node.kind === 'cast') this.#cast(node);
    else if (node.kind === 'column' || node.kind === 'star') this.#qualifiers(node);
    else if (node.kind === 'select' && /^table\b/i.test(this.#source.text.slice(node.start, node.start + 6))) {
      // TABLE takes no alias.
      this.#replace({ start: node.start, end: node.from[0].start }, 'SELECT * FROM ');
    }
  }

  #replace({ start, end }: Span, text: string): void {
    if (this.#source.text.slice(start, end) !== text) this.#edits.push({ start, end, text });
  }

  #append({ end }: Span, name: string): void {
    this.#edits.push({ start: end, end, text: ` AS ${quoteIdentifier(name)}` });
  }

  #used(name: Name, space: Namespace): Used[] {
    const key = JSON.stringify(written(name));
    return this.#source.uses.flatMap((use) => {
      const object = JSON.stringify(use.written) === key ? this.#at.names.catalog.find(use.id) : undefined;
      return object && namespaces[object.kind] === space ? [{ use, object }] : [];
    });
  }

  #table(node: TableReference, members: Members): void {
    const { name, alias, systemTime } = node;
    if (name.schema === undefined && members.has(name.name)) return;
    const [used] = this.#used(name, 'relation');
    if (!used) return;
    const { object, use } = used;
    const today = members.has(object.name) ? qualifiedName(object, this.#at) : shortestName(object, this.#at);
    const time = systemTime ? ` ${this.#source.text.slice(systemTime.start, systemTime.end)}` : '';
    const item = withOldColumns(today + time, node, use, object, this.#mentions);
    if (item !== undefined) this.#replace(node, item);
    else this.#replace(name, today);
    if (item === undefined && !alias && object.name !== name.name) this.#append(node, name.name);
  }

  /** `schema.table.column` would not find a table that has moved, or that now stands under an alias. */
  #qualifiers(node: ColumnReference | Star): void {
    if (node.qualifiers.length < 2) return;
    const table = node.qualifiers[node.qualifiers.length - 1];
    const namesakes = new Set(this.#source.uses.filter((use) => use.written.at(-1) === table).map(({ id }) => id));
    if (namesakes.size > 1) return;
    this.#replace(node, `${quoteIdentifier(table)}.${node.kind === 'star' ? '*' : quoteIdentifier(node.name)}`);
  }

  #collation(name: QualifiedName): void {
    const [used] = this.#used(name, 'collation');
    if (used) this.#replace(name, shortestName(used.object, this.#at));
  }

  #typeToday(name: Name): string | undefined {
    const builtin = this.#at.names.another([]).findType(name);
    const isTable = !builtin || !isFirstBuiltin('type', name.name);
    const [used] = [...this.#used(name, 'type'), ...(isTable ? this.#used(name, 'relation') : [])];
    return used ? shortestName(used.object, this.#at, true) : builtin && this.#builtinToday('type', name);
  }

  #builtinToday(space: 'type' | 'routine', { schema, name }: Name): string | undefined {
    return !schema && this.#at.names.mayHideBuiltin(space, name) ? `pg_catalog.${quoteIdentifier(name)}` : undefined;
  }

  #type(type: TypeName): void {
    const today = this.#typeToday(type);
    if (today) this.#replace(type, today + (type.array ? '[]' : ''));
  }

  #routine({ name, args }: Call): Definition | undefined {
    const routines = this.#used(name, 'routine').map(({ object }) => object);
    const fits = (each: Definition): boolean =>
      each.kind === 'routine' && each.parameters.filter(isInput).length === args.length;
    return routines.find(fits) ?? routines[0];
  }

  #call(call: Call): void {
    const builtins = isSystemName(call.name) ? this.#at.library.functions(call.name.name) : [];
    const routine = this.#routine(call);
    const other = (): string | undefined =>
      builtins.length === 0 ? this.#typeToday(call.name) : this.#builtinToday('routine', call.name);
    const today = routine ? shortestName(routine, this.#at) : other();
    if (today) this.#replace(call.name, today);
    for (const [i, arg] of call.args.entries()) {
      if (builtins.some(({ params }) => params[i] === regclassType)) this.#relationLiteral(arg, '::regclass');
    }
  }

  #functionTable(node: FunctionTable): void {
    const { name } = node.call.name;
    const routine = this.#routine(node.call);
    if (routine && routine.name !== name && !node.alias && !node.columnDefinitions) this.#append(node, name);
  }

  #cast({ operand, type }: Cast): void {
    if (!isSystemName(type) || type.array || operand.kind !== 'string' || /^(\d+|-)$/.test(operand.value)) return;
    if (type.name === 'regclass') this.#relationLiteral(operand, '');
    if (type.name !== 'regtype') return;
    const named = parseTypeName(operand.value);
    const today = this.#typeToday(named);
    if (today) this.#replace(operand, quoteLiteral(today + (named.array ? '[]' : '')));
  }

  #relationLiteral(node: Expression, suffix: string): void {
    if (node.kind !== 'string' || /^(\d+|-)$/.test(node.value)) return;
    const [used] = this.#used(parseQualifiedName(node.value), 'relation');
    if (used) this.#replace(node, quoteLiteral(shortestName(used.object, this.#at)) + suffix);
  }

  /** A column without an alias may be named after a function or a type, whose name has just changed. */
  #keepColumnNames(targets: readonly Target[], edits: readonly Edit[]): void {
    for (const target of targets) {
      if (target.alias !== undefined || !edits.some(({ start }) => start >= target.start && start < target.end))
        continue;
      const name = columnName(target.expression);
      const renamed = ({ id, written }: Use): boolean =>
        written.at(-1) === name && this.#at.names.catalog.find(id)?.name !== name;
      if (this.#source.uses.some(renamed)) this.#append(target, name);
    }
  }
}

/** `tree` is what the source's text parses to. */
export function spliceNames(source: Source, tree: Span, at: Viewpoint): string {
  const splicer = new Splicer(source, at);
  splicer.visit(tree, new Set());
  return splicer.text();
}
