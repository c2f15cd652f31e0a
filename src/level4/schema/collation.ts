/** CREATE COLLATION, and the COLLATE clause of a definition. */
import { unsupported, VarveError } from '../../common/errors.ts';
import { sqlState } from '../../common/sql-state.ts';
import { boolType } from '../../common/types/boolean.ts';
import { type Collated, collationOf, optionsOf } from '../../common/types/collation.ts';
import type { CollationDefinition, TypeRef } from '../../level2/definitions.ts';
import { defaultCollationId, withDeclared } from '../../level3/collations.ts';
import { anyLocale } from '../bind/expr.ts';
import { mistake } from '../bind/mistake.ts';
import type { Option, QualifiedName } from '../syntax/tree/name.ts';
import type { CreateCollation } from '../syntax/tree/schema.ts';
import type { Editor } from './editor.ts';
import { nameClash, schemaFor } from './naming.ts';

type Order = Pick<CollationDefinition, 'locale' | 'deterministic'>;

/** ICU's older spellings, as in `de@collation=phonebook`. */
const olderWords = new Map(
  `collation:co colstrength:ks colcaselevel:kc colcasefirst:kf colnumeric:kn colalternate:ka primary:level1
  secondary:level2 tertiary:level3 yes:true no:false non-ignorable:noignore phonebook:phonebk traditional:trad`
    .split(/\s+/)
    .map((pair) => pair.split(':') as [string, string]),
);

function languageTag(written: string): string {
  const [base, keywords] = written.split('@');
  const words = keywords?.toLowerCase().split(/[;=]/) ?? [];
  const parts = [base.replace(/\..*/, '').replace(/^(root)?$/, 'und'), ...(keywords ? ['u'] : [])];
  const tag = [...parts, ...words.map((word) => olderWords.get(word) ?? word)].join('-').replaceAll('_', '-');
  try {
    const [canonical] = Intl.getCanonicalLocales(tag);
    if (/^und\b/.test(canonical) || Intl.NumberFormat.supportedLocalesOf(canonical).length > 0) return canonical;
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
  }
  throw new VarveError(sqlState.invalid_parameter_value, `ICU locale "${written}" is not known`);
}

function orderFrom(options: readonly Option[]): Order {
  const given = new Map<string, string>();
  for (const option of options) {
    const { name, value = 'true' } = option;
    if (name === 'rules' || name === 'version') throw unsupported(`CREATE COLLATION with ${name.toUpperCase()}`);
    if (!/^(provider|locale|deterministic|lc_collate|lc_ctype)$/.test(name))
      throw mistake(sqlState.syntax_error, `collation attribute "${name}" not recognized`, option);
    if (given.has(name)) throw mistake(sqlState.syntax_error, 'conflicting or redundant options', option);
    given.set(name, String(value));
  }
  const provider = given.get('provider')?.toLowerCase() ?? 'libc';
  if (provider === 'libc' || provider === 'builtin') throw unsupported(`a collation with the provider ${provider}`);
  const invalid = (message: string): Error => new VarveError(sqlState.invalid_object_definition, message);
  if (provider !== 'icu') throw invalid(`unrecognized collation provider: ${provider}`);
  const written = given.get('locale');
  if (written === undefined) throw invalid('parameter "locale" must be specified');
  const locale = languageTag(written);
  optionsOf(locale);
  return { locale, deterministic: boolType.parse(given.get('deterministic') ?? 'true', anyLocale) };
}

function orderLike({ names }: Editor, name: QualifiedName): Order {
  const found = names.another().findCollation(name);
  if ('kind' in found) return { locale: found.locale, deterministic: found.deterministic };
  if (found.provider !== 'i' || !found.locale) throw unsupported(`a copy of the collation "${found.name}"`);
  return { locale: found.locale, deterministic: true };
}

export function createCollation(editor: Editor, { name, from, options, ifNotExists }: CreateCollation): void {
  const schema = schemaFor(editor, name).id;
  const order = from ? orderLike(editor, from) : orderFrom(options);
  const clash = nameClash(editor.catalog, 'collation', schema, name.name);
  if (clash) editor.excuse(clash, ifNotExists);
  else editor.define({ kind: 'collation', ...editor.newObject(name.name, schema), ...order });
}

/** The type with the collation that was written for it, if any. */
export function collated({ names }: Editor, type: TypeRef, name: QualifiedName | undefined): TypeRef {
  return name ? withDeclared(type, names.another().collation(name, names.typeOf(type).type)) : type;
}

/** The type with the collation that was derived for a value, unless it would have that anyway. */
export function derived(type: TypeRef, value: Collated, what: string): TypeRef {
  const collation = collationOf(value);
  if (collation?.rival) {
    throw new VarveError(sqlState.indeterminate_collation, `could not determine which collation to use for ${what}`, {
      hint: 'Use the COLLATE clause to set the collation explicitly.',
    });
  }
  return collation?.id === (value.type.collation?.id ?? defaultCollationId) ? type : withDeclared(type, collation);
}
