// Scripts that start programs and wait, beside xargs and GNU parallel.
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import Database from "better-sqlite3";
import { mrl, peakMemory, ratio, write } from "../measure.mjs";

const numbers = (count) => Array.from({ length: count }, (_, n) => n);
const shell = (line) => ["sh", "-c", line];

/** Checks how many stored results have each status, and that there is a report. */
function storedCounts(folder, expected) {
  return () => {
    const db = new Database(path.join(folder, ".mrl/results.db"));
    const counts = db.prepare("SELECT status, count(*) FROM results GROUP BY status").raw().all();
    db.close();
    assert.deepEqual(Object.fromEntries(counts), expected);
    assert.ok(fs.existsSync(path.join(folder, ".mrl/report/index.html")));
  };
}

function writeCases(folder, count, body) {
  write(
    path.join(folder, "cases.csv"),
    `case,N\n${numbers(count)
      .map((n) => `case${n},${n}\n`)
      .join("")}`,
  );
  write(path.join(folder, "cases.mrl"), `'@cases cases.csv\n${body}\n`);
}

/** xargs and parallel exit with 0 only if every program did. */
const silentPeer = (line, share = 1) => ({
  command: shell(line),
  share,
  check: (stdout) => assert.equal(stdout, ""),
});

export const programs = {
  title: "4,000 cases that each run `true`",
  setUp(folder) {
    writeCases(folder, 4000, "PRC.Check|$$OUT|true");
    const check = storedCounts(folder, { passed: 4000 });
    return {
      mrl: { command: mrl("run", "cases.mrl", "--workers", "2"), check },
      "mrl beside 600 idle processes": {
        command: mrl("run", "cases.mrl", "--workers", "2"),
        idleProcesses: 600,
        check,
      },
      xargs: silentPeer("seq 4000 | xargs -P2 -n1 true"),
      "GNU parallel": silentPeer("seq 1000 | parallel --will-cite -j2 true", 0.25),
    };
  },
  targets: [
    ratio("mrl", "xargs", { atMost: 2 }),
    ratio("mrl beside 600 idle processes", "mrl", { atMost: 1.3 }),
    ratio("mrl", "GNU parallel"),
  ],
};

export const waits = {
  title: "1,500 cases that each run `sleep 0.5`, 100 at once",
  rounds: 3,
  setUp(folder) {
    writeCases(folder, 1500, "'@timeout 5\nPRC.Check|$$OUT|sleep|0.5");
    return {
      mrl: {
        command: mrl("run", "cases.mrl", "--concurrency", "100"),
        check: storedCounts(folder, { passed: 1500 }),
      },
      xargs: silentPeer("yes 0.5 | head -n 1500 | xargs -P100 -n1 sleep"),
      "GNU parallel": silentPeer("yes 0.5 | head -n 1500 | parallel --will-cite -j100 sleep"),
    };
  },
  // A run is two processes, and the benchmark sees the larger: each gets half of 400 MB.
  targets: [ratio("mrl", "xargs", { atMost: 1.2 }), ratio("mrl", "GNU parallel"), peakMemory("mrl", 200)],
};

const NIGHT = { scripts: 2000, failsOneIn: 100, atOnce: 50, rows: 2000 };

/** The kinds of script in a night, each in MRL and for the shell. Both end by checking a value against `wanted`. */
const NIGHT_SCRIPTS = [
  {
    name: "convert",
    value: (n) => `ORDER-${n}`,
    mrl: (n) => `PRC.Input|order-${n}\nPRC.Check|$$GOT|tr|a-z|A-Z`,
    sh: (n) => `got=$(printf order-${n} | tr a-z A-Z)`,
  },
  {
    name: "count",
    value: () => String(NIGHT.rows / 10),
    mrl: (n) => `PRC.Check|$$OUT|grep|-c|,shop${n % 10},|../orders.csv\nSTR.Trim|$$OUT|$$GOT`,
    sh: (n) => `got=$(grep -c ,shop${n % 10}, orders.csv)`,
  },
  {
    name: "service",
    value: () => "up",
    mrl: () => "PRC.Check|$$OUT|sleep|0.2\nPAU.0.1\nPRC.Check|$$GOT|printf|up",
    sh: () => "sleep 0.2\nsleep 0.1\ngot=$(env printf up)",
  },
  {
    name: "total",
    value: () => String((NIGHT.rows * (NIGHT.rows - 1)) / 2),
    mrl: () => "$$GOT=0\nFOR.Rows|../orders.csv\nROW.Get|amount|$$AMOUNT\nCAL.$$GOT=$$GOT+$$AMOUNT\nNEX.",
    sh: () => "got=$(awk -F, 'NR > 1 { sum += $3 } END { print sum }' orders.csv)",
  },
];

export const night = {
  title:
    "A mixed night: 2,000 scripts that run programs, wait and total a CSV file, of which 20 fail; 50 at once",
  rounds: 3,
  setUp(folder) {
    const rows = numbers(NIGHT.rows).map((n) => `order${n},shop${n % 10},${n}\n`);
    write(path.join(folder, "orders.csv"), `id,shop,amount\n${rows.join("")}`);
    for (const n of numbers(NIGHT.scripts)) {
      const kind = NIGHT_SCRIPTS[n % NIGHT_SCRIPTS.length];
      const name = `${String(n).padStart(4, "0")}-${kind.name}`;
      const wanted = n % (NIGHT.failsOneIn + 1) === 0 ? "something else" : kind.value(n);
      write(path.join(folder, `suite/${name}.mrl`), `${kind.mrl(n)}\nTST.Equal|$$GOT|${wanted}\n`);
      const verdict = `[ "$got" = "${wanted}" ] && echo passed || echo failed`;
      write(path.join(folder, `shell/${name}.sh`), `${kind.sh(n)}\n${verdict}\n`);
    }
    const failed = NIGHT.scripts / NIGHT.failsOneIn;
    const counts = { passed: NIGHT.scripts - failed, failed };
    const peer = (runner) => ({
      command: shell(`ls shell/*.sh | ${runner} sh`),
      check: (stdout) =>
        assert.deepEqual(
          { passed: stdout.match(/passed/g).length, failed: stdout.match(/failed/g).length },
          counts,
        ),
    });
    return {
      mrl: {
        command: mrl("run", "suite", "--concurrency", String(NIGHT.atOnce)),
        exitCode: 1,
        check: storedCounts(folder, counts),
      },
      xargs: peer(`xargs -P${NIGHT.atOnce} -n1`),
      "GNU parallel": peer(`parallel --will-cite -j${NIGHT.atOnce}`),
    };
  },
  targets: [ratio("mrl", "xargs"), ratio("mrl", "GNU parallel")],
};
