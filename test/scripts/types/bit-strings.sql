-- Literals and casts
SELECT B'101', X'1f', b'', 'x0A'::varbit, 'b11'::bit(2), BIT '101', '101'::bit, '101'::"bit";
--> ?column? bit | ?column? bit | ?column? bit | varbit bit varying | bit bit | bit bit | bit bit | bit bit
--> 101 | 00011111 | "" | 00001010 | 11 | 101 | 1 | 101
SELECT B'102';
--> error 22P02
SELECT X'1g';
--> error 22P02
SELECT B'101'::bit(5), B'10111'::bit(2), B'10111'::varbit(2), B'1'::varbit(4), '10'::text::bit(3), B'10'::text;
--> bit bit | bit bit | varbit bit varying | varbit bit varying | bit bit | text text
--> 10100 | 10 | 10 | 1 | 100 | 10
SELECT 44::bit(10), 44::bit(3), (-44)::bit(12), (-2)::bit(40), 3::bit, 2::"bit", (-1)::bigint::bit(70), 5::bigint::bit(64);
--> bit bit | bit bit | bit bit | bit bit | bit bit | bit bit | bit bit | bit bit
--> 0000101100 | 100 | 111111010100 | 1111111111111111111111111111111111111110 | 1 | 0 | 1111111111111111111111111111111111111111111111111111111111111111111111 | 0000000000000000000000000000000000000000000000000000000000000101
SELECT B'1110'::int, X'ffffffff'::int, X'ffffffff'::bigint, X'8000000000000000'::bigint, B''::int;
--> int4 integer | int4 integer | int8 bigint | int8 bigint | int4 integer
--> 14 | -1 | 4294967295 | -9223372036854775808 | 0
SELECT X'1ffffffff'::int;
--> error 22003
SELECT B'1'::varbit::int;
--> error 42846
SELECT 1::varbit;
--> error 42846
SELECT ARRAY[5, 6]::bit(3)[], '{101,11}'::varbit[];
--> array bit[] | varbit bit varying[]
--> {101,110} | {101,11}
SELECT ('x' || encode(sha224('a'), 'hex'))::bit(64)::bigint;
--> int8 bigint
--> -6065375403586247953
SELECT (28::bit(8) OPERATOR(pg_catalog.&) B'00010000') = B'00010000';
--> ?column? boolean
--> t
SELECT '1'::bit(0);
--> error 22023
SELECT format_type(1560, NULL), format_type(1560, -1), format_type(1560, 3), format_type(1562, -1), format_type(1563, 4);
--> format_type text | format_type text | format_type text | format_type text | format_type text
--> bit | "\"bit\"" | bit(3) | bit varying | bit varying(4)[]
CREATE DOMAIN nibble AS bit(4);
--> CREATE DOMAIN
SELECT 5::nibble;
--> nibble bit
--> 0101

-- Operators and functions
SELECT B'10001' || B'011', B'10001' & B'01101', B'10001' | B'01101', B'10001' # B'01101', ~B'10001';
--> ?column? bit varying | ?column? bit | ?column? bit | ?column? bit | ?column? bit
--> 10001011 | 00001 | 11101 | 11100 | 01110
SELECT B'10001' << 3, B'10001' >> 2, B'10001' << -1, B'10001' >> 2147483647, B'101'::varbit & '110';
--> ?column? bit | ?column? bit | ?column? bit | ?column? bit | ?column? bit
--> 01000 | 00100 | 01000 | 00000 | 100
SELECT B'1' & B'10';
--> error 22026
SELECT length(B'10111'), bit_length(B'10111'), octet_length(B'101110001'), bit_count(B'10111');
--> length integer | bit_length integer | octet_length integer | bit_count bigint
--> 5 | 5 | 2 | 4
SELECT substring(B'110010111111' FROM 3 FOR 2), substring(B'1100' FROM 2), substring(B'1100' FROM -1 FOR 3);
--> substring bit | substring bit | substring bit
--> 00 | 100 | 1
SELECT substring(B'1100' FROM 1 FOR -1);
--> error 22011
SELECT position(B'010' IN B'000001101011'), position(B'' IN B'1'), position(B'' IN B''), position(B'11' IN B'1');
--> position integer | position integer | position integer | position integer
--> 8 | 1 | 0 | 0
SELECT overlay(B'01010101010101010' PLACING B'11111' FROM 2 FOR 3), overlay(B'0000' PLACING B'11' FROM 4);
--> overlay bit | overlay bit
--> 0111110101010101010 | 00011
SELECT get_bit(B'101010101', 6), set_bit(B'101010101', 6, 0);
--> get_bit integer | set_bit bit
--> 1 | 101010001
SELECT get_bit(B'1', 1);
--> error 2202E
SELECT set_bit(B'1', 0, 2);
--> error 22023
SELECT to_jsonb(B'101'), B'1' || 'a'::text, coalesce(B'1', B'11'::varbit);
--> to_jsonb jsonb | ?column? text | coalesce bit
--> "\"101\"" | 1a | 1

-- Columns and indexes
CREATE TABLE flags (fixed bit(3) UNIQUE DEFAULT B'000', free varbit(70) PRIMARY KEY);
--> CREATE TABLE
INSERT INTO flags VALUES (B'101', B'1'), ('110', '10'), (B'111', B''), (B'001', B'01'), (B'010', 1::bit(70)), (B'011', 2::bit(70));
--> INSERT 6
INSERT INTO flags VALUES (B'10', B'0');
--> error 22026
INSERT INTO flags VALUES ('1000', B'0');
--> error 22026
INSERT INTO flags VALUES (B'100', 1::bit(71));
--> error 22001
INSERT INTO flags VALUES (B'100', B'10');
--> error 23505
INSERT INTO flags VALUES (4, B'0');
--> error 42804
SELECT * FROM flags ORDER BY free;
--> fixed bit | free bit varying
--> 111 | ""
--> 010 | 0000000000000000000000000000000000000000000000000000000000000000000001
--> 011 | 0000000000000000000000000000000000000000000000000000000000000000000010
--> 001 | 01
--> 101 | 1
--> 110 | 10
SELECT fixed FROM flags WHERE free >= B'01' AND free <> '10' ORDER BY 1;
--> fixed bit
--> 001
--> 101
SELECT free FROM flags WHERE fixed = '101' OR fixed = B'11'::varbit;
--> free bit varying
--> 1
SELECT bit_and(fixed), bit_or(fixed), bit_xor(fixed) FROM flags WHERE fixed > B'1';
--> bit_and bit | bit_or bit | bit_xor bit
--> 100 | 111 | 100
SELECT column_name::text, data_type::text, character_maximum_length::int FROM information_schema.columns WHERE table_name = 'flags' ORDER BY 1;
--> column_name text | data_type text | character_maximum_length integer
--> fixed | bit | 3
--> free | bit varying | 70
ALTER TABLE flags ALTER fixed TYPE bit(4);
--> error 22026
ALTER TABLE flags ALTER free TYPE varbit(3);
--> error 22001
ALTER TABLE flags ALTER fixed TYPE varbit;
--> ALTER TABLE
