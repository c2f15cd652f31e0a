CREATE DOMAIN relation AS regclass;
--> CREATE DOMAIN
CREATE TABLE noted (r regclass PRIMARY KEY, a regtype[], d relation);
--> CREATE TABLE
INSERT INTO noted VALUES ('noted', '{int4}', 'noted') RETURNING *;
--> r regclass | a regtype[] | d regclass
--> noted | {integer} | noted
SELECT r, r::text, a, a::text, d FROM noted WHERE r = 'noted'::regclass;
--> r regclass | r text | a regtype[] | a text | d regclass
--> noted | noted | {integer} | {integer} | noted
ALTER TABLE noted RENAME TO renamed;
--> ALTER TABLE
SELECT * FROM renamed;
--> r regclass | a regtype[] | d regclass
--> renamed | {integer} | renamed
