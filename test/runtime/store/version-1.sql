-- A PostgreSQL store of schema version 1, as that version wrote it.

CREATE TABLE esy_schema (
  version integer NOT NULL
);
INSERT INTO esy_schema VALUES (1);

CREATE TABLE esy_areas (
  name text NOT NULL,
  creator text NOT NULL,
  protect text NOT NULL,
  capacity integer NOT NULL,
  length integer NOT NULL,
  first bigint NOT NULL,
  count integer NOT NULL,
  PRIMARY KEY (name)
);
INSERT INTO esy_areas VALUES ('SAMPLE', 'ANNA', 'MODIFY', 5, 20, 2, 2);

CREATE TABLE esy_entries (
  area text NOT NULL,
  position bigint NOT NULL,
  data text NOT NULL,
  PRIMARY KEY (area, "position")
);
INSERT INTO esy_entries VALUES ('SAMPLE', 2, 'second');
INSERT INTO esy_entries VALUES ('SAMPLE', 3, 'dritter Größe');

CREATE TABLE esy_clients (
  token text NOT NULL,
  process text NOT NULL,
  asid integer NOT NULL,
  tcb integer NOT NULL,
  job_name text NOT NULL,
  PRIMARY KEY (token)
);
INSERT INTO esy_clients VALUES ('e6c7bc8541c44948a403bc45f43cfa47', 'sample 1', 1, 1, 'SAMPLE');

CREATE TABLE esy_requests (
  resource text NOT NULL,
  position bigint NOT NULL,
  client text NOT NULL,
  holder bigint NOT NULL,
  control text NOT NULL,
  reserve_unit text,
  PRIMARY KEY (resource, "position")
);
INSERT INTO esy_requests VALUES ('["Q","R",1,"SYSTEMS",""]', 1, 'e6c7bc8541c44948a403bc45f43cfa47', 0, 'E', NULL);
