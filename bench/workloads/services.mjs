// Scripts that wait for a service, beside a client that does nothing else.
import assert from "node:assert/strict";
import path from "node:path";
import Database from "better-sqlite3";
import { mrl, peer, ratio, write } from "../measure.mjs";

const [REQUESTS, IN_FLIGHT] = [5000, 100];

const besideServer = (command, check) => ({
  command: peer("slow-server.mjs", ...command),
  timesItself: true,
  check,
});

export const requests = {
  title: "5,000 cases of one request each, 100 at once, to a server that answers after 100 ms",
  setUp(folder) {
    write(
      path.join(folder, "orders.csv"),
      `id\n${Array.from({ length: REQUESTS }, (_, id) => id).join("\n")}\n`,
    );
    write(
      path.join(folder, "order.mrl"),
      `'@cases orders.csv\nENV.Get|URL|$$URL\nHTP.Check|GET|$$URL/orders/$$ID|$$BODY\nTST.Contains|$$BODY|"/orders/$$ID"\n`,
    );
    return {
      mrl: besideServer(mrl("run", "order.mrl", "--concurrency", String(IN_FLIGHT)), () => {
        const db = new Database(path.join(folder, ".mrl/results.db"));
        assert.equal(
          db.prepare("SELECT count(*) FROM attempts WHERE status = 'passed'").pluck().get(),
          REQUESTS,
        );
        db.close();
      }),
      // The client checks each answer, and exits with an error if one is wrong.
      "bare Node client": besideServer(
        peer("bare-client.mjs", String(REQUESTS), String(IN_FLIGHT)),
        (seconds) => assert.ok(Number(seconds) >= (REQUESTS / IN_FLIGHT) * 0.099),
      ),
    };
  },
  targets: [ratio("mrl", "bare Node client", { atMost: 1.3 })],
};
