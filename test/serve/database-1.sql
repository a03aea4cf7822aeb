-- A database as the first release of `serve` wrote it. Never regenerate it.
CREATE TABLE entries (
    id INTEGER PRIMARY KEY, kind TEXT NOT NULL, received INTEGER NOT NULL, body TEXT NOT NULL,
    rater TEXT, withdrawn INTEGER);
INSERT INTO entries VALUES (1, 'result', 1797846776502, '{"winner":"Ann","loser":"Bo"}', NULL, NULL);
INSERT INTO entries VALUES (2, 'result', 1797846776580, '{"winner":["Ann","Cy"],"loser":["Bo","Di"]}', NULL, NULL);
INSERT INTO entries VALUES (3, 'result', 1797846776620, '{"ranking":["Cy","Ann","Di"]}', NULL, NULL);
INSERT INTO entries VALUES (4, 'result', 1797846776656, '{"winner":"Di","loser":"Ann"}', NULL, 1797846776669);
CREATE INDEX by_rater ON entries (rater) WHERE rater IS NOT NULL;
CREATE TABLE receipts (key TEXT PRIMARY KEY, receipt TEXT NOT NULL) WITHOUT ROWID;
INSERT INTO receipts VALUES ('sent first', '{"digest":"Q__UcN1Lscm5SvYr7UQ76QF7FDHTBO3gphht4DkZztU","ids":[1]}');
CREATE TABLE judges (secret TEXT PRIMARY KEY, name TEXT NOT NULL UNIQUE);
INSERT INTO judges VALUES ('vLSX0FglAIgBn6aowWxvRQ', 'Eve');
