import path from "node:path";
import { expect, test } from "vitest";
import { RunLoop } from "../../src/scheduler/run-loop.js";
import { enterRun } from "../../src/scheduler/run-suite.js";
import { workOf } from "../../src/scheduler/work.js";
import { getRun } from "../../src/store/runs.js";
import { withStore } from "../../src/store/store.js";
import { runJob } from "../../src/worker/run-job.js";
import { tempFolder } from "../support/folder.js";
import { artifactsIn } from "../support/stored-run.js";

test("artifacts that arrived before their job was lost are not stored beside those of its repeat", async () => {
  const cwd = tempFolder({ "a.mrl": "" });
  await withStore(path.join(cwd, ".mrl/results.db"), { create: true }, async (store) => {
    const names = ["lost", "kept"];
    const executor = {
      width: { pool: 1, desktop: 0 },
      activity: () => [],
      async fill(take) {
        const [job] = take("pool", 1);
        if (!job) return;
        const name = names.shift();
        loop.listener.onArtifact(job, { name, mediaType: "text/plain", data: Buffer.from(name) });
        const services = { position: new Int32Array(1), isCancelled: () => name === "lost" };
        const end = await runJob(job, { lane: "pool", worker: 1 }, services);
        loop.listener.onEnd(job, name === "lost" ? { kind: "returned" } : end);
      },
    };
    const work = await workOf([{ path: "a.mrl" }], { cwd });
    const id = store.write(() => enterRun(store, work));
    const loop = new RunLoop(store, getRun(store, id), work, executor, {});
    return loop.run();
  });
  expect(artifactsIn(cwd).map(({ name }) => name)).toEqual(["kept"]);
});
