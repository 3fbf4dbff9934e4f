import fc from "fast-check";
import { expect, onTestFinished, test, vi } from "vitest";
import { emptyCounts } from "../../src/results/results.js";
import { Dispatcher } from "../../src/scheduler/dispatcher.js";
import { longestFirst } from "../../src/scheduler/order.js";
import { Progress } from "../../src/scheduler/progress.js";

const jobsOf = (count) => Array.from({ length: count }, (_, scriptId) => ({ scriptId, attempt: 1 }));
const finished = (status, retries = 0) => ({ kind: "finished", attempt: { status }, retries });
const ids = (jobs) => jobs.map((job) => job.scriptId);

test("a job that comes back goes to the front", () => {
  const dispatcher = new Dispatcher(jobsOf(5));
  const [, second, third] = dispatcher.take("pool", 3);
  dispatcher.end(third, { kind: "returned" });
  dispatcher.end(second, finished("failed", 1));
  expect(dispatcher.take("pool", 3)).toMatchObject([
    { scriptId: 1, attempt: 2 },
    { scriptId: 2, attempt: 1 },
    { scriptId: 3 },
  ]);
});

test("batches shrink towards the end of a run, so that all workers share it", () => {
  const dispatcher = new Dispatcher(jobsOf(1000));
  const sizes = Array.from({ length: 7 }, () => dispatcher.take("pool", 400).length);
  expect(sizes).toEqual([400, 300, 150, 75, 64, 11, 0]);
});

test.each([
  [["failed", "timeout", "passed"], "flaky"],
  [["error", "failed", "timeout"], "timeout"],
  [["failed", "skipped"], "failed"],
  [["skipped"], "skipped"],
])("with two retries, the attempts %j end as %s", (attempts, status) => {
  const dispatcher = new Dispatcher(jobsOf(1));
  const statuses = attempts.map((each) => dispatcher.end(dispatcher.take("pool", 1)[0], finished(each, 2)));
  expect(statuses).toEqual([...attempts.slice(1).fill("not-run"), status]);
  expect(dispatcher.isDone).toBe(true);
});

test("a stopped run hands out nothing more, and is done once its running jobs are", () => {
  const dispatcher = new Dispatcher(jobsOf(4), 1);
  const [first, second] = dispatcher.take("pool", 2);
  dispatcher.end(first, finished("error"));
  expect([ids(dispatcher.take("pool", 9)), dispatcher.isDone]).toEqual([[], false]);
  dispatcher.end(second, { kind: "returned" });
  expect([dispatcher.isDone, dispatcher.stopReason]).toEqual([true, "--max-failures 1 was reached"]);
});

test("a job that was woken for one lock, and finds another held, passes the first on", () => {
  const locks = [["a"], ["a", "b"], ["a"], ["b"]];
  const dispatcher = new Dispatcher(jobsOf(4).map((job, id) => ({ ...job, needs: { locks: locks[id] } })));
  const [holdsA] = dispatcher.take("pool", 9);
  // On the way to job 3, jobs 1 and 2 are set aside to wait for a.
  expect(ids(dispatcher.take("pool", 9))).toEqual([3]);
  dispatcher.end(holdsA, finished("passed"));
  expect(ids(dispatcher.take("pool", 9))).toEqual([2]);
});

test("in any order of events, locks stay exclusive, lanes are kept and every script ends once", () => {
  const script = fc.record({
    desktop: fc.boolean(),
    locks: fc.subarray(["a", "b", "c"]),
    failures: fc.nat(2),
  });
  const property = fc.property(
    fc.array(script, { maxLength: 14 }),
    fc.infiniteStream(fc.nat()),
    (scripts, dice) => {
      const roll = (sides) => dice.next().value % sides;
      const jobs = jobsOf(scripts.length);
      const dispatcher = new Dispatcher(jobs);
      const running = [];
      const ended = [];
      while (!dispatcher.isDone) {
        const scouted = roll(jobs.length * 2);
        if (jobs[scouted]) dispatcher.learn(jobs[scouted], scripts[scouted]);
        // Until nothing more comes, as an executor with idle workers would ask.
        for (let before = -1; before < running.length && running.length < 4; ) {
          before = running.length;
          for (const lane of ["pool", "desktop"]) {
            running.push(...dispatcher.take(lane, 1 + roll(3)).map((job) => ({ job, lane })));
          }
        }
        const held = running.flatMap(({ job }) => job.needs?.locks ?? []);
        expect(new Set(held).size).toBe(held.length);
        expect(running, "the run is stuck").not.toEqual([]);

        const [{ job, lane }] = running.splice(roll(running.length), 1);
        const needs = scripts[job.scriptId];
        if (job.needs) expect(lane).toBe(needs.desktop ? "desktop" : "pool");
        const mustHandBack = !job.needs && (needs.desktop || needs.locks.length > 0);
        const end = mustHandBack
          ? { kind: "handedBack", needs }
          : finished(job.attempt > needs.failures ? "passed" : "failed", 1);
        const status = dispatcher.end(job, end);
        if (status !== "not-run") ended.push([job.scriptId, status]);
      }
      const expected = scripts.map(({ failures }, id) => [id, ["passed", "flaky", "failed"][failures]]);
      expect(ended.sort(([a], [b]) => a - b)).toEqual(expected);
    },
  );
  fc.assert(property, { seed: 7, numRuns: 1000 });
});

const expectations = (durations) =>
  new Map(Object.entries(durations).map(([id, durationMs]) => [Number(id), { durationMs, lane: "pool" }]));

test("new scripts go first, then the longest, and quick ones keep their order", () => {
  const scripts = [0, 1, 2, 3, 4].map((id) => ({ id }));
  const order = longestFirst(scripts, expectations({ 0: 1, 1: 9, 2: 500, 4: 9000 }));
  expect(order.map(({ id }) => id)).toEqual([3, 4, 2, 0, 1]);
});

test("the ETA comes from stored durations before any script has ended", () => {
  const jobs = jobsOf(4);
  const stored = expectations({ 0: 600_000, 1: 400_000, 2: 100_000, 3: 100_000 });
  const progress = new Progress({ ...emptyCounts(), "not-run": 4 }, jobs, stored, { pool: 2, desktop: 1 });
  expect(progress.remainingMs() / 60_000).toBeCloseTo(10, 0);
  progress.add(jobs[0], "passed", { lane: "pool", durationMs: 1 });
  expect(progress.remainingMs() / 60_000).toBeCloseTo(5, 0);
});

test("the ETA counts the time between scripts", () => {
  vi.useFakeTimers({ toFake: ["performance"] });
  onTestFinished(() => void vi.useRealTimers());
  const jobs = jobsOf(1000);
  const progress = new Progress({ ...emptyCounts(), "not-run": 1000 }, jobs, new Map(), {
    pool: 1,
    desktop: 1,
  });
  for (const job of jobs.slice(0, 200)) {
    vi.advanceTimersByTime(10);
    progress.add(job, "passed", { lane: "pool", durationMs: 1 });
  }
  expect(progress.remainingMs()).toBe(8000);
});

test("without stored durations the ETA waits for a first result", () => {
  const jobs = jobsOf(11);
  const progress = new Progress({ ...emptyCounts(), "not-run": 11 }, jobs, new Map(), {
    pool: 2,
    desktop: 1,
  });
  expect(progress.remainingMs()).toBeUndefined();
  progress.add(jobs[0], "passed", { lane: "pool", durationMs: 60_000 });
  expect(progress.remainingMs() / 60_000).toBeCloseTo(5, 0);
});
