import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import Database from "better-sqlite3";
import { mrl, PROJECT, peakMemory, peer, ratio, write } from "../measure.mjs";

const fields = (n) => `order${n},item${n % 97},${n * 7}`;
const bashBody = (n) =>
  `IFS=, read -ra f <<< "${fields(n)}"\n[[ \${f[1]} == item${n % 97} ]] || exit 1\necho "ok \${f[0]}"`;
const SMALL_SCRIPT = {
  mrl: (n) =>
    `$$SRC=${fields(n)}\nARR.Parse|1|$$SRC\nARR.Get|1|1|$$ITEM\nTST.Equal|$$ITEM|item${n % 97}\nARR.Get|1|0|$$ID\nPRT.ok $$ID\n`,
  sh: (n) => `${bashBody(n)}\n`,
  bats: (n) => `@test "order${n}" {\n${bashBody(n)}\n}\n`,
};

function writeSuite(folder, name, count, ending) {
  for (let n = 0; n < count; n++) {
    write(
      path.join(folder, name, `group${Math.floor(n / 100)}`, `case${n}.${ending}`),
      SMALL_SCRIPT[ending](n),
    );
  }
}

/** Runs a suite with all defaults, and checks the stored outputs and that there is a report. */
function mrlRun(folder, args, count, outputGlob) {
  return {
    command: mrl("run", ...args),
    check() {
      const db = new Database(path.join(folder, ".mrl/results.db"));
      const right = db.prepare("SELECT count(*) FROM attempts WHERE status = 'passed' AND output GLOB ?");
      assert.equal(right.pluck().get(outputGlob), count);
      db.close();
      assert.ok(fs.existsSync(path.join(folder, ".mrl/report/index.html")));
    },
  };
}

function smallSuite(folder, name, count) {
  writeSuite(folder, name, count, "mrl");
  return mrlRun(folder, [name], count, "ok order*");
}

function shellPeer(folder, name, count, ending, runner) {
  writeSuite(folder, name, count, ending);
  return {
    command: ["sh", "-c", `find ${name} -type f | ${runner}`],
    share: count / 10_000,
    check: (stdout) => assert.equal(stdout.match(/^ok (\d+ )?order\d+$/gm).length, count),
  };
}

export const scripts = {
  title: "10,000 small scripts",
  setUp: (folder) => ({
    mrl: smallSuite(folder, "suite", 10_000),
    "xargs with bash": shellPeer(folder, "xargs", 10_000, "sh", "xargs -P2 -n1 bash"),
    "GNU parallel": shellPeer(folder, "parallel", 1000, "sh", "parallel --will-cite -j2 bash"),
    bats: shellPeer(folder, "bats", 100, "bats", "xargs bats --tap --jobs 2"),
  }),
  targets: [ratio("xargs with bash", "mrl", { atLeast: 20 }), peakMemory("mrl", 300)],
};

// These two are close, so they need more rounds than the slow peers allow.
export const overhead = {
  title: "10,000 small scripts, against only reading them",
  rounds: 21,
  setUp: (folder) => ({
    mrl: smallSuite(folder, "suite", 10_000),
    "bare loop": {
      command: peer("bare-loop.mjs", "suite"),
      check: (stdout) => assert.equal(stdout, "10000\n"),
    },
  }),
  targets: [ratio("mrl", "bare loop", { atMost: 1.4 })],
};

export const growth = {
  title: "100,000 small scripts",
  setUp: (folder) => ({
    "100,000": smallSuite(folder, "large", 100_000),
    "10,000": smallSuite(folder, "small", 10_000),
  }),
  targets: [ratio("100,000", "10,000", { atMost: 11 }), peakMemory("100,000", 400)],
};

export const page = {
  title: "Open the report of 100,000 scripts, search for one and show it",
  setUp(folder) {
    writeSuite(folder, "suite", 100_000, "mrl");
    const [node, ...args] = mrl("run", "suite", "--html", "report");
    execFileSync(node, args, { cwd: folder, stdio: "ignore" });
    const opener = path.join(PROJECT, "bench/open-report.mjs");
    return {
      Chromium: {
        command: [node, opener, "report", "case77777.mrl", "ok order77777"],
        check: (stdout) => assert.ok(Number(stdout) > 0),
        timesItself: true,
      },
    };
  },
  targets: [{ label: "seconds", of: (results) => results.Chromium.seconds, atMost: 2 }],
};

export const workers = {
  title: "Scripts that only calculate",
  setUp(folder) {
    const source = "FOR.$$I|1|50000000\nCAL.$$S=($$S + $$I*3) MOD 1000003\nNEX.\nPRT.$$S";
    const sum = `${((3n * 50_000_000n * 50_000_001n) / 2n) % 1_000_003n}\n`;
    const onOneAndTwo = (count) => {
      for (let n = 0; n < count; n++) write(path.join(folder, `suite${count}`, `${n}.mrl`), source);
      const on = (threads) => mrlRun(folder, [`suite${count}`, "--workers", threads], count, sum);
      return { [`${count} on one worker`]: on("1"), [`${count} on two`]: on("2") };
    };
    // The short run shows what starting and reporting cost.
    return { ...onOneAndTwo(64), ...onOneAndTwo(16) };
  },
  targets: [ratio("64 on one worker", "64 on two", { atLeast: 1.7 }), ratio("16 on one worker", "16 on two")],
};

export const output = {
  title: "A script that prints 2,000,000 lines",
  setUp(folder) {
    write(path.join(folder, "loud.mrl"), "FOR.$$I|1|2000000\nPRT.line $$I of a very talkative script\nNEX.");
    return { mrl: mrlRun(folder, ["loud.mrl"], 1, "line 1 *left out*line 2000000 *") };
  },
  targets: [peakMemory("mrl", 400)],
};

function writeCases(folder) {
  const rows = Array.from({ length: 100_000 }, (_, n) => `order${n},"${fields(n)}",item${n % 97}\n`);
  write(path.join(folder, "rows.csv"), `case,SRC,WANTED\n${rows.join("")}`);
  write(
    path.join(folder, "rows.mrl"),
    "'@cases rows.csv\nARR.Parse|1|$$SRC\nARR.Get|1|1|$$ITEM\nTST.Equal|$$ITEM|$$WANTED\nARR.Get|1|0|$$ID\nPRT.ok $$ID\n",
  );
}

export const cases = {
  title: "100,000 cases of one script",
  setUp(folder) {
    writeCases(folder);
    return {
      cases: mrlRun(folder, ["rows.mrl"], 100_000, "ok order*"),
      scripts: smallSuite(folder, "suite", 100_000),
    };
  },
  targets: [ratio("cases", "scripts", { atMost: 1 }), peakMemory("cases", 300)],
};

export const watched = {
  title: "The 100,000 cases, with and without `mrl report --serve` being read",
  rounds: 7,
  setUp(folder) {
    writeCases(folder);
    const contender = (...flags) => ({
      ...mrlRun(folder, [], 100_000, "ok order*"),
      command: [process.execPath, path.join(PROJECT, "bench/watched-run.mjs"), ...flags, "rows.mrl"],
      timesItself: true,
    });
    return { watched: contender("--watch"), alone: contender() };
  },
  targets: [ratio("watched", "alone", { atMost: 1.05 })],
};

export const each = {
  title: "One script that adds up each of many files of 100,000 lines",
  setUp(folder) {
    const numbers = path.join(folder, "numbers.txt");
    write(numbers, Array.from({ length: 100_000 }, (_, n) => `order${n},${n % 1000}\n`).join(""));
    const sum =
      "$$SUM=0\nFOR.Lines|$$FILE|$$LINE\nARR.Parse|1|$$LINE\nARR.Get|1|1|$$N\nCAL.$$SUM=$$SUM+$$N\nNEX.\nPRT.$$SUM\n";
    const onOneAndTwo = (count) => {
      const script = `of${count}/sum.mrl`;
      write(path.join(folder, script), `'@each *.txt\n${sum}`);
      for (let n = 0; n < count; n++) fs.linkSync(numbers, path.join(folder, `of${count}`, `${n}.txt`));
      const on = (threads) => mrlRun(folder, [script, "--workers", threads], count, "49950000\n");
      return { [`${count} on one worker`]: on("1"), [`${count} on two`]: on("2") };
    };
    // The short run shows what starting and reporting cost.
    return { ...onOneAndTwo(1000), ...onOneAndTwo(200) };
  },
  targets: [
    ratio("1000 on one worker", "1000 on two", { atLeast: 1.7 }),
    ratio("200 on one worker", "200 on two"),
  ],
};
