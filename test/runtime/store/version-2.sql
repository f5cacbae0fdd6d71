-- What schema version 2 adds to version 1 on PostgreSQL, with the rows of version-2/state.db.

UPDATE esy_schema SET version = 2;

CREATE TABLE esy_catalog (
  home TEXT NOT NULL, volume TEXT NOT NULL, name TEXT NOT NULL, parent TEXT NOT NULL, entry TEXT NOT NULL,
  PRIMARY KEY (home, volume, name));
INSERT INTO esy_catalog VALUES ('576e9a19-f228-4cc7-bfae-2cfcef049ff0', '', 'PAY', '', '{"kind":"index","name":"PAY"}');
INSERT INTO esy_catalog VALUES ('576e9a19-f228-4cc7-bfae-2cfcef049ff0', '', 'PAY.DAILY', 'PAY', '{"kind":"group","name":"PAY.DAILY","limit":2,"empty":false,"delete":false}');
INSERT INTO esy_catalog VALUES ('576e9a19-f228-4cc7-bfae-2cfcef049ff0', '', 'PAY.DAILY.G0001V00', 'PAY.DAILY', '{"kind":"dataset","name":"PAY.DAILY.G0001V00","volumes":["VOL001"],"device":"3390","fileSequence":0}');
INSERT INTO esy_catalog VALUES ('576e9a19-f228-4cc7-bfae-2cfcef049ff0', '', 'WAGES', '', '{"kind":"alias","name":"WAGES","index":"PAY"}');

CREATE INDEX esy_catalog_parent ON esy_catalog (parent, home, volume);

CREATE TABLE esy_files (
  home TEXT NOT NULL, name TEXT NOT NULL, attributes TEXT NOT NULL, PRIMARY KEY (home, name));
INSERT INTO esy_files VALUES ('576e9a19-f228-4cc7-bfae-2cfcef049ff0', ':A:$ANNA.KEPT', '{"share":"NO","accessType":"WRITE","backupType":"A","auditType":"NONE","retpd":0,"archiveOption":"L","destroy":"NO","fggBase":0,"fggGenerations":0,"fggDisposition":"CYCLE","retainedUntil":0,"passwords":{"write":"5e5bf1bf1c2391468733d3b486fbb5d3e9624c0ba5251a4356d2a24ec67af4d823299ed53c745c46abd4b656045e6ffc"}}');

CREATE TABLE esy_archive (
  home TEXT NOT NULL, book TEXT NOT NULL, name TEXT NOT NULL, page TEXT NOT NULL, PRIMARY KEY (home, book, name));
INSERT INTO esy_archive VALUES ('576e9a19-f228-4cc7-bfae-2cfcef049ff0', ':A:$ANNA.DIR', 'pool', '["T1"]');
INSERT INTO esy_archive VALUES ('576e9a19-f228-4cc7-bfae-2cfcef049ff0', ':A:$ANNA.DIR', 'T1/S.261218.225706.tar.gz', '{"format":1,"id":"S.261218.225706","part":1,"written":"S.261218.225706","kind":"SAVE","owner":"ANNA","shared":false,"backupClass":"D","retainedUntil":0,"password":"d8f6a4f177d8d13a815c6713eab93570bd38b7bee56577992f8509b974ce8cf0c29ac0d3304b2a0af0196a4a5cba05b6","volume":"T1","file":"S.261218.225706.tar.gz","objects":[{"shelf":"pubsets","name":":A:$ANNA.NOTES","holds":"data","attributes":{"share":"NO","accessType":"WRITE","backupType":"B","auditType":"NONE","retpd":0,"archiveOption":"L","destroy":"NO","fggBase":0,"fggGenerations":0,"fggDisposition":"CYCLE","retainedUntil":0,"passwords":{}},"state":"2318360 20 1797634626345500981 1797634626345500981 {\"share\":\"NO\",\"accessType\":\"WRITE\",\"backupType\":\"B\",\"auditType\":\"NONE\",\"retpd\":0,\"archiveOption\":\"L\",\"destroy\":\"NO\",\"fggBase\":0,\"fggGenerations\":0,\"fggDisposition\":\"CYCLE\",\"retainedUntil\":0,\"passwords\":{}}"}]}');
INSERT INTO esy_archive VALUES ('576e9a19-f228-4cc7-bfae-2cfcef049ff0', 'counter', 'last', '"261218.225707"');
INSERT INTO esy_archive VALUES ('576e9a19-f228-4cc7-bfae-2cfcef049ff0', 'queue', 'L.261218.225707', '{"owner":"ANNA","parameters":{},"tasks":[{"action":{"function":"SAVE","now":"NO","volserArray":["T2"],"tapes":"VSN-LIST"},"selections":[{"function":"FILES","groups":[{"names":[{"name":"KEPT"}],"except":[]}]}]}],"active":false}');
