import { describe, expect, test } from "vitest";
import { execute } from "../../src/interpreter/runtime/execute.js";
import { attempt, lines, prepare } from "./attempt.js";

function prints(cases) {
  test.each(cases)("%s", async (_, source, output) => {
    const result = await attempt(lines(source));
    expect({ ...result, output: result.output.join(" ") }).toMatchObject({
      status: "passed",
      output,
      warned: [],
    });
  });
}

describe("ELS.If", () => {
  const chain = "IVV.$$N=1 ⏎ PRT.one ⏎ ELS.If|$$N=2 ⏎ ELS.If|$$N<4 ⏎ PRT.few ⏎ ELS. ⏎ PRT.many ⏎ EIF.";
  prints([
    ["one part runs", `FOR.$$N|1|4 ⏎ ${chain} ⏎ NEX.`, "one few many"],
    ["none may run", "IVV.1=2 ⏎ ELS.If|1!=1 ⏎ PRT.no ⏎ EIF. ⏎ PRT.after", "after"],
    [
      "a block may end just before it",
      "IVV.1=1 ⏎ IVV.1=2 ⏎ EIF. ⏎ ELS.If|1=1 ⏎ PRT.no ⏎ EIF. ⏎ PRT.after",
      "after",
    ],
    ["it follows any test", "ITO. ⏎ ELS.If|1=1 ⏎ PRT.yes ⏎ EIF.", "yes"],
    ["it may be far away", `IVV.1=2 ⏎ ${"PRT.no ⏎ ".repeat(300)}ELS.If|1=1 ⏎ PRT.yes ⏎ EIF.`, "yes"],
  ]);
});

describe("loops", () => {
  const items = "ARR.Parse|1|a,b,c ⏎ FOR.Items|1|$$X";
  prints([
    ["FOR.While may make no pass", "FOR.While|1=2 ⏎ PRT.no ⏎ NEX. ⏎ PRT.after", "after"],
    ["EXF. leaves FOR.While", "FOR.While|1=1 ⏎ VIC.$$N ⏎ IVV.$$N=3 ⏎ EXF. ⏎ EIF. ⏎ NEX. ⏎ PRT.$$N", "3"],
    ["an empty array has no items", "FOR.Items|1|$$X ⏎ PRT.no ⏎ NEX. ⏎ PRT.after", "after"],
    ["items nest", `${items} ⏎ FOR.Items|1|$$Y ⏎ PRT.$$X$$Y ⏎ EXF. ⏎ NEX. ⏎ NEX.`, "aa ba ca"],
    ["parsing into the array does not disturb them", `${items} ⏎ ARR.Parse|1|x ⏎ PRT.$$X ⏎ NEX.`, "a b c"],
    [
      "nor does setting",
      `${items} ⏎ ARR.Set|1|2|z ⏎ PRT.$$X ⏎ NEX. ⏎ ARR.Join|1||$$A ⏎ PRT.$$A`,
      "a b c abz",
    ],
    ["a jump to NEX. goes on", `${items} ⏎ JIV.$$X=b|next ⏎ PRT.$$X ⏎ :next ⏎ NEX.`, "a c"],
    [
      "a loop can be begun again by a jump",
      `:again ⏎ VIC.$$N ⏎ ${items} ⏎ PRT.$$X ⏎ JIV.$$N<2|again ⏎ NEX.`,
      "a a b c",
    ],
    [
      "recursion by GSB. keeps each loop's place",
      "ARR.Parse|1|a,b ⏎ GSB.walk ⏎ ENR. ⏎ :walk ⏎ VIC.$$D ⏎ FOR.Items|1|$$X ⏎ PRT.$$D$$X ⏎ IVV.$$D=1 ⏎ GSB.walk ⏎ EIF. ⏎ NEX. ⏎ VIC.$$D|-1 ⏎ RET.",
      "1a 2a 2b 1b 2a 2b",
    ],
  ]);

  test("a jump into a loop is an error", async () => {
    const { failure } = await attempt(lines(`JMP.in ⏎ ${items} ⏎ :in ⏎ NEX.`));
    expect(failure.message).toContain("jump into its loop");
  });

  test.each([
    ["its end", "NEX."],
    ["EXF.", "EXF. ⏎ NEX."],
    ["a jump", "JMP.out ⏎ NEX. ⏎ :out"],
    ["RET.", "RET. ⏎ NEX."],
    ["an error", "CAL.$$X=1/0 ⏎ NEX."],
    ["ENR.", "ENR. ⏎ NEX."],
  ])("a cursor is closed once by %s, before anything else runs", async (_, body) => {
    const { script, host } = prepare(
      lines(
        `'@finally last ⏎ GSB.loop ⏎ PRT.after ⏎ ENR. ⏎ :loop ⏎ ${items} ⏎ ${body} ⏎ PRT.after ⏎ RET. ⏎ :last ⏎ PRT.after`,
      ),
    );
    const opener = script.instructions.find(({ command }) => command.block === "for");
    const rounds = [true, false];
    const cursor = { next: async () => rounds.shift(), close: () => host.print("closed") };
    opener.command = { ...opener.command, run: (machine) => machine.openLoop(cursor) };
    await execute(script, host, 30);
    expect(host.output.join(" ")).toMatch(/^closed( after)+$/);
  });

  test.each(["FOR.While|1=1 ⏎ NEX.", "FOR.Retry|60 ⏎ TST.Fail|down ⏎ NEX."])(
    "%s keeps to the time limit",
    async (source) => {
      expect((await attempt(lines(source), { timeout: 0.1 })).status).toBe("timeout");
    },
  );
});

describe("FOR.Retry", () => {
  const third = (step) => `FOR.Retry|30 ⏎ VIC.$$N ⏎ IVV.$$N<3 ⏎ ${step} ⏎ EIF. ⏎ NEX. ⏎ PRT.$$N`;
  prints([
    ["after a check", third("TST.Fail|x"), "3"],
    ["after an error", third("POP.$$X"), "3"],
    ["after an unread flag", third("LOF.gone.txt|$$X"), "3"],
    ["a failed round leaves no warning", third("IVV.x$$N>0 ⏎ TST.Fail|x ⏎ EIF."), "3"],
    [
      "from within calls and loops",
      `${third("SUB.Call|Deep|7")} ⏎ SUB.Define|Deep|$$N ⏎ ARR.Parse|1|a ⏎ FOR.Items|1|$$X ⏎ TST.Fail|x ⏎ NEX. ⏎ SUB.End`,
      "3",
    ],
    ["an outer one takes over", third("FOR.Retry|0 ⏎ TST.Fail|x ⏎ NEX."), "3"],
  ]);

  test.each([
    ["the last round's failure counts", "FOR.Retry|0.05 ⏎ TST.Fail|x ⏎ NEX.", "failed", 2],
    ["an error stays one", "FOR.Retry|0.05 ⏎ POP.$$X ⏎ NEX.", "error", 2],
    ["so does an unread flag", "FOR.Retry|0.05 ⏎ LOF.gone|$$X ⏎ NEX. ⏎ ITO. ⏎ EIF.", "failed", 2],
    ["END. is not retried", "FOR.Retry|60 ⏎ END.1 ⏎ NEX.", "failed", 2],
    ["nor what comes after EXF.", "FOR.Retry|60 ⏎ EXF. ⏎ NEX. ⏎ TST.Fail|x", "failed", 4],
    ["a miss before it is not forgiven", "LOF.gone|$$X ⏎ FOR.Retry|60 ⏎ NEX.", "failed", 1],
  ])("%s", async (_, source, status, line) => {
    expect(await attempt(lines(source))).toMatchObject({ status, failure: { line } });
  });

  test("a timeout says what kept failing", async () => {
    const { failure } = await attempt(lines("FOR.Retry|60 ⏎ TST.Fail|down ⏎ NEX."), { timeout: 0.3 });
    expect(failure.message).toContain("failed at line 2: down");
  });
});

describe("subroutines", () => {
  prints([
    [
      "what it sets is its own, and the rest is the script's",
      "$$A=1 ⏎ $$B=2 ⏎ SUB.Call|S|3 ⏎ PRT.$$A$$B ⏎ SUB.Define|S|$$P ⏎ $$A=9 ⏎ PRT.$$A$$B$$P ⏎ SUB.End",
      "923 12",
    ],
    [
      "it does not see its caller's variables",
      "$$A=1 ⏎ SUB.Call|S|2 ⏎ SUB.Define|S|$$A ⏎ SUB.Call|T ⏎ SUB.End ⏎ SUB.Define|T ⏎ PRT.$$A ⏎ SUB.End",
      "1",
    ],
    [
      "each call starts afresh",
      "SUB.Define|S ⏎ VIC.$$N ⏎ PRT.$$N ⏎ SUB.End ⏎ SUB.Call|S ⏎ SUB.Call|s",
      "1 1",
    ],
    [
      "recursion",
      "SUB.Define|Fib|$$N ⏎ IVV.$$N<2 ⏎ SUB.Return|$$N ⏎ EIF. ⏎ CAL.$$A=$$N-1 ⏎ CAL.$$B=$$N-2 ⏎ SUB.Call|Fib|$$A ⏎ POP.$$A ⏎ SUB.Call|Fib|$$B ⏎ POP.$$B ⏎ CAL.$$A=$$A+$$B ⏎ SUB.Return|$$A ⏎ SUB.End ⏎ SUB.Call|Fib|20 ⏎ PRT.$tos$",
      "6765",
    ],
    [
      "recursion inside a counting loop, with swapped values",
      "SUB.Define|S|$$A|$$B ⏎ FOR.$$I|1|$$A ⏎ PRT.$$A$$I ⏎ IVV.$$A=2 ⏎ SUB.Call|S|$$B|$$A ⏎ EIF. ⏎ NEX. ⏎ SUB.End ⏎ SUB.Call|S|2|1",
      "21 11 22 11",
    ],
    [
      "a return leaves its loops, and not its caller's",
      "ARR.Parse|1|a,b ⏎ SUB.Define|S ⏎ FOR.Items|1|$$X ⏎ SUB.Return|$$X ⏎ NEX. ⏎ SUB.End ⏎ FOR.Items|1|$$X ⏎ SUB.Call|S ⏎ PRT.$$X$tos$ ⏎ NEX.",
      "aa ba",
    ],
    ["no value, no push", "PUS.old ⏎ SUB.Define|S ⏎ SUB.Return ⏎ SUB.End ⏎ SUB.Call|S ⏎ PRT.$tos$", "old"],
    [
      "an empty value is pushed",
      "PUS.old ⏎ SUB.Define|S|$$E ⏎ SUB.Return|$$E ⏎ SUB.End ⏎ SUB.Call|S| ⏎ PRT.[$tos$]",
      "[]",
    ],
    [
      "it may use GSB.",
      "SUB.Call|S ⏎ ENR. ⏎ :log ⏎ PRT.log ⏎ RET. ⏎ SUB.Define|S ⏎ GSB.log ⏎ PRT.back ⏎ SUB.End",
      "log back",
    ],
  ]);

  test.each([
    ["SUB.Define|S ⏎ SUB.Call|S ⏎ SUB.End ⏎ SUB.Call|S", "100,000 deep"],
    ["SUB.Define|S ⏎ RET. ⏎ SUB.End ⏎ SUB.Call|S", "SUB.Return"],
  ])("%s is an error", async (source, message) => {
    expect((await attempt(lines(source))).failure.message).toContain(message);
  });
});

test.each([
  ["SUB.Define|S", 1, "has no SUB.End"],
  ["SUB.End", 1, "has no SUB.Define"],
  ["SUB.Return", 1, "outside any SUB.Define"],
  ["SUB.Define|S ⏎ SUB.Define|T ⏎ SUB.End ⏎ SUB.End", 2, "needs its SUB.End"],
  ["SUB.Define|S ⏎ IVV.1=1 ⏎ SUB.End", 3, "needs its EIF."],
  ["SUB.Define|S ⏎ NEX. ⏎ SUB.End", 2, "has no FOR."],
  ["FOR.$$I|1|2 ⏎ SUB.Define|S ⏎ EXF. ⏎ SUB.End ⏎ NEX.", 3, "outside any FOR."],
  ["SUB.Define|S ⏎ JMP.out ⏎ SUB.End ⏎ :out", 2, "cannot leave its subroutine"],
  ["ELS.If|1=1", 1, "has no condition"],
  ["IVV.1=1 ⏎ ELS. ⏎ ELS.If|1=1 ⏎ EIF.", 3, "already has an ELS."],
])("%s does not compile", (source, line, message) => {
  expect(prepare(lines(source)).errors).toMatchObject([{ line, message: expect.stringContaining(message) }]);
});
