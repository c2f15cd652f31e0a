/**
 * PostgreSQL's classes of key word. A word that is in none of them is an ordinary name, even where the grammar
 * also gives it a meaning (`key`, `value`, `zone`…).
 */

/** `column` words may name a column or table but no function or type; `function` words the other way round. */
export type KeywordClass = 'reserved' | 'column' | 'function';

const wordsByClass: readonly (readonly [KeywordClass, string])[] = [
  [
    'reserved',
    `all analyse analyze and any array as asc asymmetric both case cast check collate column constraint create
     current_catalog current_date current_role current_time current_timestamp current_user default deferrable desc
     distinct do else end except false fetch for foreign from grant group having in initially intersect into lateral
     leading limit localtime localtimestamp not null offset on only or order placing primary references returning
     select session_user some symmetric system_user table then to trailing true union unique user using variadic when
     where window with`,
  ],
  [
    'column',
    `between bigint bit boolean char character coalesce dec decimal exists extract float greatest grouping inout int
     integer interval json json_array json_arrayagg json_exists json_object json_objectagg json_query json_scalar
     json_serialize json_table json_value least merge_action national nchar none normalize nullif numeric out overlay
     position precision real row setof smallint substring time timestamp treat trim values varchar xmlattributes
     xmlconcat xmlelement xmlexists xmlforest xmlnamespaces xmlparse xmlpi xmlroot xmlserialize xmltable`,
  ],
  [
    'function',
    `authorization binary collation concurrently cross current_schema freeze full ilike inner is isnull join left like
     natural notnull outer overlaps right similar tablesample verbose`,
  ],
];

const classes = new Map(
  wordsByClass.flatMap(([name, words]) => words.split(/\s+/).map((word) => [word, name] as const)),
);

const labelsThatNeedAs = new Set(
  `array as char character create day except fetch filter for from grant group having hour ignore intersect into
   isnull limit minute month notnull offset on order over overlaps precision respect returning second to union varying
   where window with within without year`.split(/\s+/),
);

export function keywordClass(word: string): KeywordClass | undefined {
  return classes.get(word);
}

/** Every word that cannot stand everywhere that a name can, in order. */
export function restrictedWords(): string[] {
  return [...new Set([...classes.keys(), ...labelsThatNeedAs])].sort();
}

/** Whether the word may name an output column with no AS before it. */
export function isBareLabel(word: string): boolean {
  return !labelsThatNeedAs.has(word);
}
