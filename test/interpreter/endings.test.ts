import { describe, expect, test, vi } from "vitest";
import { execute, startSetup } from "../../src/interpreter/runtime/execute.js";
import { attempt, lines, prepare } from "./attempt.js";

function ends(header, cases) {
  test.each(cases)("%s", async (_, source, status, failedLines, output) => {
    const { failure, ...result } = await attempt(lines(`${header} ⏎ ${source}`), {
      timeout: source.includes("PAU.9") ? 0.2 : 30,
    });
    const failures = failure ? [failure, ...(failure.later ?? [])] : [];
    expect([result.status, failures.map(({ line }) => line), result.output.join(" ")]).toEqual([
      status,
      failedLines,
      output,
    ]);
  });
}

describe("'@continue", () => {
  ends("'@continue", [
    ["a sound script passes", "TST.Equal|a|a", "passed", [], ""],
    [
      "every failure is reported",
      "TST.Equal|a|b ⏎ MBX.x|t|16 ⏎ TST.Fail|x ⏎ PRT.end",
      "failed",
      [2, 3, 4],
      "[MBX] x end",
    ],
    [
      "in calls and loops",
      "FOR.$$I|1|2 ⏎ GSB.s ⏎ NEX. ⏎ ENR. ⏎ :s ⏎ TST.Fail|x ⏎ PRT.$$I ⏎ RET.",
      "failed",
      [7, 7],
      "1 2",
    ],
    ["an error ends the script", "TST.Fail|x ⏎ POP.$$X ⏎ PRT.no", "error", [2, 3], ""],
    ["so does END.", "END.1 ⏎ PRT.no", "failed", [2], ""],
    ["and an unread flag", "LOF.gone|$$X ⏎ TST.Fail|x ⏎ PRT.no", "failed", [2], ""],
    ["a skip hides nothing", "TST.Fail|x ⏎ TST.Skip|later", "failed", [2], ""],
    ["nor does a timeout", "TST.Fail|x ⏎ PAU.9", "timeout", [2, 3], ""],
    [
      "a FOR.Retry fails once, and is left",
      "FOR.Retry|0.05 ⏎ TST.Fail|x ⏎ PRT.no ⏎ NEX. ⏎ PRT.end",
      "failed",
      [3],
      "end",
    ],
  ]);

  test("past a thousand failures, they are counted", async () => {
    const { failure } = await attempt("'@continue\nFOR.$$I|1|2500\nTST.Fail|x\nNEX.");
    expect([failure.later.length, failure.later.at(-1).message]).toEqual([
      1000,
      "1,500 more checks failed, from this one on",
    ]);
  });
});

describe("'@known-failure", () => {
  ends("'@known-failure rounding", [
    ["a failed check is a skip", "TST.Equal|a|b", "skipped", [2], ""],
    ["a pass is a failure", "TST.Equal|a|a", "failed", [1], ""],
    ["an error stays one", "POP.$$X", "error", [2], ""],
    ["also after a check", "'@continue ⏎ TST.Fail|x ⏎ POP.$$X", "error", [3, 4], ""],
    ["a timeout stays one", "PAU.9", "timeout", [2], ""],
    ["a skip stays one", "TST.Skip|later", "skipped", [], ""],
    ["a failed clean-up is not known", "'@finally f ⏎ TST.Fail|x ⏎ :f ⏎ TST.Fail|y", "failed", [3, 5], ""],
  ]);

  test("the reason is given", async () => {
    expect((await attempt("'@known-failure rounding\nTST.Fail|x")).reason).toBe("known failure: rounding");
  });
});

describe("'@finally", () => {
  const tidy = " ⏎ :tidy ⏎ PRT.tidy";
  ends("'@finally tidy", [
    ["after ENR.", `ENR.${tidy} ⏎ ENR. ⏎ PRT.no`, "passed", [], "tidy"],
    ["once, if the script runs into it", `PRT.a${tidy} ⏎ RET. ⏎ PRT.no`, "passed", [], "a tidy"],
    ["once, if a subroutine jumps to it", `GSB.s ⏎ :s ⏎ JMP.tidy${tidy} ⏎ RET.`, "passed", [], "tidy"],
    ["it can also be called", `GSB.tidy ⏎ PRT.a ⏎ ENR.${tidy} ⏎ RET.`, "passed", [], "tidy a tidy"],
    ["after a failure in a call", `GSB.s ⏎ PRT.no ⏎ :s ⏎ TST.Fail|x${tidy} ⏎ RET.`, "failed", [5], "tidy"],
    ["after an error", `POP.$$X${tidy}`, "error", [2], "tidy"],
    ["after a skip", `TST.Skip|later${tidy}`, "skipped", [], "tidy"],
    [
      "after a timeout, with time of its own",
      `PAU.9${tidy} ⏎ PAU.0.3 ⏎ PRT.done`,
      "timeout",
      [2],
      "tidy done",
    ],
    ["it cannot read the script's flag away", `LOF.gone|$$X${tidy} ⏎ ITO. ⏎ EIF.`, "failed", [2], "tidy"],
    ["its failure fails a sound script", `ENR.${tidy} ⏎ TST.Fail|y`, "failed", [5], "tidy"],
    ["and stands beside another", `TST.Fail|x${tidy} ⏎ POP.$$X`, "failed", [2, 5], "tidy"],
    ["its skip hides nothing", `TST.Fail|x${tidy} ⏎ TST.Skip|later`, "failed", [2], "tidy"],
  ]);

  test("it runs when the script is stopped", async () => {
    const { script, host } = prepare(
      lines("'@finally tidy ⏎ PAU.60 ⏎ :tidy ⏎ PAU.0.05 ⏎ PRT.tidy ⏎ TST.Fail|stuck"),
    );
    host.cancelled = true;
    expect(await execute(script, host, 90)).toEqual({ status: "stopped" });
    expect(host.output).toEqual(["tidy", "[mrl] line 6: in '@finally: stuck"]);
  });

  test("it has ten seconds", async () => {
    const { script, host } = prepare(lines("'@finally tidy ⏎ :tidy ⏎ PRT.a ⏎ :again ⏎ JMP.again"));
    const later = performance.now() + 60_000;
    let clock = null;
    host.print = () => {
      clock = vi.spyOn(performance, "now").mockReturnValue(later);
    };
    const outcome = await execute(script, host, 900);
    clock.mockRestore();
    expect(outcome).toMatchObject({
      status: "timeout",
      failure: { message: "in '@finally: the time limit of 10 s ran out" },
    });
  });
});

describe("a set-up", () => {
  test("exports values, and is torn down later, past its own time limit", async () => {
    const { script, host } = prepare(
      lines(
        "'@finally tidy ⏎ $$PORT=80 ⏎ TST.Export|$$PORT ⏎ $$PORT=81 ⏎ :tidy ⏎ PRT.$$PORT ⏎ TST.Fail|stuck",
      ),
    );
    const setup = await startSetup(script, host, 0.3);
    expect([setup.outcome, setup.exports, host.output]).toEqual([{ status: "passed" }, { PORT: "80" }, []]);
    await new Promise((wake) => setTimeout(wake, 350));
    expect(await setup.tearDown()).toMatchObject({ status: "failed", failure: { line: 7 } });
    expect(host.output).toEqual(["81"]);
  });

  test("exports only a variable, with a value", async () => {
    expect(prepare("TST.Export|URL").errors).toMatchObject([{ line: 1 }]);
    expect((await attempt("TST.Export|$$URL\n$$URL=x")).status).toBe("error");
  });
});
