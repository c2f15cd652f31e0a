SET search_path = blog;
ALTER TYPE role ADD VALUE 'admin';
ALTER TABLE author ADD active boolean DEFAULT true;
CREATE INDEX ON post (price DESC, title);
CREATE TABLE tag (name text PRIMARY KEY);
CREATE TABLE post_tag (
  post_id int REFERENCES post ON DELETE CASCADE,
  tag_name text REFERENCES tag,
  PRIMARY KEY (post_id, tag_name)
);
INSERT INTO tag VALUES ('data');

CREATE ROLE visitor;
GRANT USAGE ON SCHEMA blog TO visitor;
GRANT SELECT ON post, tag TO visitor;
GRANT SELECT (id, email), UPDATE (email) ON author TO visitor;
