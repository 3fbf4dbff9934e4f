// One suite, killed and resumed until it is through.
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import Database from "better-sqlite3";

/** Quick scripts travel in large batches. */
const KINDS = {
  mixed: { scripts: 300, failsOneIn: 10, pauses: true },
  quick: { scripts: 6000, failsOneIn: 500, pauses: false },
  waiting: { scripts: 600, failsOneIn: 10, pauses: true, programs: true, concurrency: 40 },
  programs: { scripts: 200, failsOneIn: 20, pauses: false, programs: true },
};
const MOST_RESTARTS = 5;

function makeSuite(folder, random, { scripts, failsOneIn, pauses, programs }) {
  for (const name of ["suite", "log", "copy"]) fs.mkdirSync(path.join(folder, name));
  fs.writeFileSync(path.join(folder, "log/starts"), "");
  const suite = new Map();
  for (let n = 0; n < scripts; n++) {
    const [fails, attaches] = [random(failsOneIn) === 0, random(10) === 0];
    const source = [
      `FIL.Append|../log/starts|${1000 + n},`,
      // Both programs work in the round's folder, where the killer looks for survivors.
      programs ? "PRC.Folder|.." : "",
      programs && random(4) === 0 ? "EXE.sleep|600" : "",
      programs
        ? `PRC.Check|$$OUT|sh|-c|sleep 0.0${random(10)}; printf ${n}\nPRT.output $$OUT`
        : `PRT.output ${n}`,
      attaches ? `TST.Attach|${n}.mrl` : "",
      pauses && random(2) === 0 ? "PAU.0.01" : "",
      fails ? "END.1" : "",
    ].join("\n");
    fs.writeFileSync(path.join(folder, `suite/${n}.mrl`), source);
    const status = fails ? "failed" : "passed";
    const attempt = { status, output: `output ${n}\n`, artifacts: attaches ? source : null };
    suite.set(`suite/${n}.mrl`, { mark: `${1000 + n},`, attempt, status, attempts: fails ? 2 : 1 });
  }
  return suite;
}

/** Reads a copy, so that it is mrl that has to recover the real one. */
function readStored(folder) {
  for (const name of ["results.db", "results.db-wal", "results.db-shm", "results.db-journal"]) {
    const [from, to] = [path.join(folder, ".mrl", name), path.join(folder, "copy", name)];
    fs.rmSync(to, { force: true });
    if (fs.existsSync(from) && !name.endsWith("-shm")) fs.copyFileSync(from, to);
  }
  const db = new Database(path.join(folder, "copy/results.db"));
  try {
    assert.equal(db.pragma("integrity_check", { simple: true }), "ok");
    if (db.pragma("user_version", { simple: true }) === 0) return { attempts: [], results: [] };
    const attempts = db.prepare(`
      SELECT path, run_id, number, started_at, status, output, (
        SELECT group_concat(data) FROM artifacts f JOIN blobs USING (sha256)
        WHERE (f.run_id, f.script_id, f.attempt) = (a.run_id, a.script_id, a.number)) AS artifacts
      FROM attempts a JOIN scripts ON id = script_id`);
    const results = db.prepare(
      "SELECT path, status, attempts FROM results JOIN scripts ON id = script_id WHERE status != 'not-run'",
    );
    return { attempts: attempts.all(), results: results.all() };
  } finally {
    db.close();
  }
}

export async function runRound(folder, random, killer) {
  const kind = [KINDS.quick, KINDS.mixed, KINDS.waiting, KINDS.waiting][random(4)];
  const suite = makeSuite(folder, random, kind);
  const log = path.join(folder, "log/starts");
  const starts = () => fs.statSync(log).size / 5;
  const afterStarts = (count) => {
    const goal = starts() + count;
    return { folder: "log", isDue: () => starts() >= goal };
  };
  let stored = { attempts: [], results: [] };

  function check(logBefore) {
    const now = readStored(folder);
    const kept = new Set(now.attempts.map((row) => JSON.stringify(row)));
    for (const row of stored.attempts) assert(kept.has(JSON.stringify(row)), `${row.path} lost an attempt`);
    const started = fs.readFileSync(log, "utf8").slice(logBefore);
    for (const row of stored.results)
      assert(!started.includes(suite.get(row.path).mark), `${row.path} had a result, and ran again`);
    for (const { path: name, status, output, artifacts } of now.attempts)
      assert.deepEqual({ status, output, artifacts }, suite.get(name).attempt);
    const rowsOf = new Map();
    for (const row of now.attempts) rowsOf.set(row.path, (rowsOf.get(row.path) ?? 0) + 1);
    for (const { path: name, status, attempts } of now.results) {
      const expected = suite.get(name);
      const rows = rowsOf.get(name);
      assert.deepEqual(
        [status, attempts, rows],
        [expected.status, expected.attempts, expected.attempts],
        name,
      );
    }
    stored = now;
  }

  const args = [
    "run",
    "suite",
    "--resume",
    "--workers",
    "2",
    "--retries",
    "1",
    "--no-html",
    "--json",
    "out.json",
    ...(kind.concurrency ? ["--concurrency", String(kind.concurrency)] : []),
  ];
  for (let restarts = 0; stored.results.length < suite.size; restarts++) {
    const count = 1 + random(suite.size * 0.4);
    const mrlAt = random(8) === 0 ? killer.early() : afterStarts(count);
    const workerAt = random(3) === 0 ? afterStarts(1 + random(count)) : undefined;
    const logBefore = fs.statSync(log).size;
    const { code, output, wasKilled } = await killer.mrl(
      args,
      restarts < MOST_RESTARTS ? { mrlAt, workerAt } : {},
    );
    check(logBefore);
    if (wasKilled) continue;
    assert.deepEqual([code, stored.results.length], [1, suite.size], output);
    const { scripts } = JSON.parse(fs.readFileSync(path.join(folder, "out.json"), "utf8"));
    const statuses = (entries) => Object.fromEntries(entries.map(([name, { status }]) => [name, status]));
    assert.deepEqual(statuses(scripts.map((script) => [script.path, script])), statuses([...suite]));
  }
}
