// The least that any runner on Piscina and SQLite does: find the files, read each on a worker, store a row.
import fs from "node:fs";
import { isMainThread } from "node:worker_threads";

export default (file) => fs.readFileSync(file, "utf8").length;

async function main() {
  const modules = ["better-sqlite3", "fast-glob", "piscina"].map((name) => import(name));
  const [Database, fastGlob, Piscina] = (await Promise.all(modules)).map((module) => module.default);
  const pool = new Piscina({ filename: import.meta.filename, minThreads: 2, maxThreads: 2 });
  fs.mkdirSync(".mrl");
  const db = new Database(".mrl/bare.db");
  db.exec("PRAGMA journal_mode = WAL; CREATE TABLE results (path TEXT, length INTEGER)");
  const insert = db.prepare("INSERT INTO results VALUES (?, ?)");
  const rows = [];
  const commit = db.transaction(() => {
    for (const row of rows.splice(0)) insert.run(row);
  });

  const files = fastGlob.sync(`${process.argv[2]}/**/*.mrl`);
  const feed = async () => {
    for (let file = files.pop(); file; file = files.pop()) {
      if (rows.push([file, await pool.run(file)]) >= 500) commit();
    }
  };
  await Promise.all(Array.from({ length: 8 }, feed));
  commit();
  console.log(db.prepare("SELECT count(*) FROM results WHERE length > 0").pluck().get());
  await pool.destroy();
}

if (isMainThread) await main();
