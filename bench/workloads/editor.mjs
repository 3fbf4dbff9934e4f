import assert from "node:assert/strict";
import path from "node:path";
import { mrl, peer, write } from "../measure.mjs";

const section = (n) => `' Order ${n}
$$LINE${n}=order${n};item${n % 97};${n * 7}
ARR.Parse|1|$$LINE${n}|;
FOR.$$I|0|2
  ARR.Get|1|$$I|$$FIELD
  IVV.$$FIELD=none
    GSB.report${n}
  ELS.
    SUB.Call|Check${n}|$$FIELD
  EIF.
NEX.
JMP.next${n}
:report${n}
TST.Fail|order ${n} has an empty field $$I
RET.
SUB.Define|Check${n}|$$TEXT
  CAL.$$LIMIT=${n}*2+1
  TST.NotContains|$$TEXT|error $$LIMIT
SUB.End
:next${n}
`;

/** Of 20 keystrokes, the first included, from the change to its diagnostics and a completion. */
export const editor = {
  title: "The language server's answer to a change in 5,000 lines",
  setUp(folder) {
    write(path.join(folder, "long.mrl"), Array.from({ length: 250 }, (_, n) => section(n)).join(""));
    const keystroke = (which) => ({
      command: peer("type-in-editor.mjs", which, "long.mrl", ...mrl("lsp", "--stdio")),
      timesItself: true,
      check: (stdout) => assert.ok(Number(stdout) > 0),
    });
    return { slowest: keystroke("slowest"), median: keystroke("median") };
  },
  targets: [
    { label: "ms for the slowest keystroke", of: (results) => results.slowest.seconds * 1000, atMost: 100 },
    { label: "ms for the median keystroke", of: (results) => results.median.seconds * 1000 },
  ],
};
