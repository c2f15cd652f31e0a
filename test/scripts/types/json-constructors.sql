-- The standard's constructors. Django writes its JSONObject and JSONArray with them.
CREATE TABLE t (a int, b text, j jsonb);
--> CREATE TABLE
INSERT INTO t VALUES (1, 'x', '1'), (NULL, 'y', NULL), (3, 'y', '[1]');
--> INSERT 3
SELECT json_object('a' : a, b VALUE j), json_array(a, b, NULL), json_object(), json_array(), json_object(RETURNING jsonb) FROM t;
--> json_object jsonb | json_array json | json_object json | json_array json | json_object jsonb
--> {"a": 1, "x": 1} | [1, "x"] | {} | [] | {}
--> {"a": 3, "y": [1]} | [3, "y"] | {} | [] | {}
--> {"a": null, "y": null} | ["y"] | {} | [] | {}
SELECT json_object('a' : a ABSENT ON NULL), json_object('a' : a NULL ON NULL), json_array(a NULL ON NULL), json_array(a ABSENT ON NULL) FROM t;
--> json_object json | json_object json | json_array json | json_array json
--> {"a" : 1} | {"a" : 1} | [1] | [1]
--> {"a" : 3} | {"a" : 3} | [3] | [3]
--> {} | {"a" : null} | [null] | []
SELECT pg_typeof(json_array(a)), pg_typeof(json_array(j)), pg_typeof(json_array(j RETURNING json)), pg_typeof(json_object(b : j RETURNING text FORMAT JSON)) FROM t LIMIT 1;
--> pg_typeof regtype | pg_typeof regtype | pg_typeof regtype | pg_typeof regtype
--> json | jsonb | json | text
SELECT json_object(1 : true, date '2024-01-02' : ARRAY[1, 2], 'r' : ROW(1, 'a'), 'o' : json_object('b' : 1, 'a' : 2 RETURNING jsonb) RETURNING text);
--> json_object text
--> {"1" : true, "2024-01-02" : [1,2], "r" : {"f1":1,"f2":"a"}, "o" : {"a": 2, "b": 1}}
SELECT json_array('{"b":  1}' FORMAT JSON, '{"b":  1}', '2'::jsonb FORMAT JSON RETURNING json);
--> json_array json
--> [{"b":  1}, "{\"b\":  1}", 2]
SELECT json_array((SELECT 1), 2), json_object('{a,1}'), json_object('{a}', '{b}');
--> json_array json | json_object json | json_object json
--> [1, 2] | {"a" : "1"} | {"a" : "b"}
SELECT * FROM json_object('a' : 1);
--> json_object json
--> {"a" : 1}
SELECT json_object('a' : 1, 'a' : 2), json_object('a' : 1, 'a' : 2 WITHOUT UNIQUE KEYS RETURNING jsonb);
--> json_object json | json_object jsonb
--> {"a" : 1, "a" : 2} | {"a": 2}
SELECT json_object('a' : 1, 'a' : NULL ABSENT ON NULL WITH UNIQUE);
--> error 22030
SELECT json_object(1 : 1, '1' : 2 WITH UNIQUE KEYS RETURNING jsonb);
--> error 22030
SELECT json_object(NULL : 1);
--> error 22004
SELECT json_object(j : 1) FROM t;
--> error 22023
SELECT json_object('a' : 1 RETURNING int);
--> error 42846
SELECT json_object('a' : 1 RETURNING varchar(3));
--> error 22001
SELECT json_object('a' : 1 FORMAT JSON);
--> error 42804
SELECT json_array('{' FORMAT JSON);
--> error 22P02
SELECT json_object('a' : 1, 'b');
--> error 42601
SELECT json_array(1 WITH UNIQUE);
--> error 42601
-- Aggregates
SELECT json_objectagg(b : a), json_objectagg(b : a ABSENT ON NULL), json_objectagg(b VALUE j), json_objectagg(b : a WITH UNIQUE) FILTER (WHERE a > 0) FROM t;
--> json_objectagg json | json_objectagg json | json_objectagg jsonb | json_objectagg json
--> { "x" : 1, "y" : null, "y" : 3 } | { "x" : 1, "y" : 3 } | {"x": 1, "y": [1]} | { "x" : 1, "y" : 3 }
SELECT json_arrayagg(a), json_arrayagg(a NULL ON NULL), json_arrayagg(t RETURNING jsonb) FROM t;
--> json_arrayagg json | json_arrayagg json | json_arrayagg jsonb
--> [1, 3] | [1, null, 3] | [{"a": 1, "b": "x", "j": 1}, {"a": null, "b": "y", "j": null}, {"a": 3, "b": "y", "j": [1]}]
SELECT json_arrayagg(a ORDER BY a DESC RETURNING text) FROM t;
--> json_arrayagg text
--> [3, 1]
SELECT json_arrayagg(a) OVER (ORDER BY a) FROM t;
--> json_arrayagg json
--> [1]
--> [1, 3]
--> [1, 3]
SELECT json_objectagg(b : a ABSENT ON NULL), json_arrayagg(a) FROM t WHERE a IS NULL;
--> json_objectagg json | json_arrayagg json
--> {  } | []
SELECT json_objectagg(b : a), json_arrayagg(a) FROM t WHERE false;
--> json_objectagg json | json_arrayagg json
--> NULL | NULL
SELECT json_objectagg(b : a WITH UNIQUE KEYS) FROM t;
--> error 22030
SELECT json_array(a RETURNING jsonb), count(*) FROM t GROUP BY json_array(a RETURNING jsonb) ORDER BY 1;
--> json_array jsonb | count bigint
--> [] | 1
--> [1] | 1
--> [3] | 1
SELECT json_array(a NULL ON NULL RETURNING jsonb) FROM t GROUP BY json_array(a RETURNING jsonb);
--> error 42803
-- Stored
ALTER TABLE t ADD g jsonb GENERATED ALWAYS AS (json_object('a' : a RETURNING jsonb)) STORED;
--> ALTER TABLE
SELECT g FROM t;
--> g jsonb
--> {"a": 1}
--> {"a": 3}
--> {"a": null}
CREATE VIEW v AS SELECT json_object('a' : a, b : 'x' ABSENT ON NULL WITH UNIQUE) AS o, json_array(a, 'x' NULL ON NULL RETURNING varchar(20)) AS l, json_array() AS e FROM t;
--> CREATE VIEW
CREATE VIEW w AS SELECT json_objectagg(b : a) FILTER (WHERE a > 0), json_arrayagg(a ORDER BY b DESC RETURNING jsonb) FROM t;
--> CREATE VIEW
ALTER TABLE t RENAME a TO n;
--> ALTER TABLE
SELECT * FROM v;
--> o json | l character varying | e json
--> {"a" : 1, "x" : "x"} | [1, "x"] | []
--> {"a" : 3, "y" : "x"} | [3, "x"] | []
--> {"y" : "x"} | [null, "x"] | []
SELECT pg_get_viewdef('v'), pg_get_viewdef('w');
--> pg_get_viewdef text | pg_get_viewdef text
--> " SELECT JSON_OBJECT('a' : n, b : 'x'::text ABSENT ON NULL WITH UNIQUE KEYS RETURNING json) AS o,\n    JSON_ARRAY(n, 'x'::text NULL ON NULL RETURNING character varying(20)) AS l,\n    JSON_ARRAY( RETURNING json) AS e\n   FROM t;" | " SELECT JSON_OBJECTAGG(b : n RETURNING json) FILTER (WHERE (n > 0)) AS \"json_objectagg\",\n    JSON_ARRAYAGG(n ORDER BY b DESC RETURNING jsonb) AS \"json_arrayagg\"\n   FROM t;"
SELECT json_array(SELECT 1);
--! error 0A000
SELECT json_array(1 RETURNING bytea);
--! error 0A000
