/** "MRLR" in the file's header tells our databases from all others. */
export const APPLICATION_ID = 0x4d524c52;

/**
 * Entry n takes a database from format n to n + 1. A released entry never changes: add one, and freeze
 * a database of the new format in test/fixtures. docs/database.md describes the columns.
 */
export const MIGRATIONS: readonly string[] = [
  `
  CREATE TABLE runs (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    kind TEXT NOT NULL,
    state TEXT NOT NULL,
    stop_reason TEXT,
    started_at INTEGER NOT NULL,
    duration_ms REAL NOT NULL DEFAULT 0,
    cwd TEXT NOT NULL,
    options TEXT NOT NULL,
    machine TEXT NOT NULL,
    owner_pid INTEGER,
    heartbeat_at INTEGER NOT NULL
  ) STRICT;

  CREATE TABLE scripts (
    id INTEGER PRIMARY KEY,
    path TEXT NOT NULL UNIQUE
  ) STRICT;

  CREATE TABLE results (
    run_id INTEGER NOT NULL REFERENCES runs ON DELETE CASCADE,
    script_id INTEGER NOT NULL,
    status TEXT NOT NULL DEFAULT 'not-run',
    attempts INTEGER NOT NULL DEFAULT 0,
    tags TEXT NOT NULL DEFAULT '[]',
    PRIMARY KEY (run_id, script_id)
  ) STRICT, WITHOUT ROWID;

  CREATE TABLE attempts (
    run_id INTEGER NOT NULL REFERENCES runs ON DELETE CASCADE,
    script_id INTEGER NOT NULL,
    number INTEGER NOT NULL,
    status TEXT NOT NULL,
    lane TEXT NOT NULL,
    machine TEXT NOT NULL,
    worker INTEGER NOT NULL,
    started_at REAL NOT NULL,
    duration_ms REAL NOT NULL,
    skip_reason TEXT,
    warnings TEXT,
    failure TEXT,
    output TEXT NOT NULL,
    PRIMARY KEY (run_id, script_id, number)
  ) STRICT;

  CREATE TABLE blobs (
    sha256 TEXT PRIMARY KEY,
    data BLOB NOT NULL
  ) STRICT;

  CREATE TABLE artifacts (
    id INTEGER PRIMARY KEY,
    run_id INTEGER NOT NULL REFERENCES runs ON DELETE CASCADE,
    script_id INTEGER NOT NULL,
    attempt INTEGER NOT NULL,
    name TEXT NOT NULL,
    media_type TEXT NOT NULL,
    bytes INTEGER NOT NULL,
    sha256 TEXT NOT NULL
  ) STRICT;
  CREATE INDEX artifacts_by_attempt ON artifacts (run_id, script_id, attempt);

  CREATE TABLE file_changes (
    id INTEGER PRIMARY KEY,
    run_id INTEGER NOT NULL REFERENCES runs ON DELETE CASCADE,
    path TEXT NOT NULL,
    status TEXT NOT NULL,
    reason TEXT,
    matches INTEGER NOT NULL DEFAULT 0
  ) STRICT;
  CREATE INDEX file_changes_by_run ON file_changes (run_id);

  CREATE TABLE originals (
    id INTEGER PRIMARY KEY,
    run_id INTEGER NOT NULL REFERENCES runs ON DELETE CASCADE,
    path TEXT NOT NULL,
    mode INTEGER NOT NULL,
    old_sha256 TEXT NOT NULL,
    new_sha256 TEXT NOT NULL,
    matches INTEGER NOT NULL,
    is_restored INTEGER NOT NULL DEFAULT 0
  ) STRICT;
  CREATE INDEX originals_by_run ON originals (run_id);

  CREATE TABLE original_chunks (
    original_id INTEGER NOT NULL REFERENCES originals ON DELETE CASCADE,
    position INTEGER NOT NULL,
    data BLOB NOT NULL,
    PRIMARY KEY (original_id, position)
  ) STRICT;
  `,
  `
  ALTER TABLE scripts RENAME TO scripts_of_format_1;
  CREATE TABLE scripts (
    id INTEGER PRIMARY KEY,
    path TEXT NOT NULL,
    case_name TEXT NOT NULL DEFAULT '',
    is_setup INTEGER NOT NULL DEFAULT 0,
    UNIQUE (path, is_setup, case_name)
  ) STRICT;
  INSERT INTO scripts (id, path) SELECT id, path FROM scripts_of_format_1;
  DROP TABLE scripts_of_format_1;

  ALTER TABLE attempts ADD COLUMN warning_codes TEXT;
  `,
  `
  ALTER TABLE attempts ADD COLUMN checks INTEGER;
  ALTER TABLE attempts ADD COLUMN check_lines TEXT;
  ALTER TABLE attempts ADD COLUMN missed_checks TEXT;

  ALTER TABLE file_changes ADD COLUMN new_name TEXT;
  ALTER TABLE file_changes ADD COLUMN excerpt TEXT;

  CREATE TABLE pending_changes (
    run_id INTEGER NOT NULL REFERENCES runs ON DELETE CASCADE,
    thread INTEGER NOT NULL,
    changes TEXT NOT NULL,
    PRIMARY KEY (run_id, thread)
  ) STRICT;

  CREATE TABLE moves (
    id INTEGER PRIMARY KEY,
    run_id INTEGER NOT NULL REFERENCES runs ON DELETE CASCADE,
    step INTEGER NOT NULL,
    old_path TEXT NOT NULL,
    new_path TEXT NOT NULL
  ) STRICT;
  CREATE INDEX moves_by_run ON moves (run_id);
  ALTER TABLE results ADD COLUMN description TEXT;

  CREATE TABLE activity (
    run_id INTEGER PRIMARY KEY REFERENCES runs ON DELETE CASCADE,
    attempts TEXT NOT NULL
  ) STRICT;
  `,
];

export const FORMAT_VERSION: number = MIGRATIONS.length;
