import { execFileSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { connect, redisOptionsOf } from "../../src/queue/connection.js";
import { VERSION } from "../../src/queue/protocol.js";
import { mrl, PROJECT } from "../support/cli.js";
import { readText, tempFolder } from "../support/folder.js";
import { needsUnix } from "../support/platform.js";
import { freePort, startAgent, startRedis, startRun, untilSaid } from "../support/queue.js";
import { attemptsIn, queryDatabase } from "../support/stored-run.js";
import { PATIENT, runIn } from "../support/suite.js";
import { requireTools } from "../support/tools.js";

const refusalOf = (queue, queueCa) =>
  connect({ queue, queueCa }, () => {}).then(
    ({ redis }) => redis.disconnect(),
    (error) => error.message,
  );

test("a run without a queue loads neither BullMQ nor any code for shards or agents", async () => {
  const spy = `process.on("exit", () => require("fs").appendFileSync("loaded", Object.keys(require.cache).join("\\n") + "\\n"));`;
  const folder = tempFolder({ "a.mrl": "", "spy.cjs": spy });
  const { code } = await runIn(folder, ["a.mrl"], { env: { NODE_OPTIONS: "--require ./spy.cjs" } });
  const files = readText(folder, "loaded").trim().split("\n");
  const own = files
    .filter((file) => file.startsWith(path.join(PROJECT, "dist")))
    .map((file) => fs.readFileSync(file));
  const definitions = own.join().match(/(?<=class |function )(RunLoop|QueueExecutor|Lease|takeShard)\b/g);
  expect([code, new Set(definitions)]).toEqual([0, new Set(["RunLoop"])]);
  expect(files.filter((file) => /bullmq|ioredis/.test(file))).toEqual([]);
});

describe("the URL", () => {
  test("gives user, password, host, port and database", () => {
    expect(redisOptionsOf({ queue: "redis://me:a%2Fb@c@[::1]:7000/3" })).toEqual({
      username: "me",
      password: "a/b@c",
      host: "::1",
      port: 7000,
      db: 3,
    });
  });

  test.each([
    ":secret@host",
    "http://:secret@host",
    "redis://:sec/ret@host",
    "redis://:secret%@host",
    "redis://host?password=secret",
    "redis://:secret@",
    "redis://:secret@host:99999",
  ])("%s is refused without being repeated", (queue) => {
    expect(() => redisOptionsOf({ queue })).toThrow(/^the queue's URL must look like (?!.*sec)/);
  });
});

test("an unreachable Redis is named, by run and by agent", async () => {
  const address = `127.0.0.1:${await freePort()}`;
  const folder = tempFolder({ "a.mrl": "" });
  const calls = [["run", "."], ["agent"]].map((args) =>
    mrl(folder, [...args, "--queue", `redis://:pw@${address}`]),
  );
  const stderr = `mrl: cannot use Redis at redis://${address}: connection refused\n`;
  expect(await Promise.all(calls)).toMatchObject([
    { code: 2, stderr },
    { code: 2, stderr },
  ]);
  const local = await runIn(folder, [".", "--no-queue"], { env: { MRL_QUEUE_URL: `redis://${address}` } });
  expect(local.code).toBe(0);
});

describe("with Redis", () => {
  requireTools("redis-server");

  test("a wrong password, user or database is named", async () => {
    const { port } = await startRedis(["--requirepass", "right"]);
    const at = `127.0.0.1:${port}`;
    expect(await refusalOf(`redis://:right@${at}`)).toBeUndefined();
    expect(await refusalOf(`redis://:wrong@${at}`)).toBe(
      `cannot use Redis at redis://${at}: the password or user name is wrong`,
    );
    expect(await refusalOf(`redis://nobody:right@${at}`)).toContain("the password or user name is wrong");
    expect(await refusalOf(`redis://${at}`)).toContain("it wants a password");
    expect(await refusalOf(`redis://:right@${at}/99`)).toContain("DB index is out of range");
  });

  test("the password reaches no log, database, report or program", async () => {
    const { port } = await startRedis([
      "--user",
      "default",
      "off",
      "--user",
      "mrl",
      "on",
      ">s3cr/t",
      "~mrl:*",
      ...["+@all", "-@dangerous", "+info"],
    ]);
    const url = `redis://mrl:s3cr%2Ft@127.0.0.1:${port}/2`;
    const script = `PRC.Run|$$OUT|${process.execPath}|-p|JSON.stringify(process.env)\nPRT.$$OUT\nEND.1`;
    const folder = tempFolder({ "a.mrl": script, "b.mrl": "" });
    const agent = await startAgent(url);
    const options = { env: { MRL_QUEUE_URL: url } };
    const first = await mrl(folder, ["run", ".", "--max-failures", "1", "--json", ".mrl/out.json"], options);
    const resumed = await mrl(folder, ["run", "--resume"], options);
    expect(resumed.stdout).toContain("1 passed, 1 failed");
    expect(attemptsIn(folder)[0].output).toContain("TMPDIR");
    const written = fs
      .readdirSync(path.join(folder, ".mrl"), { recursive: true, withFileTypes: true })
      .filter((entry) => entry.isFile())
      .map((entry) => fs.readFileSync(path.join(entry.parentPath, entry.name), "latin1"));
    const everything = JSON.stringify([first, resumed, agent.output, written]);
    expect(everything).toContain(`redis://127.0.0.1:${port}/2`);
    expect(everything).not.toContain("s3cr");
  });

  test("no agent, or only one of another version, is said and leaves no run", async () => {
    needsUnix("sh and its tools, symbolic links");
    const redis = await startRedis();
    const folder = tempFolder({ "a.mrl": "" });
    const run = () => startRun(folder, redis.url, [".", "--queue-wait", "0.5"]).done;
    expect(await run()).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("mrl: no agent is connected"),
    });
    expect(await redis.keys()).toEqual([]);

    const old = tempFolder();
    fs.symlinkSync(path.join(PROJECT, "node_modules"), path.join(old, "node_modules"), "junction");
    for (const name of fs.readdirSync(path.join(PROJECT, "dist")).filter((each) => each.endsWith(".js"))) {
      const code = fs.readFileSync(path.join(PROJECT, "dist", name), "utf8");
      fs.writeFileSync(path.join(old, name), code.replace(`"${VERSION}"`, '"0.0.1"'));
    }
    // The shell puts the old program in the place of the built one.
    const through = ["sh", "-c", 'node=$1; shift 2; exec "$node" "$0" "$@"', path.join(old, "mrl.js")];
    await startAgent(redis.url, ["--name", "old"], { through });
    const { code, stderr } = await run();
    expect(stderr).toContain(
      `The agent old cannot take this run: it has mrl 0.0.1, and must have ${VERSION}`,
    );
    expect([code, queryDatabase(folder, "SELECT * FROM runs")]).toEqual([2, []]);
  });

  test("a run and an agent of the first queue protocol are refused by name", async () => {
    const redis = await startRedis();
    const announce = (key, info) => {
      const notice = JSON.stringify({ version: VERSION, name: "old", ...info });
      const entry = {
        id: "x",
        notice,
        beat: 1,
        joined: 0,
        seen: Date.now() + 6e5,
        expires: Date.now() + 6e5,
      };
      return redis.call("HSET", key, "x", JSON.stringify(entry));
    };
    const reason = `its mrl ${VERSION} speaks queue protocol 1, and must speak 3`;
    await announce("mrl:agents", { width: { pool: 1, desktop: 0 } });
    const run = startRun(tempFolder({ "a.mrl": "" }), redis.url, [".", "--queue-wait", "0.5"]);
    await untilSaid(run, `The agent old cannot take this run: ${reason}`);
    expect((await run.done).code).toBe(2);
    await announce("mrl:runs", { state: "open" });
    await untilSaid(await startAgent(redis.url), `Cannot take the run from old: ${reason}`);
  });

  test("an agent that lacks a --folder says so, and takes the next run", async () => {
    const redis = await startRedis();
    const folder = tempFolder({ "a.mrl": "IEF.?logs/error.log\nTST.Fail|errors\nEIF." });
    const agent = await startAgent(redis.url);
    const refused = await startRun(folder, redis.url, [
      ".",
      "--folder",
      "logs=/no/logs",
      "--queue-wait",
      "0.5",
    ]).done;
    expect(refused.stderr).toContain("it has no folder /no/logs for ?logs; start it with --folder logs=DIR");
    expect(refused.code).toBeGreaterThan(0);
    await untilSaid(agent, "Cannot take the run");
    expect((await startRun(folder, redis.url, [".", "--folder", "logs=."]).done).code).toBe(0);
  });

  test("an agent reads secrets from its own environment, declines without them, and Redis sees none", async () => {
    const redis = await startRedis(["--appendonly", "yes", "--appendfsync", "always"]);
    const folder = tempFolder({
      "a.mrl": "FIL.Write|?out/seen|$$TOKEN $$URL\nPRT.$$TOKEN\nTST.Equal|$$URL|x",
    });
    const out = tempFolder();
    await startAgent(redis.url, ["--name", "poor"]);
    const args = [".", "--secret", "TOKEN", "--var", "URL=//near-secret", "--folder", `out=${out}`];
    const run = startRun(folder, redis.url, args, { env: { TOKEN: "near-secret", MRL_DEBUG: "1" } });
    await untilSaid(run, "The agent poor cannot take this run: --secret: the environment variable TOKEN");
    const agent = await startAgent(redis.url, [], { env: { TOKEN: "far-secret", MRL_DEBUG: "1" } });
    expect((await run.done).code).toBe(1);
    expect(readText(out, "seen")).toBe("far-secret //far-secret");
    const log = path.join((await redis.call("CONFIG", "GET", "dir"))[1], "appendonlydir");
    const written = fs.readdirSync(log).map((name) => fs.readFileSync(path.join(log, name), "latin1"));
    expect(written.join()).toContain("***");
    expect(JSON.stringify([written, run.output, agent.output])).not.toMatch(/(near|far)-secret/);
    for (const topic of ["queue", "scheduler", "worker"])
      expect(agent.output.stderr).toContain(`mrl:${topic}`);
  });

  test("an agent whose Redis user may not take jobs says so", async () => {
    const redis = await startRedis(["--user", "weak", "on", ">pw", "~*", "+@all", "-rpoplpush"]);
    await startAgent(redis.url.replace("//", "//weak:pw@"));
    const run = startRun(tempFolder({ "a.mrl": "" }), redis.url, [".", "--queue-wait", "0.5"]);
    const { code, stderr } = await run.done;
    expect([code > 0, stderr]).toEqual([
      true,
      expect.stringContaining("cannot take this run: Redis refuses it"),
    ]);
  });

  test("a Redis that is full gives an error, and is left clean", async () => {
    const redis = await startRedis(["--maxmemory", "6mb"]);
    const out = tempFolder({ "large.bin": randomBytes(8_000_000) });
    const folder = tempFolder({ "a.mrl": "TST.Attach|?out/large.bin" });
    await startAgent(redis.url);
    const args = ["--folder", `out=${out}`, "--queue-wait", "1"];
    // First the artifact does not fit, and then the suite.
    for (const _ of ["artifact", "suite"]) {
      const { code, stdout, stderr } = await startRun(folder, redis.url, [".", ...args]).done;
      expect([code > 0, stdout + stderr]).toEqual([true, expect.stringContaining("maxmemory")]);
      await expect.poll(redis.keys, PATIENT).toEqual(["mrl:agents"]);
      fs.copyFileSync(path.join(out, "large.bin"), path.join(folder, "large.bin"));
    }
  });

  describe("and TLS", () => {
    requireTools("openssl");

    test("a private CA must be named, and then it works", async () => {
      const folder = tempFolder({ "suite/a.mrl": "" });
      const certify = (name, more) => {
        const key = `-newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -keyout ${name}.key`;
        const args = `req -x509 ${key} -subj /CN=${name} -out ${name}.pem ${more}`;
        execFileSync("openssl", args.trim().split(" "), { cwd: folder, stdio: "pipe" });
      };
      certify("ca", "");
      certify("redis", "-CA ca.pem -CAkey ca.key -addext subjectAltName=IP:127.0.0.1");
      const [ca, cert, key] = ["ca.pem", "redis.pem", "redis.key"].map((name) => path.join(folder, name));
      const files = ["--tls-cert-file", cert, "--tls-key-file", key, "--tls-auth-clients", "no"];
      const redis = await startRedis((port) => ["--port", "0", "--tls-port", `${port}`, ...files]);
      const url = redis.url.replace("redis:", "rediss:");

      expect(await refusalOf(url)).toMatch(/its certificate is not trusted.*--queue-ca/);
      expect(await refusalOf(redis.url)).toContain("use rediss://");
      expect(await refusalOf(url, key)).toContain("holds no certificate");
      expect(await refusalOf(redis.url, ca)).toBe("--queue-ca needs a rediss:// URL");
      await startAgent(url, ["--queue-ca", ca]);
      expect((await startRun(folder, url, ["suite", "--queue-ca", ca]).done).code).toBe(0);
    });
  });
});
