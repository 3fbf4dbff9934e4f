import path from "node:path";
import Sqlite from "better-sqlite3";

/** Asks a database directly, without the code under test. */
export function queryDatabase(folder, sql, file = ".mrl/results.db") {
  const db = new Sqlite(path.join(folder, file), { fileMustExist: true });
  try {
    const statement = db.prepare(sql);
    return statement.reader ? statement.all() : statement.run();
  } finally {
    db.close();
  }
}

const OF_LAST_RUN = "JOIN scripts ON scripts.id = script_id WHERE run_id = (SELECT max(id) FROM runs)";

/** The last run's statuses, by path. */
export function statusesIn(folder, file) {
  const rows = queryDatabase(folder, `SELECT path, status FROM results ${OF_LAST_RUN}`, file);
  return Object.fromEntries(rows.map((row) => [row.path, row.status]));
}

export const attemptsIn = (folder, file) =>
  queryDatabase(folder, `SELECT path, attempts.* FROM attempts ${OF_LAST_RUN} ORDER BY path, number`, file);

export const artifactsIn = (folder, file) =>
  queryDatabase(
    folder,
    `SELECT path, attempt, name, data FROM artifacts JOIN blobs USING (sha256) ${OF_LAST_RUN}
     ORDER BY path, artifacts.id`,
    file,
  );
