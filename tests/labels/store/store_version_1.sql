-- A store as version 1 wrote it. Never change this file: every later version must read it.
PRAGMA user_version = 1;
BEGIN TRANSACTION;
CREATE TABLE intervals (
        owner TEXT NOT NULL, id TEXT NOT NULL, rejected INTEGER NOT NULL,
        start REAL NOT NULL, "end" REAL NOT NULL, name TEXT NOT NULL, low_hz REAL, high_hz REAL,
        start_frame REAL NOT NULL, end_frame REAL NOT NULL, frames INTEGER NOT NULL, rate REAL,
        PRIMARY KEY (owner, rejected, id));
INSERT INTO "intervals" VALUES('9dcdf8802bad5aa9e29824866c9a0e25128937305aab337d7dee08792188dae5/','a',0,0.35,0.8,'call',100.0,900.0,7.0,16.0,400,20.0);
INSERT INTO "intervals" VALUES('9dcdf8802bad5aa9e29824866c9a0e25128937305aab337d7dee08792188dae5/','b',1,2.0,3.0,'call',NULL,NULL,40.0,60.0,400,20.0);
CREATE TABLE lanes (
        owner TEXT NOT NULL, name TEXT NOT NULL, colour TEXT NOT NULL, position INTEGER NOT NULL,
        PRIMARY KEY (owner, name));
INSERT INTO "lanes" VALUES('9dcdf8802bad5aa9e29824866c9a0e25128937305aab337d7dee08792188dae5/','call','#2a9d8f',0);
CREATE TABLE recordings (
        key TEXT PRIMARY KEY, name TEXT NOT NULL, path BLOB, options TEXT NOT NULL,
        owner TEXT NOT NULL, opened REAL);
INSERT INTO "recordings" VALUES('9dcdf8802bad5aa9e29824866c9a0e25128937305aab337d7dee08792188dae5','take.csv',X'74616B652E637376','{"rate": 20}','9dcdf8802bad5aa9e29824866c9a0e25128937305aab337d7dee08792188dae5/',1700000000.0);
CREATE TABLE revisions (owner TEXT PRIMARY KEY, revision INTEGER NOT NULL);
INSERT INTO "revisions" VALUES('9dcdf8802bad5aa9e29824866c9a0e25128937305aab337d7dee08792188dae5/',1);
CREATE TABLE seen (owner TEXT NOT NULL, id TEXT NOT NULL, PRIMARY KEY (owner, id));
INSERT INTO "seen" VALUES('9dcdf8802bad5aa9e29824866c9a0e25128937305aab337d7dee08792188dae5/','c');
CREATE TABLE settings (
        key TEXT NOT NULL, name TEXT NOT NULL, value TEXT NOT NULL, PRIMARY KEY (key, name));
INSERT INTO "settings" VALUES('9dcdf8802bad5aa9e29824866c9a0e25128937305aab337d7dee08792188dae5','f','3');
COMMIT;
