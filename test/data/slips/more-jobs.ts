// Fifteen more jobs, in the form of jobs.ts.

export const JOBS = {
  "discounts stay within the rule": {
    script:
      "FOR.Rows|sales.csv ⏎ ROW.Number|discount|$$OFF|0 ⏎ IVV.$$OFF>30 ⏎ ROW.Get|approved by|$$WHO ⏎ TST.NotEqual|$$WHO||nobody approved it ⏎ EIF. ⏎ NEX.",
    files: { "sales.csv": "id,discount,approved by\n1,10,\n2,40,Ada\n" },
    fault: ["sales.csv", "Ada", ""],
    mishaps: [
      { slip: ["|discount|", "|discounts|"] },
      { drift: { "sales.csv": "id,discount,approved by\n1,0.1,\n2,0.4,\n" } },
    ],
  },
  "every order has a customer": {
    script:
      "FOR.Rows|customers.csv ⏎ ROW.Get|id|$$ID ⏎ MAP.Set|known|$$ID|1 ⏎ NEX. ⏎ FOR.Rows|orders.csv ⏎ ROW.Get|customer|$$ID ⏎ MAP.Has|known|$$ID|$$FOUND ⏎ IVV.$$FOUND=0 ⏎ TST.Fail|no customer $$ID ⏎ EIF. ⏎ NEX.",
    files: { "customers.csv": "id,name\n1,Ada\n2,Bob\n", "orders.csv": "order,customer\n70,1\n71,2\n" },
    fault: ["orders.csv", "71,2", "71,9"],
    mishaps: [
      { slip: ["$$FOUND=0", "$$FOUND=false"] },
      { slip: ["ROW.Get|customer|$$ID", "ROW.Get|customer|$$CUSTOMER"] },
    ],
  },
  "disks have room": {
    script:
      "FOR.Lines|df.txt|$$LINE ⏎ RGX.Match|$$LINE|(\\d+)% (/\\S*)|1 ⏎ IVV.$tos$=1 ⏎ ARR.Get|1|1|$$USED ⏎ TST.True|$$USED<90|$$LINE ⏎ EIF. ⏎ NEX.",
    files: { "df.txt": "Use% Mounted\n41% /\n63% /data\n" },
    fault: ["df.txt", "63", "97"],
    mishaps: [
      { slip: ["(\\d+)%", "(\\d)+%"] },
      { drift: { "df.txt": "Use%\tMounted\n41%\t/\n97%\t/data\n" } },
    ],
  },
  "no stack trace": {
    script: "FIL.Read|run.log|$$LOG ⏎ RGX.All|$$LOG|(?m)^Traceback|1 ⏎ TST.Equal|$tos$|0",
    files: { "run.log": "start\nend\n" },
    fault: ["run.log", "end", "Traceback (most recent call last):"],
    mishaps: [
      { slip: ["(?m)", ""] },
      {
        drift: { "run.log": "", "run.log.1": "start\nTraceback (most recent call last):\n" },
      },
    ],
  },
  "the version was raised": {
    script:
      "FIL.Read|old.txt|$$OLD ⏎ FIL.Read|package.json|$$JSON ⏎ JSN.Get|$$JSON|version|$$NEW ⏎ STR.Trim|$$OLD|$$OLD ⏎ TST.NotEqual|$$NEW|$$OLD",
    files: { "old.txt": "1.4.0\n", "package.json": '{"version": "1.5.0"}' },
    fault: ["package.json", "1.5", "1.4"],
    mishaps: [
      { slip: [" ⏎ STR.Trim|$$OLD|$$OLD", ""] },
      { drift: { "old.txt": "v1.4.0\n", "package.json": '{"version": "1.4.0"}' } },
    ],
  },
  "no pod restarts": {
    script:
      "FIL.Read|pods.json|$$JSON ⏎ JSN.All|$$JSON|$..restartCount|1 ⏎ FOR.Items|1|$$COUNT ⏎ TST.Equal|$$COUNT|0 ⏎ NEX.",
    files: {
      "pods.json": '{"items": [{"status": {"restartCount": 0}}, {"status": {"restartCount": 0, "x": 1}}]}',
    },
    fault: ["pods.json", "0, ", "4, "],
    mishaps: [
      { slip: ["restartCount", "restarts"] },
      { drift: { "pods.json": '{"items": [], "error": "Unauthorized"}' } },
    ],
  },
  "no critical finding": {
    script:
      "FIL.Read|audit.json|$$JSON ⏎ JSN.All|$$JSON|findings[?@.severity=='critical']|1 ⏎ ARR.Count|1|$$BAD ⏎ TST.Equal|$$BAD|0",
    files: { "audit.json": '{"findings": [{"severity": "low"}, {"severity": "high"}]}' },
    fault: ["audit.json", "high", "critical"],
    mishaps: [
      { slip: ["ARR.Count|1", "ARR.Count|2"] },
      {
        drift: { "audit.json": '{"findings": [{"severity": "LOW"}, {"severity": "CRITICAL"}]}' },
      },
    ],
  },
  "coverage is high": {
    script: "FIL.Read|coverage.xml|$$XML ⏎ XML.Get|$$XML|/coverage/@line-rate|$$RATE ⏎ TST.True|$$RATE>=0.8",
    files: { "coverage.xml": '<coverage line-rate="0.91"><package line-rate="0.95"/></coverage>' },
    fault: ["coverage.xml", "0.91", "0.42"],
    mishaps: [
      { isSilent: true, slip: ["/coverage/", "//package/"] },
      { drift: { "coverage.xml": '<coverage line-rate="42"/>' } },
    ],
  },
  "errors are not displayed": {
    script: "INI.Get|php.ini|PHP|display_errors|$$SHOWN|Off ⏎ TST.NotEqual|$$SHOWN|On",
    files: { "php.ini": "[PHP]\ndisplay_errors = Off\n" },
    fault: ["php.ini", "Off", "On"],
    mishaps: [
      { slip: ["display_errors", "display-errors"] },
      { drift: { "php.ini": "[PHP]\ndisplay_errors = on\n" } },
    ],
  },
  "no key is published": {
    script:
      "FOR.Files|site/**/*.js|$$FILE ⏎ FIL.Read|$$FILE|$$CODE ⏎ STR.Find|$$CODE|API_KEY=|$$AT ⏎ TST.Equal|$$AT|0|$$FILE has a key ⏎ NEX.",
    files: { "site/main.js": "start()", "site/lib/pay.js": "pay()" },
    fault: ["site/lib/pay.js", "pay()", "API_KEY=1"],
    mishaps: [
      { isSilent: true, slip: ["**/", ""] },
      { slip: ["STR.Find|$$CODE|API_KEY=", "STR.Find|API_KEY=|$$CODE"] },
    ],
  },
  "the inbox was emptied": {
    needs: "names that differ in case",
    script: "FOR.Files|inbox/*.xml|$$FILE ⏎ TST.Fail|$$FILE is still there ⏎ NEX.",
    files: { "inbox/readme.txt": "" },
    fault: ["inbox/order.xml", undefined, "<a/>"],
    mishaps: [{ slip: ["inbox/", "inbx/"] }, { drift: { "inbox/ORDER.XML": "<a/>" } }],
  },
  "the copy is the same": {
    script: "FIL.Hash|a.bin|$$FIRST ⏎ FIL.Hash|b.bin|$$SECOND ⏎ TST.Equal|$$SECOND|$$FIRST",
    files: { "a.bin": "data", "b.bin": "data" },
    fault: ["b.bin", "data", "dat"],
    mishaps: [{ slip: ["b.bin", "a.bin"] }, { slip: ["TST.Equal|$$SECOND", "TST.Equal|$$FIRST"] }],
  },
  "the migration succeeds": {
    script: "PRC.Run|$$OUT|node|migrate.js ⏎ POP.$$EXIT ⏎ IVV.$$EXIT>0 ⏎ PRT.$$OUT ⏎ END.1 ⏎ EIF.",
    files: { "migrate.js": "process.exitCode = 0" },
    fault: ["migrate.js", "0", "2"],
    mishaps: [{ slip: ["END.1", "END."] }, { slip: ["$$EXIT>0", "$$EXIT=1"] }],
  },
  "the marker appears": {
    script: "FOR.Retry|0.1 ⏎ FIL.Read|state.txt|$$STATE ⏎ TST.Contains|$$STATE|ready ⏎ NEX.",
    files: { "state.txt": "ready\n" },
    fault: ["state.txt", "ready", "starting"],
    mishaps: [
      { slip: ["TST.Contains|$$STATE|ready", "PRT.$$STATE"] },
      { drift: { "state.txt": "not ready\n" } },
    ],
  },
  "the books balance": {
    script:
      "$$BALANCE=0 ⏎ FOR.Rows|journal.csv ⏎ ROW.Number|debit|$$DEBIT|0 ⏎ ROW.Number|credit|$$CREDIT|0 ⏎ CAL.$$BALANCE=$$BALANCE+$$DEBIT-$$CREDIT ⏎ NEX. ⏎ TST.True|$$BALANCE=0",
    files: { "journal.csv": "debit,credit\n5.50,\n,5.50\n" },
    fault: ["journal.csv", ",5.50\n", ",5.05\n"],
    mishaps: [{ slip: ["CAL.$$BALANCE=", "CAL.$$BALANSE="] }, { drift: { "journal.csv": "debit,credit\n" } }],
  },
};
