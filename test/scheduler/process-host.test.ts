import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { ProcessHost } from "../../src/scheduler/children/process-host.js";
import { tempFolder } from "../support/folder.js";

test("the channel to a child that has ended is closed, although another process holds the child's end", async () => {
  const folder = tempFolder({
    "child.cjs": `require("child_process")
      .spawn("timeout", ["120", "sh", "-c", "until cat <&3; do sleep 0.1; done; touch closed"], { cwd: __dirname, stdio: [0, 0, 0, 3] });
      process.exit(7);`,
  });
  const { how } = await new ProcessHost({ entry: path.join(folder, "child.cjs"), ties: "ownSession" }).ended;
  expect(how).toBe("exit code 7");
  await expect.poll(() => fs.existsSync(path.join(folder, "closed")), { timeout: 60_000 }).toBe(true);
});
