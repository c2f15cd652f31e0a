/** Parse trees are printed text in Varve, and the types of PostgreSQL's own workings are absent. */
const standIn = `CASE WHEN name ~ '^pg_(node_tree|lsn|ndistinct|dependencies|mcv_list)$' THEN 'text'
  WHEN name IN ('anyarray', '_pg_statistic') THEN '_text' ELSE name END`;

/** One row for each column of a system table, in order: its table, the oid of that if it is fixed, its name and its type. */
export const systemColumns = `SELECT relname, CASE WHEN relkind = 'r' AND relnamespace = 11 THEN c.oid END, attname, ${standIn}
  FROM pg_class c JOIN pg_attribute ON attrelid = c.oid AND attnum > 0 JOIN pg_type t ON t.oid = atttypid
    LEFT JOIN pg_type b ON b.oid = t.typbasetype, LATERAL (SELECT coalesce(b.typname, t.typname)::text AS name) n
  WHERE relnamespace IN ('pg_catalog'::regnamespace, 'information_schema'::regnamespace) AND relkind IN ('r', 'v')
    AND relname !~ '^_' AND attname NOT IN ('daticulocale', 'colliculocale')
  ORDER BY relname, attnum`;
