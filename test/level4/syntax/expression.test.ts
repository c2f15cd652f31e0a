import { expect, test } from 'vitest';
import { parseExpression, parseTypeName } from '../../../src/level4/syntax/parse.ts';
import { walk } from '../../../src/level4/syntax/walk.ts';
import { outline, outlineType } from './outline.ts';

const cases = (text: string) =>
  text
    .trim()
    .split('\n')
    .map((line) => line.split('→').map((side) => side.trim()));

test.each(
  cases(`
  a or b or c and d and not e          → (or a b (and c d (not e)))
  not a = b is null                    → (not (is-null (= a b)))
  a = not b = c                        → (= a (not (= b c)))
  a is null = b notnull                → (!is-null (= (is-null a) b))
  a < b like c || d + e * f ^ g        → (< a (~~ b (|| c (+ d (* e (^ f g))))))
  a - b - c ^ d ^ e                    → (- (- a b) (^ (^ c d) e))
  - a ^ 2                              → (^ (- a) 2)
  @ a + b || c                         → (|| (@ (+ a b)) c)
  -2147483648 - - -1                   → (- -2147483648 1)
  -1::int                              → (- (::int4 1))
  a<-1                                 → (< a -1)
  a@-1                                 → (@- a 1)
  a!=b                                 → (<> a b)
  a*/* b /* c */ */d--e                → (* a d)
  a operator(pg_catalog.*) b + c       → (* a (+ b c))
  a between 1 and 2 and b              → (and (between a 1 2) b)
  a is not distinct from b = c         → (!distinct a (= b c))
  a not in (1, 2) in (b)               → (in (!in a 1 2) b)
  a not in ((select 1))                → (not (=any a))
  a in ((select 1), 2)                 → (in a scalar-select 2)
  a not like all (b) = c               → (= (!~~all a b) c)
  a ilike b escape '!'                 → (~~* a (like_escape b '!'))
  a not similar to b                   → (!~ a (similar_to_escape b))
  a + b at time zone c collate "C"     → (+ a (timezone (collate c) b))
  ((select 1) union select 2)          → scalar-setOperation
  ((select 1) + 2)                     → (+ scalar-select 2)
  (a).b[1][2:3].c                      → (.c (subscript (.b a) 1 2 3))
  (values)                             → values
  s.t.select                           → s.t.select
  array[[1], [2]]                      → (array (array 1) (array 2))
  case a when 1 then 2 else 3 end      → (case a 1 2 3)
  (a, b) overlaps row(c, d)            → (overlaps a b c d)
  extract(YEAR from a)                 → (extract 'year' a)
  position(a in b)                     → (position b a)
  substring(a for 2 from 3)            → (substring a 3 2)
  substring(a for 2)                   → (substring a 1 (::int4 2))
  substring(a similar b escape c)      → (substring a b c)
  overlay(a placing b from 1 for 2)    → (overlay a b 1 2)
  trim(trailing 'x' from a)            → (rtrim a 'x')
  trim(from a)                         → (btrim a)
  current_timestamp(3) - current_date  → (- (::timestamptz(3) (current_timestamp)) (current_date))
  char 'ab' || N'c'                    → (|| (::bpchar 'ab') (::bpchar 'c'))
  interval '1' hour to minute          → (::interval(3072) '1')
  timestamptz(3) 'x' - time            → (- (::timestamptz(3) 'x') time)
  X'1F'                                → (::bit 'x1F')
  f(a order by b) filter (where c) over (partition by d order by e rows 1 preceding) → (f a b c d e 1)
`),
)('%s', (sql, tree) => {
  expect(outline(parseExpression(sql))).toBe(tree);
});

test.each(
  cases(`
  INTEGER                        → int4
  double precision[3][]          → float8[]
  float(24)                      → float4
  float                          → float8
  dec(5, -2)                     → numeric(5,-2)
  char                           → bpchar(1)
  "char"                         → char
  national character varying(2)  → varchar(2)
  time(2) with time zone array   → timetz(2)[]
  timestamp without time zone    → timestamp
  interval(3)                    → interval(32767,3)
  interval year to month         → interval(6)
  interval day to second(1)      → interval(7176,1)
  s.double                       → double
`),
)('the type %s', (sql, type) => {
  expect(outlineType(parseTypeName(sql))).toBe(type);
});

test('each node spans text that parses to the same node', () => {
  const sql = " /* */ (a + 1) * -f(b, c)::int between (x).y[1] and case when z then date '1' end or not (q) ";
  const spans: string[][] = [];
  walk(parseExpression(sql), (node) => {
    spans.push([outline(node), outline(parseExpression(sql.slice(node.start, node.end)))]);
  });
  expect(spans).toHaveLength(21);
  for (const [whole, part] of spans) expect(part).toBe(whole);
});

test('walk skips what a visitor declines, and subqueries', () => {
  const kinds: string[] = [];
  walk(parseExpression('f(a) + (select b)'), ({ kind }) => kinds.push(kind) && kind !== 'call');
  expect(kinds).toEqual(['operator', 'call', 'subquery']);
});
