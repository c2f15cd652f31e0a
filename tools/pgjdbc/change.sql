ALTER TABLE customer DROP fax, ALTER email TYPE varchar(80), ADD joined date NOT NULL DEFAULT '2024-01-01';
ALTER TABLE purchase RENAME quantity TO units;
CREATE TABLE counter (name text PRIMARY KEY, value int NOT NULL);
INSERT INTO counter VALUES ('visits', 0);
