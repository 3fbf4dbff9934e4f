import path from "node:path";
import { expect, test } from "vitest";
import { Conductor } from "../../src/scheduler/conductor.js";
import { startRun } from "../../src/scheduler/plan.js";
import { withStore } from "../../src/store/store.js";
import { runJob } from "../../src/worker/run-job.js";
import { tempFolder } from "../support/folder.js";
import { artifactsIn } from "../support/stored-run.js";

test("artifacts that arrived before their job was lost are not stored beside those of its repeat", async () => {
  const cwd = tempFolder({ "a.mrl": "" });
  await withStore(path.join(cwd, ".mrl/results.db"), { create: true }, (store) => {
    const names = ["lost", "kept"];
    const executor = {
      width: { pool: 1, desktop: 0 },
      async fill(take) {
        const [job] = take("pool", 1);
        if (!job) return;
        const name = names.shift();
        conductor.listener.onArtifact(job, { name, mediaType: "text/plain", data: Buffer.from(name) });
        const surroundings = { position: new Int32Array(1), isCancelled: () => name === "lost" };
        const end = await runJob(job, { lane: "pool", worker: 1 }, surroundings);
        conductor.listener.onEnd(job, name === "lost" ? { kind: "returned" } : end);
      },
    };
    const conductor = new Conductor(store, startRun(store, ["a.mrl"], { cwd }), {}, executor, {});
    return conductor.conduct();
  });
  expect(artifactsIn(cwd).map(({ name }) => name)).toEqual(["kept"]);
});
