import { expect, onTestFinished, test } from "vitest";
import { useWine } from "../desktop/support/systems.js";
import { mrl } from "../support/cli.js";
import { tempFolder } from "../support/folder.js";
import { startAgent, startRedis } from "../support/queue.js";
import { artifactsIn, attemptsIn, statusesIn } from "../support/stored-run.js";
import { runIn } from "../support/suite.js";
import { requireTools } from "../support/tools.js";

requireTools("redis-server");
const wine = useWine();

const SUITE = {
  "suite/lib/_fail.mrl": "FIL.Read|?in/data.txt|$$A\r\nTST.Equal|$$A|other",
  "suite/Übung/a.mrl": "#INC:..\\lib\\_fail.mrl",
  "suite/B.mrl": "TST.Attach|in/data.txt",
  "suite/in/data.txt": "data",
};
const ARGS = ["suite", "--folder", "in=suite/in", "--queue-wait", "100"];

function expectResults(folder) {
  const [passed, failed] = attemptsIn(folder).filter(({ lane }) => lane === "pool");
  expect([passed.path, passed.status, failed.path]).toEqual(["suite/B.mrl", "passed", "suite/Übung/a.mrl"]);
  expect(JSON.parse(failed.failure)).toMatchObject({ file: "suite/lib/_fail.mrl", line: 2, actual: "data" });
  expect(String(artifactsIn(folder)[0].data)).toBe("data");
}

test("a Windows agent works for a Linux coordinator, desktop scripts included", async () => {
  const folder = tempFolder({ ...SUITE, "suite/screen.mrl": "GPC.1,1|$$C" });
  const redis = await startRedis();
  const agent = wine.startMrl(tempFolder(), ["agent", "--queue", redis.url, "--workers", "1"]);
  onTestFinished(() => void agent.child.kill("SIGKILL"));
  const { statuses } = await runIn(folder, [...ARGS, "--queue", redis.url]);
  expect(statuses["suite/screen.mrl"]).toBe("passed");
  expectResults(folder);
  agent.child.kill("SIGINT");
  expect([(await agent.done).code, await redis.keys()]).toEqual([130, []]);
});

test("a Linux agent works for a Windows coordinator", async () => {
  const folder = tempFolder(SUITE);
  const redis = await startRedis();
  await startAgent(redis.url);
  expect((await wine.mrl(folder, ["run", ...ARGS, "--queue", redis.url, "--no-html"])).code).toBe(1);
  expectResults(folder);
});

test("shards from Windows and Linux fit together", async () => {
  const folder = tempFolder(SUITE);
  const shard = (index) => ["run", ...ARGS, "--shard", `${index}/2`, "--db", `${index}.db`, "--no-html"];
  await Promise.all([mrl(folder, shard(1)), wine.mrl(folder, shard(2))]);
  await mrl(folder, ["merge", "1.db", "2.db", "--no-html"]);
  expect(statusesIn(folder)).toEqual({ "suite/B.mrl": "passed", "suite/Übung/a.mrl": "failed" });
  expectResults(folder);
});

test("a script that kills the worker process gets an error, and the other passes", async () => {
  const folder = tempFolder({
    "a.mrl": "PRT.last\nIEF.CRASH\nEIF.",
    "b.mrl": "",
    "kill.cjs":
      'const fs = require("fs"), { statSync } = fs;\n' +
      'fs.statSync = (file, ...rest) => String(file).endsWith("CRASH") ? process.kill(process.pid) : statSync(file, ...rest);',
  });
  await wine.mrl(folder, ["run", ".", "--no-html"], { NODE_OPTIONS: "--require ./kill.cjs" });
  expect(attemptsIn(folder).map(({ status, output }) => [status, output])).toEqual([
    ["error", "last\n"],
    ["passed", ""],
  ]);
});
