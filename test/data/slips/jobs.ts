// Thirty everyday scripts, each with data that passes, a fault that it finds, and two mishaps that may hide the fault.
//
// `fault` is [file, old text, new text]. A `slip` is [old text, new text] in the script, and runs on the faulty data.
// A `drift` is the faulty data in another form, by file; `null` takes a file away. `isSilent` marks a mishap that
// passes at strict level 2 all the same.

const node = (code) => `const fs = require("node:fs"); ${code}`;

export const JOBS = {
  "no negative stock": {
    script: "FOR.Rows|stock.csv ⏎ ROW.Number|on hand|$$QTY|0 ⏎ TST.True|$$QTY>=0|negative stock ⏎ NEX.",
    files: { "stock.csv": "sku,on hand\nA1,5\nB2,\nC3,12\n" },
    fault: ["stock.csv", "12", "-12"],
    mishaps: [{ slip: ["on hand|", "onhand|"] }, { drift: { "stock.csv": "sku,available\nA1,5\nC3,-12\n" } }],
  },
  "invoices have a tax number": {
    script:
      "FOR.Rows|docs.csv ⏎ ROW.Get|type|$$TYPE ⏎ IVV.$$TYPE=invoice ⏎ ROW.Get|vat|$$VAT ⏎ TST.Matches|$$VAT|^[A-Z]{2}\\d+$ ⏎ EIF. ⏎ NEX.",
    files: { "docs.csv": "id,type,vat\n1,invoice,DE123\n2,offer,\n3,invoice,FR99\n" },
    fault: ["docs.csv", "FR99", ""],
    mishaps: [
      { slip: ["=invoice", "=Invoice"] },
      { drift: { "docs.csv": "id,type,vat\n1,invoice,DE123\n2,offer,\n3,Invoice,\n" } },
    ],
  },
  "ids are unique": {
    script:
      "FOR.Rows|users.csv ⏎ ROW.Get|id|$$ID ⏎ MAP.Has|seen|$$ID|$$KNOWN ⏎ TST.Equal|$$KNOWN|0|$$ID is there twice ⏎ MAP.Set|seen|$$ID|1 ⏎ NEX.",
    files: { "users.csv": "id,name\n1,Ada\n2,Bob\n3,Cy\n" },
    fault: ["users.csv", "3,Cy", "1,Cy"],
    mishaps: [{ slip: ["MAP.Set|seen|$$ID", "MAP.Set|seen|ID"] }, { drift: { "users.csv": "id,name\n" } }],
  },
  "count bad rows": {
    script:
      "$$WRONG=0 ⏎ FOR.Rows|ages.csv ⏎ ROW.Number|age|$$AGE ⏎ IVV.$$AGE>120 ⏎ VIC.$$WRONG ⏎ EIF. ⏎ NEX. ⏎ TST.Equal|$$WRONG|0",
    files: { "ages.csv": "name,age\nAda,36\nBob,41\n" },
    fault: ["ages.csv", "41", "410"],
    mishaps: [
      { slip: ["VIC.$$WRONG", "VIC.$$WORNG"] },
      {
        slip: ["ROW.Number|age|$$AGE ⏎", "ROW.Number|age|$$AGE ⏎ $$WRONG=0 ⏎"],
        faulty: ["ages.csv", "36", "360"],
      },
    ],
  },
  "no cancelled order is shipped": {
    script:
      "FOR.Rows|orders.csv ⏎ ROW.Get|shipped|$$SHIPPED ⏎ ROW.Get|state|$$STATE ⏎ IVV.$$SHIPPED=yes ⏎ TST.NotEqual|$$STATE|cancelled ⏎ EIF. ⏎ NEX.",
    files: { "orders.csv": "id;state;shipped\n1;paid;yes\n2;cancelled;no\n" },
    fault: ["orders.csv", "cancelled;no", "cancelled;yes"],
    mishaps: [
      { slip: ["|cancelled", "|canceled"] },
      { drift: { "orders.csv": "id;state;shipped\n1;PAID;yes\n2;CANCELLED;yes\n" } },
    ],
  },
  "no price is zero": {
    script: "FOR.Rows|prices.csv ⏎ ROW.Get|price|$$PRICE ⏎ TST.NotEqual|$$PRICE|0|a free item ⏎ NEX.",
    files: { "prices.csv": "item,price\ntea,4\nmilk,2\n" },
    fault: ["prices.csv", "milk,2", "milk,0"],
    mishaps: [
      { slip: ["Get|price", "Get|1"] },
      { drift: { "prices.csv": "item,price\ntea,4.00\nmilk,0.00\n" } },
    ],
  },
  "the log has no error": {
    script: "FIL.Read|app.log|$$LOG ⏎ TST.Contains|$$LOG|started ⏎ TST.NotContains|$$LOG|ERROR",
    files: { "app.log": "09:00 INFO started\n09:01 INFO saved, no error\n" },
    fault: ["app.log", "INFO saved, no error", "ERROR disk full"],
    mishaps: [
      { slip: ["|ERROR", "|Error"] },
      { drift: { "app.log": "09:00 [info] started\n09:01 [error] disk full\n" } },
    ],
  },
  "requests are quick": {
    script:
      "FIL.Read|web.log|$$LOG ⏎ RGX.All|$$LOG|took (\\d+) ms|1|1 ⏎ FOR.Items|1|$$MS ⏎ TST.True|$$MS<500 ⏎ NEX.",
    files: { "web.log": "GET /a took 12 ms\nGET /b took 80 ms\n" },
    fault: ["web.log", "80", "800"],
    mishaps: [
      { slip: ["(\\d+) ms", "(\\d+)ms"] },
      { drift: { "web.log": "GET /a took 0.012 s\nGET /b took 0.8 s\n" } },
    ],
  },
  "no server error in the access log": {
    script:
      'FOR.Lines|access.log|$$LINE ⏎ RGX.Match|$$LINE|" (\\d)\\d\\d |1 ⏎ ARR.Get|1|1|$$CLASS ⏎ TST.NotEqual|$$CLASS|5|$$LINE ⏎ NEX.',
    files: { "access.log": '"GET /a" 200 512\n"GET /b" 404 90\n' },
    fault: ["access.log", "404", "503"],
    mishaps: [
      { slip: ["ARR.Get|1|1", "ARR.Get|1|0"] },
      { drift: { "access.log": "GET /a status=200\nGET /b status=503\n" } },
    ],
  },
  "every job ends well": {
    script:
      "FOR.Lines|jobs.log|$$LINE ⏎ RGX.Match|$$LINE|^job (\\w+) ended with (\\d+)|1 ⏎ POP.$$FOUND ⏎ IVV.$$FOUND=1 ⏎ ARR.Get|1|2|$$CODE ⏎ TST.Equal|$$CODE|0 ⏎ EIF. ⏎ NEX.",
    files: { "jobs.log": "starting\njob a ended with 0\njob b ended with 0\n" },
    fault: ["jobs.log", "b ended with 0", "b ended with 3"],
    mishaps: [
      { slip: ["$$FOUND=1", "$$FOUND=true"] },
      { drift: { "jobs.log": "09:00 starting\n09:01 job a ended with 0\n09:02 job b ended with 3\n" } },
    ],
  },
  "fields of a line": {
    script:
      "FOR.Lines|hosts.txt|$$LINE ⏎ ARR.Parse|1|$$LINE|; ⏎ ARR.Get|1|2|$$STATE ⏎ TST.NotEqual|$$STATE|down|$$LINE ⏎ NEX.",
    files: { "hosts.txt": "web;10.0.0.1;up\ndb;10.0.0.2;up\n" },
    fault: ["hosts.txt", "2;up", "2;down"],
    mishaps: [
      { slip: ["ARR.Get|1|2", "ARR.Get|1|3"] },
      { drift: { "hosts.txt": "web,10.0.0.1,up\ndb,10.0.0.2,down\n" } },
    ],
  },
  "debugging is off": {
    script:
      "FIL.Read|settings.json|$$JSON ⏎ JSN.Get|$$JSON|server.debug|$$DEBUG|false ⏎ TST.Equal|$$DEBUG|false",
    files: { "settings.json": '{"server": {"port": 80}}' },
    fault: ["settings.json", "80", '80, "debug": true'],
    mishaps: [
      { slip: ["server.debug", "sever.debug"] },
      { drift: { "settings.json": '{"server": {"debugMode": true}}' } },
    ],
  },
  "no order is negative": {
    script: "FIL.Read|orders.json|$$JSON ⏎ JSN.All|$$JSON|orders[?@.total<0]|1 ⏎ TST.Equal|$tos$|0",
    files: { "orders.json": '{"orders": [{"total": 5}, {"total": 7}]}' },
    fault: ["orders.json", "7", "-7"],
    mishaps: [
      { slip: ["@.total", "@.sum"] },
      { drift: { "orders.json": '{"orders": [{"total": "5"}, {"total": "-7"}]}' } },
    ],
  },
  "every service is healthy": {
    script:
      "FIL.Read|health.json|$$JSON ⏎ JSN.All|$$JSON|services[*]|1 ⏎ FOR.Items|1|$$SERVICE ⏎ JSN.Get|$$SERVICE|up|$$UP ⏎ IVV.$$UP=false ⏎ TST.Fail|$$SERVICE is down ⏎ EIF. ⏎ NEX.",
    files: { "health.json": '{"services": [{"name": "db", "up": true}, {"name": "web", "up": true}]}' },
    fault: ["health.json", "true}]", "false}]"],
    mishaps: [{ slip: ["=false", "=0"] }, { drift: { "health.json": '{"services": []}' } }],
  },
  "no test failed": {
    script:
      "FIL.Read|junit.xml|$$XML ⏎ XML.Get|$$XML|sum(//testsuite/@failures)|$$FAILED ⏎ TST.Equal|$$FAILED|0",
    files: {
      "junit.xml": '<testsuites><testsuite failures="0"/><testsuite failures="0" name="b"/></testsuites>',
    },
    fault: ["junit.xml", '"0" name', '"2" name'],
    mishaps: [
      { slip: ["sum(//testsuite/@failures)", "//testsuite/@failures"] },
      { slip: ["@failures", "@failure"] },
    ],
  },
  "the reply has no fault": {
    script: "FIL.Read|reply.xml|$$XML ⏎ XML.All|$$XML|//Fault|1 ⏎ TST.Equal|$tos$|0",
    files: { "reply.xml": "<Envelope><Body><Ok/></Body></Envelope>" },
    fault: ["reply.xml", "<Ok/>", "<Fault>denied</Fault>"],
    mishaps: [
      { slip: ["//Fault", "/Fault"] },
      {
        drift: {
          "reply.xml": '<s:Envelope xmlns:s="urn:s"><s:Body><s:Fault>denied</s:Fault></s:Body></s:Envelope>',
        },
      },
    ],
  },
  "no snapshot dependency": {
    script:
      "FIL.Read|pom.xml|$$XML ⏎ XML.All|$$XML|//dependency/version|1 ⏎ FOR.Items|1|$$VERSION ⏎ TST.NotContains|$$VERSION|SNAPSHOT ⏎ NEX.",
    files: { "pom.xml": "<project><dependency><version>1.2</version></dependency></project>" },
    fault: ["pom.xml", "1.2", "1.2-SNAPSHOT"],
    mishaps: [
      { slip: ["dependency/version", "dependency/@version"] },
      { slip: ["|$$VERSION|SNAPSHOT", "|$$VERSION|snapshot"] },
    ],
  },
  "the shop is not in test mode": {
    script: "INI.Get|shop.ini|payment|mode|$$MODE|live ⏎ TST.NotEqual|$$MODE|test",
    files: { "shop.ini": "[payment]\nprovider = acme\n" },
    fault: ["shop.ini", "acme", "acme\nmode = test"],
    mishaps: [
      { slip: ["|payment|", "|payments|"] },
      { drift: { "shop.ini": "payment:\n  provider: acme\n  mode: test\n" } },
    ],
  },
  "no file names the old host": {
    needs: "names that differ in case",
    script:
      "FOR.Files|conf/*.conf|$$FILE ⏎ FIL.Read|$$FILE|$$TEXT ⏎ TST.NotContains|$$TEXT|db-old|$$FILE is not moved ⏎ NEX.",
    files: { "conf/a.conf": "host db-new\n", "conf/b.conf": "host db-new:1\n" },
    fault: ["conf/b.conf", "new", "old"],
    mishaps: [
      { slip: ["|$$TEXT|db-old", "|$$FILE|db-old"] },
      { drift: { "conf/b.conf": null, "conf/B.CONF": "host db-old\n" } },
    ],
  },
  "no crash dump": {
    script: "FIL.List|var/*.dmp|1 ⏎ TST.Equal|$tos$|0|the program crashed",
    files: { "var/app.log": "" },
    fault: ["var/core.dmp", undefined, ""],
    mishaps: [{ slip: ["*.dmp", "*.dump"] }, { isSilent: true, drift: { "var/crashes/core.dmp": "" } }],
  },
  "no error file": {
    script: "IEF.export/errors.txt ⏎ TST.Fail|the export has errors ⏎ EIF.",
    files: { "export/data.csv": "" },
    fault: ["export/errors.txt", undefined, "row 3"],
    mishaps: [
      { slip: ["errors.txt", "error.txt"] },
      { drift: { "export/data.csv": null, "out/data.csv": "", "out/errors.txt": "row 3" } },
    ],
  },
  "backups are not empty": {
    script:
      "FIL.List|backups/*.sql|1 ⏎ FOR.Items|1|$$FILE ⏎ FIL.Size|$$FILE|$$BYTES ⏎ TST.True|$$BYTES>10|$$FILE is empty ⏎ NEX.",
    files: { "backups/a.sql": "create table a(id);", "backups/b.sql": "create table b(id);" },
    fault: ["backups/b.sql", "create table b(id);", ""],
    mishaps: [
      { isSilent: true, slip: ["$$BYTES>10", "$$BYTES!10"] },
      {
        drift: {
          "backups/a.sql": null,
          "backups/b.sql": null,
          "backups/a.sql.gz": "x".repeat(30),
          "backups/b.sql.gz": "",
        },
      },
    ],
  },
  "the letter is filled in": {
    script:
      "$$NAME=Ada ⏎ FIL.Read|letter.txt|$$LETTER ⏎ STR.Replace|$$LETTER|{{name}}|$$NAME|$$LETTER ⏎ TST.Contains|$$LETTER|Dear $$NAME ⏎ TST.NotContains|$$LETTER|{{",
    files: { "letter.txt": "Dear {{name}},\nthank you.\n" },
    fault: ["letter.txt", "you", "you for {{order}}"],
    mishaps: [
      { slip: ["$$LETTER|{{\n", '$$LETTER|"{{"\n'] },
      { slip: ["NotContains|$$LETTER|{{\n", "NotContains|$$LETER|{{\n"] },
    ],
  },
  "the converter works": {
    script: "PRC.Run|$$OUT|node|convert.js ⏎ POP.$$CODE ⏎ TST.Equal|$$CODE|0 ⏎ TST.NotContains|$$OUT|skipped",
    files: { "convert.js": 'console.log("3 files done")' },
    fault: ["convert.js", "done", "skipped"],
    mishaps: [
      { slip: ["node|convert.js", "node|--check|convert.js"] },
      { drift: { "convert.js": 'console.error("3 files skipped")' } },
    ],
  },
  "the tool leaves no reject file": {
    needs: "a folder with a ? in its name",
    script:
      "VAF.$$DIR=?temp ⏎ PRC.Check|$$OUT|node|import.js|$$DIR ⏎ IEF.?temp/rejects.txt ⏎ TST.Fail|rows were rejected ⏎ EIF.",
    files: {
      "import.js": node(
        'const dir = process.argv[2]; fs.mkdirSync(dir, { recursive: true }); fs.writeFileSync(dir + "/done.txt", "");',
      ),
    },
    fault: ["import.js", "done.txt", "rejects.txt"],
    mishaps: [{ slip: ["import.js|$$DIR", "import.js|?temp"] }, { slip: ["VAF.$$DIR", "$$DIR"] }],
  },
  "the build is done": {
    needs: "sh",
    script: "PRC.Check|$$OUT|sh|-c|tail -n 1 build.log $pipe$ grep -q finished",
    files: { "build.log": "compiling\nfinished\n" },
    fault: ["build.log", "finished", "aborted"],
    mishaps: [
      { slip: ["$pipe$", "|"] },
      { isSilent: true, drift: { "build.log": "compiling\nnot finished\n" } },
    ],
  },
  "the query finds the customer": {
    script: "PRC.Check|$$ROWS|node|query.js ⏎ TST.Contains|$$ROWS|7$pipe$active",
    files: { "query.js": 'console.log("7|active")' },
    fault: ["query.js", "active", "locked"],
    mishaps: [
      { slip: ["$pipe$", "|"] },
      { slip: ["TST.Contains|$$ROWS|7$pipe$active", "STR.Find|$$ROWS|7$pipe$active|$$AT"] },
    ],
  },
  "the certificate lasts": {
    script:
      "FIL.Read|cert.txt|$$TEXT ⏎ DAT.Parse|$$TEXT|$$END ⏎ DAT.Now|$$NOW ⏎ CAL.$$DAYS=($$END-$$NOW)/86400 ⏎ TST.True|$$DAYS>30",
    files: { "cert.txt": "notAfter=Apr  9 12:00:00 2999 GMT\n" },
    fault: ["cert.txt", "2999", "2001"],
    mishaps: [{ slip: ["($$END-$$NOW)", "$$END-$$NOW"] }, { slip: ["CAL.$$DAYS", "$$DAYS"] }],
  },
  "a shared check of each region": {
    script:
      "SUB.Call|Check|north ⏎ SUB.Call|Check|south ⏎ SUB.Define|Check|$$REGION ⏎ FOR.Rows|$$REGION.csv ⏎ ROW.Number|sales|$$SALES ⏎ TST.True|$$SALES>0 ⏎ NEX. ⏎ SUB.End",
    files: { "north.csv": "shop,sales\na,5\n", "south.csv": "shop,sales\nb,7\nc,9\n" },
    fault: ["south.csv", "c,9", "c,0"],
    mishaps: [{ slip: [" ⏎ NEX.", " ⏎ SUB.Return ⏎ NEX."] }, { drift: { "south.csv": "shop,sales\n" } }],
  },
  "few failed payments": {
    script:
      "FOR.Rows|payments.csv ⏎ ROW.Get|result|$$RESULT ⏎ MAP.Add|count|$$RESULT|1 ⏎ NEX. ⏎ MAP.Get|count|failed|$$FAILED|0 ⏎ TST.True|$$FAILED<2",
    files: { "payments.csv": "id,result\n1,ok\n2,failed\n3,ok\n" },
    fault: ["payments.csv", "3,ok", "3,failed"],
    mishaps: [
      { slip: ["MAP.Add", "MAP.Set"] },
      { drift: { "payments.csv": "id,result\n1,OK\n2,FAILED\n3,FAILED\n" } },
    ],
  },
};
