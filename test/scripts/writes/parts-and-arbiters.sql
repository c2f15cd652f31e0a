-- A domain is checked once, when all the parts of a column have been assigned.
CREATE TYPE bounds AS (low int, high int);
--> CREATE TYPE
CREATE DOMAIN sound_bounds AS bounds CHECK (coalesce((VALUE).low < (VALUE).high, false));
--> CREATE DOMAIN
CREATE DOMAIN couple AS text[] CHECK (cardinality(VALUE) = 2);
--> CREATE DOMAIN
CREATE TABLE rule (b sound_bounds, c couple);
--> CREATE TABLE
INSERT INTO rule (b.low, c[1], b.high, c[2]) VALUES (1, 'x', 2, 'y'), (3, 'p', 4, 'q');
--> INSERT 2
INSERT INTO rule (b.low, b.high) SELECT 5, 6;
--> INSERT 1
INSERT INTO rule (b.low, b.high) VALUES (8, 7);
--> error 23514
INSERT INTO rule (b, c[1]) VALUES ((1, 2), 'alone');
--> error 23514
INSERT INTO rule (b, c[1], c[2]) VALUES ((1, 2), 'x', DEFAULT);
--> error 0A000
UPDATE rule SET b.low = (b).low + 10, b.high = (b).high + 10 RETURNING *;
--> b bounds | c text[]
--> (11,12) | {x,y}
--> (13,14) | {p,q}
--> (15,16) | NULL
UPDATE rule SET b.high = 99, b.high = 0;
--> error 23514

-- The WHERE of ON CONFLICT need only imply that of a partial index.
CREATE TABLE ticket (seat int, code int, badge int, price int, state text, live boolean);
--> CREATE TABLE
CREATE UNIQUE INDEX ON ticket (seat) WHERE price > 0 AND state IS NOT NULL;
--> CREATE INDEX
CREATE UNIQUE INDEX ON ticket (code) WHERE state IN ('held', 'sold') OR price <> 1;
--> CREATE INDEX
CREATE UNIQUE INDEX ON ticket (badge) WHERE live;
--> CREATE INDEX
INSERT INTO ticket VALUES (1, 1, 1, 10, 'sold', true);
--> INSERT 1
INSERT INTO ticket VALUES (1, 2, 2, 10, 'sold') ON CONFLICT (seat) WHERE 9 <= price AND state LIKE 's%' DO NOTHING;
--> INSERT 0
INSERT INTO ticket VALUES (1, 2, 2, 10, 'sold') ON CONFLICT (seat) WHERE length(state) > 0 AND (price IN (1, 2) OR price > 7) DO NOTHING;
--> INSERT 0
INSERT INTO ticket VALUES (1, 2, 2, 10, 'sold') ON CONFLICT (seat) WHERE price >= 0 AND state = 'sold' DO NOTHING;
--> error 42P10
INSERT INTO ticket VALUES (1, 2, 2, 10, 'sold') ON CONFLICT (seat) WHERE price > 0 AND coalesce(state, '') = '' DO NOTHING;
--> error 42P10
INSERT INTO ticket VALUES (2, 1, 2, 10, 'sold') ON CONFLICT (code) WHERE state = 'held' DO UPDATE SET price = 11 RETURNING seat;
--> seat integer
--> 1
INSERT INTO ticket VALUES (2, 1, 2, 10, 'sold') ON CONFLICT (code) WHERE price NOT IN (1, 2) DO NOTHING;
--> INSERT 0
INSERT INTO ticket VALUES (2, 1, 2, 10, 'sold') ON CONFLICT (code) WHERE state IN ('held', 'free') DO NOTHING;
--> error 42P10
INSERT INTO ticket VALUES (2, 2, 1, 10, 'sold', true) ON CONFLICT (badge) WHERE live = true DO NOTHING;
--> INSERT 0
INSERT INTO ticket VALUES (2, 2, 1, 10, 'sold', true) ON CONFLICT (badge) WHERE live = false DO NOTHING;
--> error 42P10
INSERT INTO ticket VALUES (2, 2, 1, 10, 'sold', true) ON CONFLICT (badge) DO NOTHING;
--> error 42P10
