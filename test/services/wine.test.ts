import path from "node:path";
import { expect, test } from "vitest";
import { NODE_EXE } from "../../scripts/wine/stage.mjs";
import { useWine } from "../desktop/support/systems.js";
import { readText, tempFolder } from "../support/folder.js";
import { serve } from "../support/http-server.js";

const wine = useWine();
const FOREVER = "setInterval(() => {}, 1000)";
const NUMBERS = "with recursive n(i) as (select 1 union all select i + 1 from n)";

test("programs are stopped, queries ended and files fetched on Windows", async () => {
  const cwd = tempFolder({
    "stop.mrl": `PRC.Start|polite|node|-e|console.log("up"); process.stdin.resume()
      PRC.Start|deaf|node|-e|console.error("up"); ${FOREVER}
      PRC.Await|polite|up|1|300\nPRC.Await|deaf|up|1|300
      PRC.Stop|deaf\nPRT.$tos$\nPRC.Send|polite|still there\nPRC.Stop|polite\nPRT.$tos$`,
    "slow.mrl": `PRC.Timeout|0.5\nPRC.Check|$$OUT|node|-e|${FOREVER}`,
    "terminal.mrl": "PRC.Terminal|on",
    "endless.mrl": `'@timeout 3\nSQL.Run|endless.db|${NUMBERS} select count(*) from n`,
    "rows.mrl": `SQL.Run|a.db|create table t (a)\nFOR.Query|a.db|${NUMBERS} select i from n limit 50000\nROW.Get|i|$$I\nNEX.\nPRT.$$I`,
    "fetch.mrl": `HTP.Download|${await serve()}/a|a.json\nFIL.Read|a.json|$$TEXT\nTST.Contains|$$TEXT|"/a"`,
  });
  await wine.mrl(cwd, ["run", ".", "--json", "run.json"], {
    WINEPATH: `Z:${path.dirname(NODE_EXE).replaceAll("/", "\\")}`,
  });
  const { scripts } = JSON.parse(readText(cwd, "run.json"));
  const results = scripts.map(({ path: file, status, failure, output }) => [
    file,
    [status, failure?.message ?? output.join()],
  ]);
  expect(Object.fromEntries(results)).toEqual({
    "stop.mrl": ["passed", "1,0"],
    "slow.mrl": ["failed", "node did not end within 0.5 s, and was ended"],
    "terminal.mrl": ["error", expect.stringContaining("only on Linux")],
    "endless.mrl": ["timeout", "the time limit of 3 s ran out"],
    "rows.mrl": ["passed", "50000"],
    "fetch.mrl": ["passed", ""],
  });
});
