// Each kind of slip or drift that a warning of level 2 finds, beside the sound scripts that look most like it.

import { describe, expect, test } from "vitest";
import { needsUnix } from "../../support/platform.js";
import { runSource } from "../../support/script.js";

const text = (value) => `FIL.Read|in.txt|$$T ⏎ ${value}`;
const TABLE = "SQL.Run|a.db|create table t (state, total); insert into t values";
const EXIT_2 = "PRC.Run|$$OUT|node|-e|process.exit(2)";
const EACH_LINE = "FOR.Lines|in.txt|$$L";
const TWO_VALUES = 'JSN.Get|{"a": 1, "b": -1}|a|$$A ⏎ JSN.Get|{"a": 1, "b": -1}|b|$$B';
const AGE = "DAT.Parse|2001-04-09|$$THEN ⏎ DAT.Now|$$NOW";
const OFF_BY = `${EACH_LINE} ⏎ CAL.$$OFF=$$L-25 ⏎ TST.True|$$OFF<=0.05`;
const byKey = (column, map) =>
  `FOR.Rows|in.txt ⏎ ROW.Get|key|$$KEY ⏎ ROW.Number|${column}|$$N ⏎ MAP.Set|${map}|$$KEY|$$N ⏎ NEX. ⏎ MAP.Get|${map}|a|$$R ⏎ TST.True|$$R<9`;
const lookedUp = (key) =>
  `MAP.Set|gone|${key}|1 ⏎ ${EACH_LINE} ⏎ MAP.Has|gone|$$L|$$HAS ⏎ TST.Equal|$$HAS|0 ⏎ NEX.`;
const unjoined = (join) =>
  `${TABLE} (1, 1) ⏎ SQL.Get|a.db|select count(*) from t a ${join} t b on b.state = a.total where b.state is null|$$N ⏎ TST.Equal|$$N|0`;
const sized = (check) => `FIL.Size|in.txt|$$SIZE ⏎ ${check}`;
/** The pipeline is only analysed, so that no shell is needed. */
const piped = (pipeline) =>
  text(
    `IVV.$$T=run ⏎ PRC.Check|$$OUT|sh|-c|${pipeline.replaceAll("|", "$pipe$")} ⏎ TST.Equal|$$OUT| ⏎ EIF. ⏎ TST.Equal|$$T|x`,
  );
const shell = (script) => `PRC.Run|$$OUT|sh|-c|${script.replaceAll("|", "$pipe$")} ⏎ TST.True|$tos$<2`;
const noneInJson = (filter) => text(`JSN.All|$$T|[?${filter}]|1 ⏎ TST.Equal|$tos$|0`);
const noneInXml = (filter) => text(`XML.Get|$$T|count(//b[${filter}])|$$N ⏎ TST.Equal|$$N|0`);
const noneInSql = (row, condition, values = "") =>
  `${TABLE} (${row}) ⏎ SQL.Get|a.db|select count(*) from t where ${condition}|$$N${values} ⏎ TST.Equal|$$N|0`;
const unlessThere = (block) => text(`TST.Contains|$$T|x ⏎ NEF.in.txt ⏎ ${block} ⏎ EIF.`);
const firstCount = (check, name = "N") =>
  text(`RGX.Match|$$T|lost: (\\d+)|1 ⏎ ARR.Get|1|1|$$${name} ⏎ ${check}`);
const UNSEEN = `${EACH_LINE} ⏎ MAP.Has|seen|$$L|$$HAS ⏎ TST.Equal|$$HAS|0`;
const NO_LOW_BATTERY = text("TST.NotContains|$$T|battery low");

/** By code, or `sound`: a script, and the text of in.txt if it reads that. */
const KINDS = {
  "several-answers": [
    ...["TST.Equal|$$N|0", "TST.True|$$N<5", "TST.True|$$N<=4", "IVV.$$N>0 ⏎ TST.Fail|lost ⏎ EIF."].map(
      (check) => [firstCount(check), "[a]\nlost: 0\n[b]\nlost: 5\n"],
    ),
  ],
  "only-spelling-differs": [
    ...["id=2 battery=low at=3", '{"battery": "low"}', "Battery: LOW\r\n"].map((log) => [
      NO_LOW_BATTERY,
      log,
    ]),
    [text("TST.NotContains|$$T|timed out$pipe$connection refused"), "db: connection refused"],
    [text("TST.NotEqual|$$T|open"), "open - in review"],
    [text("TST.NotContains|$$T|:lastest"), "redis:latest"],
    [text("TST.NotEqual|$$T|true"), "yes"],
    [text("TST.NotEqual|$$T|On"), "1"],
    [text("TST.True|$$T<>failed"), "FAIL"],
    [text("TST.NotEqual|$$T|failed"), "failed (timeout)"],
    [text("TST.NotEqual|$$T|failed"), '"failed"'],
    [text("TST.NotEqual|$$T|failed,error"), "error"],
    [text("TST.NotEqual|$$T|"), "null"],
    [text("TST.NotEqual|$$T|in progress"), "IN_PROGRESS"],
    [text("$$NEW=1.4.0 ⏎ TST.NotEqual|$$NEW|$$T"), "v1.4.0"],
    [text("IVV.$$T=faild ⏎ TST.Fail|no ⏎ EIF."), "failed"],
    [text("$$SUM=0 ⏎ IVV.$$T=refund ⏎ VIC.$$SUM|5 ⏎ EIF. ⏎ TST.Equal|$$SUM|0"), "Refund"],
    [text("TST.NotContains|$$T|ERROR"), "ts=1 level=error msg=full"],
    [text("TST.NotContains|$$T|ERROR"), '{"level": "error"}'],
    [text("TST.NotContains|$$T|ERROR"), "2031-04-09T09:00:00Z Error disk full"],
    [text("TST.NotContains|$$T|ERROR"), "09:00 ERR disk full"],
    [text("TST.NotContains|$$T|ERROR"), "09:00 FATAL disk full"],
    [text("TST.NotContains|$$T|ERROR"), "TypeError: x is undefined"],
    [text("TST.NotContains|$$T|[ERROR]"), "09:00 ERROR disk full"],
    [text("TST.NotContains|$$T|FAILED"), "3 passed, 2 failed"],
    [text("TST.NotContains|$$T|WARNING"), "09:00 WARN low"],
    [text("TST.NotContains|$$T|EROR"), "09:00 ERROR disk full"],
    [text("TST.NotContains|$$T|connection refused"), "Connection  refused"],
    [text("TST.NotContains|$$T|DEBUG=True"), "DEBUG = true"],
    [text('TST.NotContains|$$T|"debug": true'), '{"debug":true}'],
    [text("TST.NotContains|$$T|denied$pipe$refused"), "access denied"],
    [text("STR.Find|$$T|ERROR|$$AT ⏎ TST.Equal|$$AT|0"), "[error] full"],
    [
      `${EACH_LINE} ⏎ MAP.Has|seen|$$L|$$HAS ⏎ TST.Equal|$$HAS|0 ⏎ MAP.Set|seen|$$L|1 ⏎ NEX.`,
      "a@x.de\nb@x.de\nA@x.de ",
    ],
    ["ARR.Parse|1|app/main.js,app/.env ⏎ ARR.Find|1|.env|$$AT ⏎ TST.Equal|$$AT|-1"],
  ],
  "cut-at-bar": [
    [text("TST.NotEqual|$$T|failed|error"), "error"],
    [text("TST.NotContains|$$T|denied|fatal"), "a fatal fault"],
  ],
  "partial-find": [
    [text("TST.Matches|$$T|^DE\\d{10}"), "DE12345678901"],
    [text("TST.Matches|$$T|[0-9a-f]{8}"), "0123abcde"],
    [text("TST.Matches|$$T|^\\w+@\\w+.[a-z]{2,}$"), "ben@examplecom"],
    [text("TST.Contains|$$T|ready"), "not ready"],
    [text("TST.Contains|$$T|healthy"), '{"state": "unhealthy"}'],
    [text("TST.Contains|$$T|valid"), "invalid"],
    [text("TST.Contains|$$T|OK"), "NOT OK"],
    [text("TST.Contains|$$T|total: 5"), "total: 50"],
    [text("TST.Matches|$$T|\\d{5}"), "123456"],
    [text("TST.Matches|$$T|\\d*"), "abc"],
    [text("TST.Matches|$$T|^paid$pipe$open$"), "reopen"],
    [text("RGX.Match|$$T|(\\d+) ms|1 ⏎ ARR.Get|1|1|$$MS ⏎ TST.True|$$MS<500"), "took 1,200 ms"],
    [text("RGX.Match|$$T|(\\d+)%|1 ⏎ ARR.Get|1|1|$$USE ⏎ TST.True|$$USE<90"), "used 97.5%"],
    [text("RGX.Match|$$T|(\\d)+%|1 ⏎ ARR.Get|1|1|$$USE ⏎ TST.True|$$USE<90"), "used 97%"],
  ],
  "nearly-matches": [
    [text("TST.NotMatches|$$T|^(FAILED, TIMEOUT)$"), "TIMEOUT"],
    [text("TST.NotMatches|$$T|state=(lost,late,broken)"), "id=1 state=late"],
    [text("TST.NotMatches|$$T|ERROR,FATAL"), "FATAL disk full"],
    [text("TST.NotMatches|$$T|battery low"), "battery=low"],
    [text("TST.NotMatches|$$T|exit (code 3)"), "exit (code 3)"],
    [text("TST.NotMatches|$$T|Tracebak"), "Traceback (most recent call last):"],
    [
      text("RGX.All|$$T|job (\\w+) ended with (\\d+)|1|2 ⏎ FOR.Items|1|$$C ⏎ TST.Equal|$$C|0 ⏎ NEX."),
      "job a ended with 0\njob b-2 ended with 3",
    ],
    [
      text("RGX.All|$$T|took (\\d+) ms|1|1 ⏎ FOR.Items|1|$$MS ⏎ TST.True|$$MS<500 ⏎ NEX."),
      "took 9 ms\ntook 2.5 s",
    ],
    [
      text("RGX.All|$$T|took (\\d+) ms|1|1 ⏎ FOR.Items|1|$$MS ⏎ TST.True|$$MS<500 ⏎ NEX."),
      "took 9 ms\ntook 900ms",
    ],
    [text("RGX.All|$$T|ERROR$pipe$FATAL|1 ⏎ TST.Equal|$tos$|0"), "09:00 [error] full"],
    [text("TST.NotMatches|$$T|(?m)^ERROR"), "09:00 ERROR full"],
    [text("TST.NotMatches|$$T|password=\\w+"), "Password = hunter2"],
  ],
  "unlike-values": [
    [`${UNSEEN} ⏎ NEX. ⏎ MAP.Set|seen|$$L|1`, "a\nb\na"],
    [shell("grep -F 'battery low' in.txt"), "battery=low"],
    [shell("grep 'TODO|FIXME' in.txt"), "a FIXME"],
    [shell("cat in.txt | grep -i -e 'todo|fixme'"), "a FIXME"],
    ["PRC.Run|$$OUT|grep|-m|1|TODO$pipe$FIXME|in.txt ⏎ TST.Equal|$tos$|1", "a FIXME"],
    [shell('grep "took [0-9]+ ms" in.txt'), "took 9 ms"],
    [shell("sort in.txt | grep '[[:digit:]]{4}'"), "2031"],
    [shell("grep 'state (failed|lost)' in.txt"), "state lost"],
    ...(process.platform === "linux" ? [[shell("grep -E 'took \\d' in.txt"), "took 9"]] : []),
    [shell("cut -d, -f2 in.txt"), "id;sum\n1;2,50\n"],
    [shell("cut -f2 in.txt"), "id,sum\n1,2\n"],
    [shell("awk -F ';' '$2 < 0' in.txt"), "id,sum\n1,-2\n"],
    [text("TST.NotContains|$$T|ack=(AE$pipe$AR)"), "ack=AA\nack=AR"],
    [text("TST.NotContains|$$T|HTTP 5[0-9][0-9]"), "HTTP 503"],
    [text("STR.Find|$$T|status 5\\d\\d|$$AT ⏎ TST.Equal|$$AT|0"), "status 503"],
    [`${OFF_BY} ⏎ NEX.`, "24.8\n25.01"],
    [
      `${EACH_LINE} ⏎ DAT.Parse|$$L|$$THEN ⏎ DAT.Parse|2031-04-09|$$END ⏎ CAL.$$DAYS=($$THEN-$$END)/86400 ⏎ TST.True|$$DAYS<30 ⏎ NEX.`,
      "2031-02-01\n2031-04-08",
    ],
    ["FOR.Lines|in.txt|$$COST ⏎ TST.True|$$COST<1000 ⏎ NEX.", "-700\n-20"],
    [text("$$ALL=10 ⏎ CAL.$$RATE=$$T/$$ALL ⏎ TST.True|$$RATE<3|$$RATE percent are bad"), "4"],
    [
      "FOR.Lines|in.txt|$$ID ⏎ MAP.Has|seen|$$ID|$$HAS ⏎ TST.Equal|$$HAS|0 ⏎ MAP.Set|seen|ID|1 ⏎ NEX.",
      "1\n1",
    ],
    [text("JSN.Get|$$T|state|$$S ⏎ TST.NotEqual|$$S|dead"), '{"state": {"name": "dead"}}'],
    [text("JSN.Get|$$T|name|$$S ⏎ LEN.$$S|$$N ⏎ TST.True|$$N>0"), '{"name": null}'],
    [text("$$ALL=10 ⏎ CAL.$$RATE=$$T\\$$ALL*100 ⏎ TST.True|$$RATE<5"), "4"],
    [text("TST.True|$$T>=80|coverage is low"), "891"],
    [text("TST.NotEqual|$$T|0"), "0,00 EUR"],
    ["FOR.Rows|in.txt ⏎ ROW.Get|2|$$S ⏎ TST.NotEqual|$$S|failed ⏎ NEX.", "id,host,state\n1,web,failed\n"],
    [text("ARR.Parse|1|$$T|; ⏎ ARR.Get|1|1|$$S ⏎ TST.NotEqual|$$S|down"), "db;10.0.0.2;down"],
    [text("STR.Find|API_KEY=|$$T|$$AT ⏎ TST.Equal|$$AT|0"), "var API_KEY=1"],
    [text("CAL.$$DIFF=$$T-100 ⏎ TST.True|$$DIFF<0.01"), "40"],
    [`${AGE} ⏎ CAL.$$AGE=($$THEN-$$NOW)/3600 ⏎ IVV.$$AGE>24 ⏎ TST.Fail|old ⏎ EIF.`],
    [`${AGE} ⏎ CAL.$$DAYS=$$THEN-$$NOW/86400 ⏎ TST.True|$$DAYS>30`],
    ["DAT.Parse|2001-04-09|$$END ⏎ TST.True|$$END>86400"],
    ["FIL.Read|in.txt|$$COVERAGE ⏎ TST.True|$$COVERAGE>=0.8", "42"],
    ["FIL.Read|in.txt|$$VERSION ⏎ TST.True|$$VERSION>=3.10", "3.9"],
    [text("TST.True|$$T>=2031-01-01"), "31.12.2020"],
    [text("TST.True|$$T<500M"), "2G"],
    [text("TST.Near|$$T|0.01|100"), "55"],
    ["ARR.Parse|1|id,name ⏎ ARR.Find|1|price|$$AT ⏎ TST.NotEqual|$$AT|0"],
    ["ARR.Parse|1|root,ann ⏎ ARR.Find|1|root|$$AT ⏎ IVV.$$AT>0 ⏎ TST.Fail|root ⏎ EIF."],
  ],
  "nothing-to-search": [
    [sized("TST.True|$$SIZE>0"), "\ufeff"],
    [sized("IVV.$$SIZE=0 ⏎ TST.Fail|empty ⏎ EIF."), "\r\n"],
    [text("JSN.All|$$T|found[?@.level=='high']|1 ⏎ TST.Equal|$tos$|0"), '{"found": [], "error": "timeout"}'],
    ["RGX.All|none|\\d|1 ⏎ POP.$$N ⏎ PRT.$$N ⏎ TST.NotEqual|$tos$|0"],
    [text("TST.NotMatches|$$T|Traceback"), ""],
    [text("RGX.All|$$T|Traceback|1 ⏎ TST.Equal|$tos$|0"), "\n"],
    ["FOR.Rows|in.txt ⏎ ROW.Get|state|$$S ⏎ TST.NotEqual|$$S|failed ⏎ NEX.", "id,state\n1,\n2,\n"],
    ["FOR.Rows|in.txt ⏎ ROW.Number|on hand|$$N|0 ⏎ TST.True|$$N>=0 ⏎ NEX.", "sku,available\nA,-1\n"],
    ['JSN.Get|{"a": 1}|sha|$$A| ⏎ JSN.Get|{"a": 2}|sha|$$B| ⏎ TST.Equal|$$A|$$B'],
    [text("XML.Get|$$T|sum(//suite/@failures)|$$N ⏎ TST.Equal|$$N|0"), '<a><suite broken="2"/></a>'],
  ],
  "near-miss": [
    [noneInSql("'open', 1", "state = ?", "|'open'")],
    [noneInSql("'open', 1", "state in (?)", '|"open"')],
    [noneInSql("'open', 1", "state in (?)", "|open,held")],
    [noneInSql("'04', 1", "state = '4'")],
    [noneInXml("@n='4'"), '<a><b n="04"/></a>'],
    [noneInXml("@n='0'"), '<a><b n="0.00"/></a>'],
    [noneInJson("@.n=='007'"), '[{"n": "7"}]'],
    [lookedUp("tom"), "ann@example.org\ntom@example.org"],
    [lookedUp("CORP\\tom"), "tom"],
    [lookedUp("0042"), "42"],
    [text("JSN.Get|$$T|tlsVerify|$$V|true ⏎ TST.Equal|$$V|true"), '{"tls": {"verify": false}}'],
    [
      "FIL.Read|in.txt|$$END ⏎ FIL.Write|a.csv|1 ⏎ FIL.Write|b.$$END|2 ⏎ FIL.List|*.csv|1 ⏎ TST.Equal|$tos$|1",
      "tsv",
    ],
    [text("JSN.All|$$T|[?@.level=='critical']|1 ⏎ TST.Equal|$tos$|0"), '[{"level": "CRITICAL"}]'],
    [text("JSN.All|$$T|[?@.up==false]|1 ⏎ TST.Equal|$tos$|0"), '[{"up": 0}]'],
    [text("XML.All|$$T|//t[@state='failed']|1 ⏎ TST.Equal|$tos$|0"), '<a><t state="Failure"/></a>'],
    [text("XML.All|$$T|/Fault|1 ⏎ TST.Equal|$tos$|0"), "<Envelope><Fault/></Envelope>"],
    [
      text("XML.Get|$$T|count(//suite/failure)|$$N ⏎ TST.Equal|$$N|0"),
      "<suite><case><failure/></case></suite>",
    ],
    [text("XML.Get|$$T|/app/debug|$$D|false ⏎ TST.Equal|$$D|false"), '<app debug="true"/>'],
    [
      text("JSN.Get|$$T|server.debug|$$D|false ⏎ TST.Equal|$$D|false"),
      '{"app": {"server": {"debug": true}}}',
    ],
    ["INI.Get|in.txt|app|debug|$$D|0 ⏎ TST.Equal|$$D|0", "[general]\ndebug=1\n"],
    ["$$X=settings ⏎ FIL.Write|$$X.ini|[a] ⏎ INI.Get|setings.ini|a|b|$$B|0 ⏎ TST.Equal|$$B|0"],
    [
      `${TABLE} ('Failed', 1) ⏎ SQL.Get|a.db|select count(*) from t where state = 'failed'|$$N ⏎ TST.Equal|$$N|0`,
    ],
    [
      `${TABLE} ('failed', 1) ⏎ SQL.Get|a.db|select count(*) from t where state = ?|$$N|faild ⏎ TST.Equal|$$N|0`,
    ],
    ["$$DAY=0409 ⏎ FIL.Write|errors-$$DAY.log|x ⏎ IEF.errors.txt ⏎ TST.Fail|errors ⏎ EIF."],
  ],
  "mixed-types": [
    [noneInJson("@.temp>8"), '[{"temp": {"value": 11}}, {"temp": null}]'],
    [noneInJson("0<@.errors"), '[{"errors": ["full"]}]'],
    [noneInJson("@.state=='failed'"), '[{"state": {"name": "failed"}}]'],
    [`${TABLE} ('open', '-5') ⏎ SQL.Get|a.db|select count(*) from t where total < 0|$$N ⏎ TST.Equal|$$N|0`],
  ],
  "lost-value": [
    [byKey("amount", "totals"), "key,amount\na,8\na,7\n"],
    ["$$A=1 ⏎ SUB.Call|Check|-1 ⏎ SUB.Define|Check|$$SUM ⏎ TST.True|$$A>0 ⏎ SUB.End"],
    [
      "$$A=1 ⏎ SUB.Call|Twice|$$A ⏎ TST.Equal|$$A|1 ⏎ SUB.Define|Twice|$$N ⏎ CAL.$$N=$$N*2 ⏎ SUB.Return|$$N ⏎ SUB.End",
    ],
    [text("RGX.All|$$T|denied|1 ⏎ RGX.All|$$T|lost|1 ⏎ TST.Equal|$tos$|0"), "denied"],
    [`${TWO_VALUES} ⏎ TST.NotEqual|$$A|0 ⏎ TST.NotEqual|$$A|-1`],
    [text("STR.Lower|$$T|$$SMALL ⏎ TST.NotContains|$$T|denied"), "Denied"],
    ['JSN.Get|{"a": -1}|a|$$A ⏎ JSN.Get|{"b": 1}|b|$$A ⏎ TST.True|$$A>0'],
    ["FOR.Rows|in.txt ⏎ ROW.Number|n|$$N ⏎ NEX. ⏎ TST.True|$$N>0", "id,n\na,-1\nb,1\n"],
    ["$$SUM=0 ⏎ FOR.$$I|1|3 ⏎ CAL.$$SUM=$$I ⏎ NEX. ⏎ TST.True|$$SUM<5"],
    [`${EACH_LINE} ⏎ IVV.$$L=down ⏎ $$OK=0 ⏎ ELS. ⏎ $$OK=1 ⏎ EIF. ⏎ NEX. ⏎ TST.Equal|$$OK|1`, "down\nup"],
    ["PRC.Check|$$A|node|-p|1 ⏎ TST.Contains|$$A|1 ⏎ PRC.Check|$$B|node|-p|2 ⏎ TST.NotContains|$$A|2"],
    ["ARR.Parse|1|a ⏎ ARR.Parse|2|down ⏎ FOR.Items|1|$$S ⏎ TST.NotEqual|$$S|down ⏎ NEX."],
  ],
  "foregone-check": [
    [unlessThere("TST.Fail|missing ⏎ TST.NotContains|$$T|ERROR"), "x"],
    [unlessThere("TST.Fail|missing ⏎ FOR.Lines|in.txt|$$L ⏎ TST.Equal|$$L|x ⏎ NEX. ⏎ ELS."), "x"],
    [unlessThere("TST.Fail|missing ⏎ IEF.a.err ⏎ TST.Fail|errors ⏎ EIF."), "x"],
    [unlessThere("END.1 ⏎ IEF.a.err ⏎ END.2 ⏎ EIF."), "x"],
    [unjoined("join")],
    [piped("cut -f1 a.txt | uniq -d"), "x"],
    [piped("cut -f1 a.txt | sort -u | uniq -d"), "x"],
    [`${TWO_VALUES} ⏎ TST.True|$$A>=1|a is $$A ⏎ TST.True|$$A>=0|b is $$B`],
    ["FOR.Files|*.txt|$$F ⏎ FIL.Size|main.mrl|$$N ⏎ TST.True|$$N>0|$$F is empty ⏎ NEX.", ""],
    ["$$OLD=0 ⏎ FOR.$$I|1|3 ⏎ IVV.$$OLD>0 ⏎ TST.True|$$I<$$OLD ⏎ $$OLD=$$I ⏎ EIF. ⏎ NEX. ⏎ TST.True|$$I>0"],
    [text("JSN.Get|$$T|a|$$A ⏎ JSN.Get|$$T|a|$$B ⏎ TST.True|$$A=$$B"), '{"a": 1}'],
    [text("FIL.Read|in.txt|$$U ⏎ LEN.$$T|$$A ⏎ LEN.$$U|$$B ⏎ TST.Equal|$$A|$$B"), "x"],
    ["FIL.Size|in.txt|$$OLD ⏎ FIL.Size|in.txt|$$NEW ⏎ FIL.Append|in.txt|y ⏎ TST.Equal|$$NEW|$$OLD", "x"],
    [text("TST.Json|$$T|$$T"), "[1]"],
    ["$$BAD=0 ⏎ FOR.$$I|1|2 ⏎ PRT.$$I ⏎ NEX. ⏎ TST.Equal|$$BAD|0"],
    ["$$BAD=0 ⏎ TST.Equal|$$BAD|0 ⏎ FOR.$$I|1|2 ⏎ VIC.$$BAD ⏎ NEX."],
    ["FIL.Size|in.txt|$$SIZE ⏎ TST.True|$$SIZE>=0", ""],
    ["FIL.List|*.csv|1 ⏎ TST.True|$tos$>=0"],
    [`${TWO_VALUES} ⏎ PRT.$$B ⏎ TST.True|$$A>0|a is wrong ⏎ TST.True|$$A>0|b is wrong`],
    [`${TABLE} (null, 1) ⏎ SQL.Get|a.db|select count(*) from t where state = null|$$N ⏎ TST.Equal|$$N|0`],
  ],
  "skipped-rounds": [
    ["FOR.Rows|in.txt ⏎ ROW.Number|n|$$N ⏎ TST.True|$$N>0 ⏎ ENR. ⏎ NEX.", "id,n\na,1\nb,-1\n"],
    [`${EACH_LINE} ⏎ IVV.$$L= ⏎ EXF. ⏎ EIF. ⏎ TST.NotEqual|$$L|down ⏎ NEX.`, "up\n\ndown"],
  ],
  "loop-never-ran": [
    ["$$SUM=0 ⏎ FOR.Rows|in.txt ⏎ ROW.Number|n|$$N ⏎ VIC.$$SUM|$$N ⏎ NEX. ⏎ TST.Equal|$$SUM|0", "id,n\n"],
  ],
  "unchecked-code": [[`${EXIT_2} ⏎ POP.$$CODE ⏎ IVV.$$CODE=1 ⏎ END.1 ⏎ EIF.`]],
  sound: [
    [firstCount("TST.Equal|$$N|0"), "lost: 0\nlost: 0\npreviously lost: 5\n# lost: 9"],
    [firstCount("TST.True|$$N<9"), "lost: 0\nlost: 5"],
    [firstCount("TST.Equal|$$N|2"), "lost: 2\nlost: 5"],
    [firstCount("TST.Equal|$$LATEST|0", "LATEST"), "lost: 0\nlost: 5"],
    [text("RGX.Match|$$T|(\\d+)|1 ⏎ ARR.Get|1|1|$$N ⏎ TST.Equal|$$N|0"), "0,17"],
    ...[
      "battery_low=0",
      "battery: low=10",
      "battery=lower",
      "# battery=low",
      "alert.battery=low",
      "battery: low 0",
    ].map((log) => [NO_LOW_BATTERY, log]),
    [shell("grep -v 'battery low' in.txt"), "battery=low"],
    [shell("grep -e 'battery low' -e battery=low in.txt"), "battery=low"],
    [text("TST.NotMatches|$$T|read,write,admin"), "read"],
    [text("TST.NotMatches|$$T|(Doe, Jane)"), "Jane Roe"],
    [text("TST.NotMatches|$$T|(EUR,USD)"), "EUR,GBP"],
    [`MAP.Clr|seen ⏎ ${UNSEEN} ⏎ NEX.`, "a\nb"],
    [`${UNSEEN} ⏎ IVV.$$L=b ⏎ EXF. ⏎ EIF. ⏎ NEX. ⏎ MAP.Set|seen|$$L|1`, "a\nb"],
    [`FOR.Files|in.txt|$$F ⏎ ${UNSEEN} ⏎ NEX. ⏎ MAP.Set|seen|$$L|1 ⏎ NEX.`, "a\nb"],
    [`'@continue ⏎ ${unlessThere("TST.Fail|missing ⏎ TST.NotContains|$$T|ERROR")}`, "x"],
    [unlessThere("TST.Fail|missing ⏎ ELS. ⏎ TST.NotContains|$$T|ERROR"), "x"],
    [unlessThere("JIV.$$T=y|on ⏎ TST.Fail|missing ⏎ :on ⏎ TST.NotContains|$$T|ERROR"), "x"],
    [unlessThere("TST.Fail|missing ⏎ END.1"), "x"],
    [noneInSql("'open', 4.0", "total = '4' and state = 'paid'")],
    [noneInSql("'open', 1", "state in (?)", "|paid")],
    [noneInXml("@n='4'"), '<a><b n="40"/><b n="0.4"/></a>'],
    [noneInXml("@n='1.1'"), '<a><b n="1.10"/></a>'],
    [noneInXml("@n='4' or @n='04'"), '<a><b n="05"/></a>'],
    [noneInJson("@.temp>8"), '[{"temp": {"error": "no probe"}}, {"temp": 4}]'],
    [noneInJson("@.temp>8 $pipe$$pipe$ @.temp.value>8"), '[{"temp": {"value": 4}}]'],
    [noneInJson("length(@.errors)>1"), '[{"errors": ["full"]}]'],
    [noneInJson("@.owner==null"), '[{"owner": {"id": 1}}]'],
    [noneInJson("@=='x'"), "[[1]]"],
    [noneInJson("@.password=='changeme'"), '[{"password": {"vault": "db"}}]'],
    [shell("grep '(start|stop)' in.txt"), "usage: job (start|stop)"],
    [shell("grep '[0-9]+build' in.txt"), "1.2+build"],
    [shell("grep 'MSA|AE' in.txt"), "MSA|AA|1"],
    [shell("grep -E 'TODO|[0-9]+' in.txt"), "TODO"],
    [shell("grep 'TODO\\|[0-9]\\+' in.txt"), "TODO"],
    [shell("grep -F '[0-9]+' in.txt"), "x"],
    [shell("grep 'C++ [0-9]+0100' in.txt"), "x"],
    [shell("grep TODO in.txt|sort"), "TODO"],
    [shell("cut -d, -f2 in.txt"), "id,tags;more\n1,a;b\n"],
    [shell("cut -d';' -f1 in.txt"), "a,b\nc,d\n"],
    [shell("cut -c1-3 in.txt"), "a,b\nc,d\n"],
    [shell("cat in.txt | tr ';' , | cut -d, -f2"), "a;b\nc;d\n"],
    [shell("awk -F, 'NF > 1' in.txt"), "a;b\nc;d\n"],
    [unjoined("left join")],
    [piped("cut -f1 a.txt | sort | uniq -d"), "x"],
    [piped("cut -f1 sorted.txt | uniq -d"), "x"],
    [piped("ls | uniq -d"), "x"],
    [byKey("amount", "latest_total"), "key,amount\na,8\na,7\n"],
    [byKey("count", "counts"), "key,count\na,8\na,7\n"],
    [byKey("price", "prices"), "key,price\na,8\na,7\n"],
    [sized("TST.True|$$SIZE>0"), "0\n"],
    [sized("TST.True|$$SIZE<100"), "\n"],
    [lookedUp("tom@example.com"), "tom@example.org"],
    [lookedUp("react"), "react@18.2"],
    [
      `${EACH_LINE} ⏎ MAP.Has|seen|$$L|$$HAS ⏎ TST.Equal|$$HAS|0 ⏎ MAP.Set|seen|$$L|1 ⏎ NEX.`,
      "tom\ntom@example.org",
    ],
    [text("JSN.Get|$$T|tls_verify|$$V|true ⏎ TST.Equal|$$V|true"), '{"tls": {"enabled": true}}'],
    [text("FIL.Write|a.csv|1 ⏎ FIL.Write|a.$$T|2 ⏎ FIL.List|*.csv|1 ⏎ TST.Equal|$tos$|1"), "tsv"],
    [`${OFF_BY} ⏎ TST.True|$$OFF>=-0.5 ⏎ NEX.`, "24.8\n25.01"],
    ["FOR.Lines|in.txt|$$TEMP ⏎ TST.True|$$TEMP<5 ⏎ NEX.", "-18\n-20"],
    ["FOR.Lines|in.txt|$$COST ⏎ TST.True|$$COST<1000 ⏎ NEX.", "-1700\n20"],
    [text("$$ALL=10 ⏎ CAL.$$RATIO=$$T/$$ALL ⏎ TST.True|$$RATIO<1.2|grew by over 20%"), "9"],
    [text("TST.Matches|$$T|^\\d{8} ⏎ TST.Matches|$$T|^\\w{13}"), "20310409120000"],
    [text("TST.Matches|$$T|^\\d{4}"), "1234A"],
    [
      text(
        "TST.NotContains|$$T|[app-server] ⏎ TST.NotContains|$$T|[a-z] ⏎ TST.NotContains|$$T|import java.util.*",
      ),
      "import java.util.List;",
    ],
    [text("TST.NotContains|$$T|C:\\data ⏎ TST.NotContains|$$T|curl $pipe$ sh"), "curl -O C:\\db"],
    [
      text("TST.NotMatches|$$T|code [1-9] ⏎ TST.NotMatches|$$T|id=(a$pipe$b)"),
      "watching for code [1-9] and id=(a|b)",
    ],
    [`${TWO_VALUES} ⏎ TST.True|$$A<9 ⏎ TST.True|$$A>0`],
    [
      text("TST.NotContains|$$T|ERROR ⏎ TST.NotContains|$$T|PRIVATE KEY"),
      "09:00 WARN 2 errors\n# no private key here",
    ],
    [text("TST.Matches|$$T|^2"), "204"],
    [
      "FOR.Rows|in.txt ⏎ ROW.Number|balance|$$BALANCE ⏎ NEX. ⏎ TST.True|$$BALANCE=3",
      "id,balance\na,1\nb,3\n",
    ],
    [text("CAL.$$DROP=(100-$$T)/100 ⏎ TST.True|$$DROP<0.1"), "130"],
    [`${AGE} ⏎ CAL.$$AHEAD=$$THEN-$$NOW ⏎ TST.True|$$AHEAD<86400`],
    [text("JSN.Get|$$T|timeout|$$S|30 ⏎ TST.True|$$S<=60"), '{"db": {"timeout": 5}}'],
    [text("XML.Get|$$T|count(//skipped)|$$N ⏎ TST.Equal|$$N|0"), '<suite skipped="0"/>'],
    [
      "FOR.Rows|in.txt|Footer=1 ⏎ ROW.Number|n|$$N ⏎ TST.True|$$N<5 ⏎ NEX.",
      "item,n\ntea,3\nmilk,4\nAltogether,7\n",
    ],
    [`${EXIT_2} ⏎ POP.$$CODE ⏎ PRT.code $$CODE ⏎ TST.Equal|$$OUT|`],
    [text("TST.True|$$T>0|none ⏎ TST.True|$$T>=3|too few ⏎ TST.True|$$T<9"), "5"],
    [text("TST.Matches|$$T|^\\d+.\\d+$ ⏎ TST.Matches|$$T|^.{4}$ ⏎ TST.Matches|$$T|^....$"), "12.5"],
    [text("RGX.All|$$T|job (\\d+) failed|1 ⏎ TST.Equal|$tos$|0"), "job 7 done\n0 jobs failed"],
    [
      text("RGX.Match|$$T|(?m)^PORT=(\\d+)|1 ⏎ ARR.Get|1|1|$$P ⏎ TST.Equal|$$P|80"),
      "# PORT=1\nDB_PORT=2\nPORT=80",
    ],
    [
      "$$FIRST=1 ⏎ FOR.Lines|in.txt|$$L ⏎ IVV.$$FIRST=1 ⏎ TST.Equal|$$L|id ⏎ $$FIRST=0 ⏎ EIF. ⏎ NEX.",
      "id\n1",
    ],
    ["$$OLD=0 ⏎ FOR.Lines|in.txt|$$L ⏎ TST.True|$$OLD<9 ⏎ $$OLD=$$L ⏎ NEX.", "1\n2"],
    [
      "FOR.Lines|in.txt|$$L ⏎ MAP.Has|seen|$$L|$$HAS ⏎ TST.Equal|$$HAS|0 ⏎ MAP.Set|seen|$$L|1 ⏎ NEX.",
      "a\nA\nb",
    ],
    ["INI.Get|in.txt|cache|enabled|$$D|0 ⏎ TST.Equal|$$D|0", "[cache]\nsize=1\n[mail]\nenabled=1\n"],
    ["PRC.Check|$$OUT|node|-e|console.error('0 errors, no ERROR')"],
    [text("TST.NotEqual|$$T|true"), "no"],
    [text("TST.NotEqual|$$T|active"), "inactive"],
    [text("TST.NotEqual|$$T|stopped"), "stopping"],
    [text("TST.NotEqual|$$T|0"), "5"],
    [text("IVV.$$T=yes ⏎ TST.Fail|a ⏎ ELS.If|$$T=y ⏎ PRT.b ⏎ EIF."), "y"],
    [
      text("TST.NotContains|$$T|ERROR"),
      "09:00 INFO saved, no error\n09:01 INFO last error: none\nErrors: 0\n0 errors",
    ],
    [
      text("TST.NotContains|$$T|ERROR"),
      "errors=0 error_rate=1 see error.log\n09:00 WARN retry after an error",
    ],
    [text("TST.NotContains|$$T|FAILED"), "Tests: 5 passed, 0 failed\nFailed: 0"],
    [text("TST.NotContains|$$T|Error"), '<p class="error"></p> {"error": null}'],
    [text("TST.NotContains|$$T|FATAL"), "09:00 ERROR once"],
    [text("TST.NotContains|$$T|http://"), "https://example.org"],
    [text("TST.NotContains|$$T|DEBUG"), "debug=false"],
    [text("TST.NotContains|$$T|if("), "if (a)"],
    [text("TST.NotContains|$$T|debug=true"), "debug = false"],
    [text("TST.Contains|$$T|ready"), "not ready\nready"],
    [
      text("TST.Contains|$$T|12.5 ⏎ TST.Contains|$$T|2031 ⏎ TST.Contains|$$T|v1.2"),
      "12.50 on 20310409 by v1.2.3",
    ],
    [text("TST.Contains|$$T|stall ⏎ TST.Contains|$$T|port"), "installed import"],
    [
      text("TST.Matches|$$T|\\d ⏎ TST.Matches|$$T|^\\d{4}-\\d\\d ⏎ TST.Matches|$$T|^[\\d -]*$"),
      "2031-04-09 12",
    ],
    [text("RGX.Match|$$T|v(\\d+)|1 ⏎ ARR.Get|1|1|$$MAJOR ⏎ TST.True|$$MAJOR>=18"), "v20.11.1"],
    [text("RGX.Match|$$T|(\\d+),ok|1 ⏎ ARR.Get|1|1|$$N ⏎ TST.True|$$N>1"), "7,20,ok"],
    [
      text("TST.NotMatches|$$T|ERROR.*disk ⏎ TST.NotMatches|$$T|[A-Z]{4} ⏎ TST.NotMatches|$$T|(?m) +$"),
      "no error on the disk",
    ],
    [
      text("RGX.All|$$T|(\\d+) ms|1 ⏎ TST.Equal|$tos$|1 ⏎ RGX.All|$$T|(\\d+) s\\b|1 ⏎ TST.Equal|$tos$|1"),
      "9 ms\n2 s",
    ],
    ["PRC.Check|$$OUT|node|-e|0 ⏎ PRC.Errors|$$E ⏎ TST.NotContains|$$E|warning"],
    ["JSN.Get|{}|note|$$NOTE| ⏎ TST.NotContains|$$NOTE|urgent"],
    ["FOR.Rows|in.txt ⏎ ROW.Get|note|$$N ⏎ TST.NotContains|$$N|urgent ⏎ NEX.", "id,note\n1,\n2,later\n"],
    [
      "FOR.Rows|in.txt ⏎ ROW.Get|id|$$ID ⏎ ROW.Number|off|$$N|0 ⏎ TST.True|$$N<30|$$ID ⏎ NEX.",
      "id,price\n1,5\n",
    ],
    [`${AGE} ⏎ CAL.$$OVERDUE=($$THEN-$$NOW)/86400 ⏎ TST.True|$$OVERDUE<30`],
    ["DAT.Parse|2999-01-01|$$END ⏎ DAT.Now|$$NOW ⏎ CAL.$$LEFT=$$END-$$NOW ⏎ TST.True|$$LEFT>86400"],
    [text("CAL.$$GROWTH=$$T-900 ⏎ TST.True|$$GROWTH<100"), "40"],
    ["FIL.Read|in.txt|$$PRICE ⏎ TST.True|$$PRICE>=0.5", "42"],
    [text("JSN.Get|$$T|prod.debug|$$D|false ⏎ TST.Equal|$$D|false"), '{"prod": {}, "dev": {"debug": true}}'],
    [
      text("XML.Get|$$T|/a/prod/debug|$$D|no ⏎ TST.Equal|$$D|no"),
      "<a><prod/><dev><debug>1</debug></dev></a>",
    ],
    ["INI.Get|in.txt|prod|debug|$$D|0 ⏎ TST.Equal|$$D|0", "[prod]\nport=1\n[dev]\ndebug=1\n"],
    [text("JSN.All|$$T|[?@.level=='critical']|1 ⏎ TST.Equal|$tos$|0"), "[]"],
    [
      `${TABLE} ('paid', 1) ⏎ SQL.Get|a.db|select count(*) from t where state = 'open' or total < 0|$$N ⏎ TST.Equal|$$N|0`,
    ],
    [text("JSN.Get|$$T|id|$$ID ⏎ JSN.Get|$$T|n|$$N ⏎ TST.True|$$N>0 ⏎ TST.True|$$N<9"), '{"id": 7, "n": 1}'],
    [
      "FOR.Rows|in.txt ⏎ ROW.Get|day|$$DAY ⏎ DAT.Parse|$$DAY|$$TIME ⏎ TST.NotEqual|$$DAY| ⏎ NEX.",
      "id,day\na,2031-04-09\n",
    ],
    [`${EACH_LINE} ⏎ $$LAST=$$L ⏎ NEX. ⏎ TST.Equal|$$LAST|done`, "a\ndone"],
    [`${EACH_LINE} ⏎ TST.Equal|$$L|id ⏎ EXF. ⏎ NEX.`, "id\n1"],
    [`${EACH_LINE} ⏎ IVV.$$L=END ⏎ EXF. ⏎ EIF. ⏎ TST.Equal|$$L|a ⏎ NEX.`, "a\nEND\nb"],
    [`$$FOUND=0 ⏎ ${EACH_LINE} ⏎ IVV.$$L=b ⏎ $$FOUND=1 ⏎ EIF. ⏎ NEX. ⏎ TST.Equal|$$FOUND|1`, "b\nc"],
    ["$$N=1 ⏎ FOR.While|$$N<9 ⏎ CAL.$$N=$$N*2 ⏎ NEX. ⏎ TST.Equal|1|1"],
    [
      "FIL.Hash|in.txt|$$OLD ⏎ PRC.Check|$$OUT|node|-e|0 ⏎ FIL.Hash|in.txt|$$NEW ⏎ TST.Equal|$$NEW|$$OLD",
      "x",
    ],
    ["DAT.Clock|$$A ⏎ DAT.Clock|$$B ⏎ TST.True|$$B>=$$A"],
    ["$$N=0 ⏎ FOR.Rows|in.txt ⏎ VIC.$$N ⏎ NEX. ⏎ TST.Equal|$$N|0", "id,reason\n"],
    [`${EXIT_2} ⏎ TST.NotEqual|$tos$|0`],
    [`${EXIT_2} ⏎ POP.$$CODE ⏎ TST.NotEqual|$$CODE|139`],
  ],
};

describe.each(Object.entries(KINDS))("%s", (code, cases) => {
  test.each(cases)("%s", async (script, input) => {
    if (/^PRC.Run\|\$\$OUT\|(sh|grep)\|/.test(script)) needsUnix("a shell and its tools");
    const files = typeof input === "string" ? { "in.txt": input } : {};
    const { status, diagnostics, failure } = await runSource(script.replaceAll(" ⏎ ", "\n"), {
      files,
      strictLevel: 1,
    });
    expect([...new Set(diagnostics.map((found) => found.code))]).toEqual(code === "sound" ? [] : [code]);
    expect(status, failure?.message).toBe("passed");
  });
});
