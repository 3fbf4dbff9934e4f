// Thirty more jobs, in the form of jobs.ts. A model wrote them from the docs alone.

export const JOBS = {
  "invoice lines add up to the control total": {
    script:
      "FOR.Rows|export/invoices.csv ⏎ ROW.Number|amount|$$AMOUNT ⏎ VIC.$$SUM|$$AMOUNT ⏎ NEX. ⏎ INI.Get|export/control.ini|batch|total|$$TOTAL ⏎ CAL.$$DIFF=ABS($$SUM-$$TOTAL) ⏎ TST.True|$$DIFF<0.01|the invoices are off by $$DIFF",
    files: {
      "export/invoices.csv":
        "invoice,customer,amount\nR-2201,Corner Bakery,184.20\nR-2202,Harbour Cafe,96.00\nR-2203,Town Library,412.75\n",
      "export/control.ini": "[batch]\nid=118\ntotal=692.95\n",
    },
    fault: ["export/invoices.csv", "R-2202,Harbour Cafe,96.00\n", ""],
    mishaps: [
      { slip: ["ABS($$SUM-$$TOTAL)", "$$SUM-$$TOTAL"] },
      {
        drift: {
          "export/invoices.csv":
            "invoice;customer;amount\r\nR-2201;Corner Bakery;184,20\r\nR-2203;Town Library;412,75\r\n",
        },
      },
    ],
  },
  "no customer number is exported twice": {
    script:
      "FOR.Rows|customers.csv ⏎ ROW.Get|customer_no|$$NO ⏎ ROW.Get|name|$$NAME ⏎ MAP.Has|seen|$$NO|$$DUP ⏎ TST.Equal|$$DUP|0|customer $$NO ($$NAME) is there twice ⏎ MAP.Set|seen|$$NO|$$NAME ⏎ NEX.",
    files: {
      "customers.csv":
        "customer_no,name,city\n1041,Corner Bakery,Leeds\n1042,Harbour Cafe,Hull\n1043,Town Library,York\n1044,Mill Garage,Leeds\n",
    },
    fault: ["customers.csv", "1044,", "1042,"],
    mishaps: [
      { slip: ["MAP.Set|seen|$$NO|$$NAME", "MAP.Set|seen|$$NAME|$$NO"] },
      { slip: ["ROW.Get|customer_no|", "ROW.Get|customer_id|"] },
    ],
  },
  "active articles are not sold below cost": {
    script:
      "FOR.Rows|articles.csv ⏎ ROW.Get|status|$$STATUS ⏎ IVV.$$STATUS=active ⏎ ROW.Get|sku|$$SKU ⏎ ROW.Number|cost|$$COST ⏎ ROW.Number|price|$$PRICE ⏎ TST.True|$$PRICE>$$COST|$$SKU sells below cost ⏎ EIF. ⏎ NEX.",
    files: {
      "articles.csv":
        "sku,title,status,cost,price\nT-100,Green tea,active,2.10,4.50\nT-101,Winter blend,retired,3.00,1.00\nM-200,Mug,active,3.80,8.90\n",
    },
    fault: ["articles.csv", "3.80,8.90", "3.80,0.89"],
    mishaps: [
      { slip: ["IVV.$$STATUS=active", 'IVV.$$STATUS="active"'] },
      {
        drift: {
          "articles.csv":
            "sku,title,status,cost,price\nT-100,Green tea,ACTIVE,2.10,4.50\nT-101,Winter blend,RETIRED,3.00,1.00\nM-200,Mug,ACTIVE,3.80,0.89\n",
        },
      },
    ],
  },
  "every shipment belongs to a known order": {
    script:
      "FOR.Rows|orders.csv ⏎ ROW.Get|order_id|$$ORDER ⏎ MAP.Set|orders|$$ORDER|1 ⏎ NEX. ⏎ FOR.Rows|shipments.csv ⏎ ROW.Get|order_ref|$$REF ⏎ MAP.Has|orders|$$REF|$$KNOWN ⏎ TST.True|$$KNOWN=1|shipment for unknown order $$REF ⏎ NEX.",
    files: {
      "orders.csv":
        "order_id,placed,total\nA-501,2024-03-11,42.00\nA-502,2024-03-11,18.50\nA-503,2024-03-12,77.10\n",
      "shipments.csv": "parcel,order_ref,carrier\nP9001,A-501,post\nP9002,A-503,courier\n",
    },
    fault: ["shipments.csv", "A-503", "A-530"],
    mishaps: [
      { slip: ["MAP.Has|orders|$$REF|", "MAP.Has|orders|$$ORDER|"] },
      {
        drift: {
          "shipments.csv":
            "Shipments of 12 March 2024\n\nParcel,Order Ref,Carrier\nP9001,A-501,post\nP9002,A-530,courier\n",
        },
      },
    ],
  },
  "the shop and the warehouse agree on stock": {
    script:
      "FIL.Size|shop/stock.csv|$$SIZE ⏎ TST.True|$$SIZE>30|the shop export is empty ⏎ TST.Table|shop/stock.csv|warehouse/stock.csv|Key=sku;Ignore=updated",
    files: {
      "shop/stock.csv":
        "sku,on_hand,updated\nT-100,41,2024-03-12 01:00\nM-200,7,2024-03-12 01:00\nK-310,0,2024-03-12 01:00\n",
      "warehouse/stock.csv":
        "sku,on_hand,updated\nK-310,0,2024-03-12 00:30\nM-200,7,2024-03-12 00:30\nT-100,41,2024-03-12 00:30\n",
    },
    fault: ["shop/stock.csv", "M-200,7,", "M-200,17,"],
    mishaps: [
      { slip: ["|warehouse/stock.csv|", "|shop/stock.csv|"] },
      { slip: ["Key=sku;Ignore=updated", "Key=sku,Ignore=updated"] },
    ],
  },
  "the newsletter list has well-formed addresses": {
    script:
      "FOR.Rows|subscribers.csv ⏎ ROW.Get|email|$$MAIL ⏎ TST.Matches|$$MAIL|^[^@\\s]+@[^@\\s]+\\.[a-z]{2,}$|bad address: $$MAIL ⏎ VIC.$$COUNT ⏎ NEX. ⏎ TST.True|$$COUNT>=3|the list is too short",
    files: {
      "subscribers.csv":
        "name,email,since\nAnna,anna@example.org,2023-01-04\nBen,ben.k@example.com,2023-06-19\nClara,clara@example.net,2024-02-02\n",
    },
    fault: ["subscribers.csv", "ben.k@example.com", "ben.k@examplecom"],
    mishaps: [
      { slip: ["+\\.[a-z]", "+.[a-z]"] },
      { slip: ["ROW.Get|email|$$MAIL", "ROW.Get|email|$$EMAIL"] },
    ],
  },
  "the import log is clean and complete": {
    script:
      "FIL.Read|logs/import.log|$$LOG ⏎ TST.Contains|$$LOG|Import finished|the import did not finish ⏎ TST.NotMatches|$$LOG|\\b(ERROR$pipe$FATAL)\\b",
    files: {
      "logs/import.log":
        "2024-03-12 02:00:01 INFO Import started\n2024-03-12 02:00:09 WARN slow response from supplier feed\n2024-03-12 02:01:40 INFO batch 2 stored\n2024-03-12 02:02:03 INFO Import finished\n",
    },
    fault: ["logs/import.log", "INFO batch 2 stored", "ERROR batch 2 could not be stored"],
    mishaps: [
      { slip: ["ERROR$pipe$FATAL", "ERROR|FATAL"] },
      {
        drift: {
          "logs/import.log":
            'time=2024-03-12T02:00:01Z level=info msg="Import started"\ntime=2024-03-12T02:00:09Z level=warn msg="slow response from supplier feed"\ntime=2024-03-12T02:01:40Z level=error msg="batch 2 could not be stored"\ntime=2024-03-12T02:02:03Z level=info msg="Import finished"\n',
        },
      },
    ],
  },
  "no server errors in the access log": {
    script:
      '$$BAD=0 ⏎ FOR.Lines|access.log|$$LINE ⏎ RGX.Match|$$LINE|" (\\d{3}) \\d+|1 ⏎ ARR.Get|1|1|$$CODE ⏎ IVV.$$CODE>=500 ⏎ VIC.$$BAD ⏎ EIF. ⏎ NEX. ⏎ TST.Equal|$$BAD|0|$$BAD requests ended in a server error',
    files: {
      "access.log":
        '192.0.2.10 - - [12/Mar/2024:01:10:07 +0000] "GET / HTTP/1.1" 200 5120\n192.0.2.11 - - [12/Mar/2024:01:11:07 +0000] "GET /cart HTTP/1.1" 200 2210\n192.0.2.12 - - [12/Mar/2024:01:12:07 +0000] "POST /checkout HTTP/1.1" 302 310\n192.0.2.13 - - [12/Mar/2024:01:13:07 +0000] "GET /favicon.ico HTTP/1.1" 404 153\n',
    },
    fault: ["access.log", '" 302 ', '" 500 '],
    mishaps: [
      { slip: ["$$CODE>=500", "$$CODE>500"], isSilent: true },
      {
        drift: {
          "access.log":
            '192.0.2.10 - - [12/Mar/2024:01:10:07 +0000] "GET / HTTP/1.1" 200 5120 "-" "Mozilla/5.0"\n192.0.2.11 - - [12/Mar/2024:01:11:07 +0000] "GET /cart HTTP/1.1" 200 2210 "-" "Mozilla/5.0"\n192.0.2.12 - - [12/Mar/2024:01:12:07 +0000] "POST /checkout HTTP/1.1" 500 310 "-" "Mozilla/5.0"\n192.0.2.13 - - [12/Mar/2024:01:13:07 +0000] "GET /favicon.ico HTTP/1.1" 404 153 "-" "Mozilla/5.0"\n',
        },
      },
    ],
  },
  "no nightly step takes over ten minutes": {
    script:
      "FIL.Read|etl.log|$$LOG ⏎ RGX.All|$$LOG|took (\\d+) s|1|1 ⏎ TST.True|$tos$>0|no timings in the log ⏎ FOR.Items|1|$$SECS ⏎ TST.True|$$SECS<=600|a step took $$SECS seconds ⏎ NEX.",
    files: {
      "etl.log": "step extract took 84 s\nstep transform took 311 s\nstep load took 127 s\nall steps done\n",
    },
    fault: ["etl.log", "took 311 s", "took 1460 s"],
    mishaps: [
      { slip: ["$$SECS<=600", "$$SECS<=6000"], isSilent: true },
      {
        drift: {
          "etl.log":
            "step extract took 84 s\nstep transform took 1,460 s\nstep load took 127 s\nall steps done\n",
        },
      },
    ],
  },
  "no worker log has a traceback": {
    script:
      "FOR.Files|logs/*.log|$$FILE ⏎ FIL.Read|$$FILE|$$TEXT ⏎ TST.NotContains|$$TEXT|Traceback (most recent call last)|$$FILE has a crash ⏎ NEX.",
    files: {
      "logs/billing.log": "worker up\n14 invoices sent\nworker down\n",
      "logs/mailer.log": "worker up\n220 mails queued\nworker down\n",
      "logs/thumbs.log": "worker up\n38 images resized\nworker down\n",
    },
    fault: [
      "logs/mailer.log",
      "220 mails queued",
      "Traceback (most recent call last):\n  File \"mailer.py\", line 31, in send\nKeyError: 'to'",
    ],
    mishaps: [
      { slip: ["TST.NotContains|$$TEXT|", "TST.NotContains|$$FILE|"] },
      {
        slip: [
          "TST.NotContains|$$TEXT|Traceback (most recent call last)|$$FILE has a crash ⏎ NEX.",
          "NEX. ⏎ TST.NotContains|$$TEXT|Traceback (most recent call last)|$$FILE has a crash",
        ],
      },
    ],
  },
  "the last backup run ended well": {
    script:
      "LOF.backup-history.log|$$SLOT ⏎ LFT.$$SLOT|-1|$$LINES ⏎ LFT.$$SLOT|$$LINES|$$LAST ⏎ TST.Contains|$$LAST|result=OK|the last backup says: $$LAST",
    files: {
      "backup-history.log":
        "2024-03-10 03:00 files=1812 result=OK\n2024-03-11 03:00 files=1820 result=OK\n2024-03-12 03:00 files=1833 result=OK\n",
    },
    fault: ["backup-history.log", "files=1833 result=OK", "files=204 result=ABORTED"],
    mishaps: [
      { slip: ["LFT.$$SLOT|$$LINES|$$LAST", "LFT.$$SLOT|1|$$LAST"] },
      {
        drift: {
          "backup-history.log":
            "2024-03-10 03:00 files=1812 result=OK\r\n2024-03-11 03:00 files=1820 result=OK\r\n2024-03-12 03:00 files=204 result=ABORTED\r\n\r\n",
        },
      },
    ],
  },
  "every component in the health dump is up": {
    script:
      'FIL.Read|health.json|$$DOC ⏎ JSN.All|$$DOC|components[?@.status!="up"].name|1 ⏎ ARR.Join|1|, |$$DOWN ⏎ ARR.Count|1|$$N ⏎ TST.Equal|$$N|0|not up: $$DOWN',
    files: {
      "health.json":
        '{\n  "version": "3.4.1",\n  "components": [\n    {\n      "name": "database",\n      "status": "up"\n    },\n    {\n      "name": "queue",\n      "status": "up"\n    },\n    {\n      "name": "search",\n      "status": "up"\n    }\n  ]\n}\n',
    },
    fault: ["health.json", '"queue",\n      "status": "up"', '"queue",\n      "status": "down"'],
    mishaps: [
      { slip: ["ARR.Count|1|", "ARR.Count|2|"] },
      {
        drift: {
          "health.json":
            '{\n  "version": "4.0.0",\n  "components": {\n    "database": {\n      "status": "up"\n    },\n    "queue": {\n      "status": "down"\n    },\n    "search": {\n      "status": "up"\n    }\n  }\n}\n',
        },
      },
    ],
  },
  "line coverage stays above eighty percent": {
    script:
      "FIL.Read|coverage/coverage-summary.json|$$COV ⏎ JSN.Get|$$COV|total.lines.pct|$$LINES ⏎ JSN.Get|$$COV|total.branches.pct|$$BRANCHES ⏎ TST.True|$$LINES>=80|line coverage is $$LINES ⏎ TST.True|$$BRANCHES>=60|branch coverage is $$BRANCHES",
    files: {
      "coverage/coverage-summary.json":
        '{"total":{"lines":{"total":1200,"covered":1038,"pct":86.5},"branches":{"total":400,"covered":284,"pct":71}}}\n',
    },
    fault: ["coverage/coverage-summary.json", '"covered":1038,"pct":86.5', '"covered":891,"pct":74.25'],
    mishaps: [{ slip: ["total.lines.pct", "total.lines.covered"] }, { slip: ["$$LINES>=80", "$$LINES=>80"] }],
  },
  "the dependency audit finds nothing serious": {
    script:
      "FIL.Read|audit.json|$$AUDIT ⏎ JSN.Get|$$AUDIT|metadata.vulnerabilities.high|$$HIGH|0 ⏎ JSN.Get|$$AUDIT|metadata.vulnerabilities.critical|$$CRIT|0 ⏎ CAL.$$SERIOUS=$$HIGH+$$CRIT ⏎ TST.Equal|$$SERIOUS|0|$$SERIOUS serious findings",
    files: {
      "audit.json":
        '{\n  "auditReportVersion": 2,\n  "metadata": {\n    "vulnerabilities": {\n      "info": 0,\n      "low": 2,\n      "moderate": 1,\n      "high": 0,\n      "critical": 0\n    },\n    "dependencies": {\n      "prod": 212,\n      "dev": 480\n    }\n  }\n}\n',
    },
    fault: ["audit.json", '"critical": 0', '"critical": 1'],
    mishaps: [
      { slip: ["vulnerabilities.critical", "vulnerabilites.critical"] },
      { slip: ["$$HIGH+$$CRIT", "$$HIGH+$$CRITICAL"] },
    ],
  },
  "no payment event ran out of attempts": {
    script:
      "FOR.Lines|events.jsonl|$$EVENT ⏎ JSN.Get|$$EVENT|type|$$TYPE ⏎ IVV.$$TYPE=payment ⏎ JSN.Get|$$EVENT|state|$$STATE ⏎ TST.NotEqual|$$STATE|dead|a payment was given up: $$EVENT ⏎ EIF. ⏎ NEX.",
    files: {
      "events.jsonl":
        '{"id":1,"type":"payment","state":"done","attempts":1}\n{"id":2,"type":"mail","state":"dead","attempts":5}\n{"id":3,"type":"payment","state":"retrying","attempts":2}\n',
    },
    fault: ["events.jsonl", '"retrying","attempts":2', '"dead","attempts":5'],
    mishaps: [
      { slip: ["$$TYPE=payment", "$$TYPE==payment"] },
      {
        drift: {
          "events.jsonl":
            '{"id":1,"type":"payment","state":{"name":"done","attempts":1}}\n{"id":2,"type":"mail","state":{"name":"dead","attempts":5}}\n{"id":3,"type":"payment","state":{"name":"dead","attempts":5}}\n',
        },
      },
    ],
  },
  "the unit test report has no failures": {
    script:
      "FIL.Read|reports/junit.xml|$$XML ⏎ XML.Get|$$XML|count(//testcase)|$$RAN ⏎ TST.True|$$RAN>=3|only $$RAN tests ran ⏎ XML.Get|$$XML|count(//testcase/failure)+count(//testcase/error)|$$BAD ⏎ TST.Equal|$$BAD|0|$$BAD tests failed",
    files: {
      "reports/junit.xml":
        '<?xml version="1.0" encoding="UTF-8"?>\n<testsuite name="shop" tests="3">\n  <testcase classname="cart" name="adds an item" time="0.02"/>\n  <testcase classname="cart" name="applies a voucher" time="0.04"/>\n  <testcase classname="tax" name="rounds up" time="0.01"/>\n</testsuite>\n',
    },
    fault: [
      "reports/junit.xml",
      'time="0.04"/>',
      'time="0.04"><failure message="expected 9.00, got 10.00"/></testcase>',
    ],
    mishaps: [
      { slip: ["//testcase/failure)", "//testcase/failures)"] },
      {
        drift: {
          "reports/junit.xml":
            '<?xml version="1.0" encoding="UTF-8"?>\n<testsuites>\n<testsuite name="cart" tests="2">\n  <testcase name="adds an item" time="0.02"/>\n  <testcase name="applies a voucher" time="0.04"><failure message="expected 9.00, got 10.00"/></testcase>\n</testsuite>\n<testsuite name="tax" tests="1">\n  <testcase name="rounds up" time="0.01"/>\n</testsuite>\n</testsuites>\n',
        },
      },
    ],
  },
  "the sitemap lists only live addresses": {
    script:
      "FIL.Read|public/sitemap.xml|$$MAP ⏎ XML.All|$$MAP|//url/loc|1 ⏎ FOR.Items|1|$$URL ⏎ TST.Matches|$$URL|^https://www\\.example\\.com/|wrong host in $$URL ⏎ NEX.",
    files: {
      "public/sitemap.xml":
        '<?xml version="1.0" encoding="UTF-8"?>\n<urlset xmlns="http://www.sitemaps.org/schemas/sitemap/0.9">\n  <url><loc>https://www.example.com/</loc></url>\n  <url><loc>https://www.example.com/prices</loc></url>\n  <url><loc>https://www.example.com/contact</loc></url>\n</urlset>\n',
    },
    fault: ["public/sitemap.xml", "www.example.com/prices", "staging.example.com/prices"],
    mishaps: [{ slip: ["|//url/loc|", "|/url/loc|"] }, { slip: ["TST.Matches|", "RGX.Match|"] }],
  },
  "production settings are safe": {
    script:
      "INI.Get|conf/app.ini|app|debug|$$DEBUG|false ⏎ TST.NotEqual|$$DEBUG|true|debug is on in production ⏎ INI.Get|conf/app.ini|database|host|$$HOST ⏎ TST.Equal|$$HOST|db.example.com ⏎ INI.Get|conf/app.ini|database|pool_size|$$POOL ⏎ TST.True|$$POOL>=10",
    files: {
      "conf/app.ini":
        "[app]\nname = shop\ndebug = false\n\n[database]\nhost = db.example.com\npool_size = 20\n",
    },
    fault: ["conf/app.ini", "debug = false", "debug = true"],
    mishaps: [
      { slip: ["|app|debug|", "|database|debug|"] },
      {
        drift: {
          "conf/app.ini":
            "[app]\nname = shop\ndebug = True\n\n[database]\nhost = db.example.com\npool_size = 20\n",
        },
      },
    ],
  },
  "container images are pinned to a version": {
    script:
      "FIL.Read|compose.yaml|$$YAML ⏎ YML.Json|$$YAML|$$DOC ⏎ JSN.All|$$DOC|services.*.image|1 ⏎ FOR.Items|1|$$IMAGE ⏎ TST.Contains|$$IMAGE|:|$$IMAGE has no tag ⏎ TST.NotContains|$$IMAGE|:latest|$$IMAGE is not pinned ⏎ NEX.",
    files: {
      "compose.yaml":
        'services:\n  web:\n    image: nginx:1.25.4\n    ports: ["80:80"]\n  cache:\n    image: redis:7.2\n  db:\n    image: postgres:16.2\n',
    },
    fault: ["compose.yaml", "redis:7.2", "redis:latest"],
    mishaps: [
      { slip: ["|:latest|", "|:lastest|"] },
      {
        drift: {
          "compose.yaml":
            'x-cache: &cache\n  image: "redis:latest"\n  restart: always\nservices:\n  web:\n    image: "nginx:1.25.4"\n    ports: ["80:80"]\n  cache:\n    <<: *cache\n  db:\n    image: "postgres:16.2"\n',
        },
      },
    ],
  },
  "the changelog has the released version": {
    script:
      "FIL.Read|package.json|$$PKG ⏎ JSN.Get|$$PKG|version|$$VERSION ⏎ FIL.Read|CHANGELOG.md|$$CHANGES ⏎ TST.Contains|$$CHANGES|## [$$VERSION]|no entry for $$VERSION",
    files: {
      "package.json": '{\n  "name": "shop-widgets",\n  "version": "2.4.0"\n}\n',
      "CHANGELOG.md":
        "# Changelog\n\n## [2.4.0] - 2024-03-11\n- Vouchers\n\n## [2.3.2] - 2024-02-20\n- Fix rounding\n",
    },
    fault: ["package.json", "2.4.0", "2.4.1"],
    mishaps: [
      { slip: ["TST.Contains|$$CHANGES|## [$$VERSION]|", "TST.Contains|$$CHANGES|## [$VERSION]|"] },
      { slip: ["TST.Contains|$$CHANGES|## [$$VERSION]|", "TST.Contains|## [$$VERSION]|$$CHANGES|"] },
    ],
  },
  "the German texts are all translated": {
    script:
      'FIL.Read|i18n/en.json|$$EN ⏎ FIL.Read|i18n/de.json|$$DE ⏎ JSN.All|$$EN|messages[*].id|1 ⏎ FOR.Items|1|$$ID ⏎ JSN.Get|$$DE|messages[?@.id=="$$ID"].text|$$TEXT ⏎ LEN.$$TEXT|$$LENGTH ⏎ TST.True|$$LENGTH>0|$$ID has no German text ⏎ NEX.',
    files: {
      "i18n/en.json":
        '{\n  "messages": [\n    {\n      "id": "cart",\n      "text": "Cart"\n    },\n    {\n      "id": "pay",\n      "text": "Pay now"\n    },\n    {\n      "id": "back",\n      "text": "Back"\n    }\n  ]\n}\n',
      "i18n/de.json":
        '{\n  "messages": [\n    {\n      "id": "cart",\n      "text": "Warenkorb"\n    },\n    {\n      "id": "pay",\n      "text": "Jetzt zahlen"\n    },\n    {\n      "id": "back",\n      "text": "Zurück"\n    }\n  ]\n}\n',
    },
    fault: ["i18n/de.json", "Jetzt zahlen", ""],
    mishaps: [
      { slip: ["FIL.Read|i18n/de.json|", "FIL.Read|i18n/en.json|"] },
      {
        drift: {
          "i18n/de.json":
            '{\n  "messages": [\n    {\n      "id": "cart",\n      "text": "Warenkorb"\n    },\n    {\n      "id": "pay",\n      "text": null\n    },\n    {\n      "id": "back",\n      "text": "Zurück"\n    }\n  ]\n}\n',
        },
      },
    ],
  },
  "the mirror holds the same documents": {
    script:
      "NDI.mirror ⏎ TST.Fail|the mirror is not mounted ⏎ EIF. ⏎ TST.Folder|mirror|documents|Ignore=*.tmp,Thumbs.db",
    files: {
      "documents/contracts/lease.txt": "Lease of unit 4, to 2027.\n",
      "documents/accounts/2024-02.csv": "date,amount\n2024-02-01,120.00\n2024-02-15,75.50\n",
      "documents/accounts/draft.tmp": "x",
      "mirror/contracts/lease.txt": "Lease of unit 4, to 2027.\n",
      "mirror/accounts/2024-02.csv": "date,amount\n2024-02-01,120.00\n2024-02-15,75.50\n",
    },
    fault: ["mirror/accounts/2024-02.csv", "2024-02-15,75.50\n", ""],
    mishaps: [
      { slip: ["NDI.mirror", "IDI.mirror"] },
      {
        slip: ["TST.Folder|mirror|documents|", "TST.Folder|mirror/contracts|documents/contracts|"],
        isSilent: true,
      },
    ],
  },
  "each database dump is there and whole": {
    script:
      "FIL.List|dumps/*.sql|1 ⏎ TST.Equal|$tos$|3|a dump is missing ⏎ FOR.Items|1|$$DUMP ⏎ FIL.Size|$$DUMP|$$BYTES ⏎ TST.True|$$BYTES>50|$$DUMP is nearly empty ⏎ FIL.Read|$$DUMP|$$SQL ⏎ TST.Contains|$$SQL|-- Dump completed|$$DUMP is cut off ⏎ NEX.",
    files: {
      "dumps/crm.sql":
        "-- database dump\nCREATE TABLE contacts (id integer, note text);\nINSERT INTO contacts VALUES (1,'first');\nINSERT INTO contacts VALUES (2,'second');\n-- Dump completed\n",
      "dumps/shop.sql":
        "-- database dump\nCREATE TABLE orders (id integer, note text);\nINSERT INTO orders VALUES (1,'first');\nINSERT INTO orders VALUES (2,'second');\n-- Dump completed\n",
      "dumps/wiki.sql":
        "-- database dump\nCREATE TABLE pages (id integer, note text);\nINSERT INTO pages VALUES (1,'first');\nINSERT INTO pages VALUES (2,'second');\n-- Dump completed\n",
    },
    fault: ["dumps/shop.sql", "(2,'second');\n-- Dump completed\n", "(2,'sec"],
    mishaps: [
      { slip: ["|-- Dump completed|$$DUMP is cut off", "|-- Dump completed $$DUMP is cut off"] },
      {
        drift: {
          "dumps/crm.sql": null,
          "dumps/shop.sql": null,
          "dumps/wiki.sql": null,
          "dumps/2024-03-12/crm.sql":
            "-- database dump\nCREATE TABLE contacts (id integer, note text);\nINSERT INTO contacts VALUES (1,'first');\nINSERT INTO contacts VALUES (2,'second');\n-- Dump completed\n",
          "dumps/2024-03-12/wiki.sql":
            "-- database dump\nCREATE TABLE pages (id integer, note text);\nINSERT INTO pages VALUES (1,'first');\nINSERT INTO pages VALUES (2,'second');\n-- Dump completed\n",
          "dumps/2024-03-12/shop.sql":
            "-- database dump\nCREATE TABLE orders (id integer, note text);\nINSERT INTO orders VALUES (1,'first');\nINSERT INTO orders VALUES (2,'sec",
        },
      },
    ],
  },
  "release files match their checksums": {
    script:
      "FOR.Lines|release/SHA256SUMS|$$LINE ⏎ RGX.Match|$$LINE|^([0-9a-f]{64})  (.+)$|1 ⏎ IVV.$tos$=1 ⏎ ARR.Get|1|1|$$WANT ⏎ ARR.Get|1|2|$$NAME ⏎ FIL.Hash|release/$$NAME|$$GOT ⏎ TST.Equal|$$GOT|$$WANT|$$NAME was changed ⏎ EIF. ⏎ NEX.",
    files: {
      "release/install.sh": "#!/bin/sh\necho installing 2.4.0\n",
      "release/app.js": "console.log('shop 2.4.0');\n",
      "release/SHA256SUMS":
        "4a49c48fd24038ed96d857a9bbda7f67bdc4df3d197af30627391db635f0ff7d  install.sh\nad031dfa1c0c6e6b0d329401e0e95fd513dda1718cef67cf0558be74a712c66e  app.js\n",
    },
    fault: ["release/app.js", "2.4.0", "2.4.0-dev"],
    mishaps: [
      { slip: ["FIL.Hash|release/$$NAME|$$GOT", "FIL.Hash|release/$$NAME|$$WANT"] },
      {
        drift: {
          "release/app.js": "console.log('shop 2.4.0-dev');\n",
          "release/SHA256SUMS":
            "4a49c48fd24038ed96d857a9bbda7f67bdc4df3d197af30627391db635f0ff7d *install.sh\nad031dfa1c0c6e6b0d329401e0e95fd513dda1718cef67cf0558be74a712c66e *app.js\n",
        },
      },
    ],
  },
  "no certificate expires within a month of the scan": {
    script:
      "INI.Get|scan.ini|scan|date|$$DAY ⏎ DAT.Parse|$$DAY|$$SCANNED ⏎ FOR.Rows|certificates.csv ⏎ ROW.Get|host|$$HOST ⏎ ROW.Get|expires|$$EXPIRES ⏎ DAT.Parse|$$EXPIRES|$$END ⏎ CAL.$$DAYS=($$END-$$SCANNED)/86400 ⏎ TST.True|$$DAYS>30|$$HOST expires in $$DAYS days ⏎ NEX.",
    files: {
      "scan.ini": "[scan]\ndate=2024-03-12\n",
      "certificates.csv":
        "host,issued,expires\nwww.example.com,2024-02-20,2024-05-20\nmail.example.com,2023-09-01,2024-09-01\n",
    },
    fault: ["certificates.csv", "2024-09-01", "2024-04-02"],
    mishaps: [
      { slip: ["($$END-$$SCANNED)/86400", "$$END-$$SCANNED/86400"] },
      {
        drift: {
          "certificates.csv":
            "host,issued,expires\nwww.example.com,20/02/2024,20/05/2024\nmail.example.com,01/09/2023,02/04/2024\n",
        },
      },
    ],
  },
  "the cold room was logged every hour and stayed cold": {
    script:
      "$$PREV=0 ⏎ FOR.Rows|coldroom.csv ⏎ ROW.Get|time|$$STAMP ⏎ DAT.Parse|$$STAMP|$$TIME ⏎ IVV.$$PREV>0 ⏎ CAL.$$GAP=$$TIME-$$PREV ⏎ TST.True|$$GAP<=3900|no reading before $$STAMP ⏎ EIF. ⏎ $$PREV=$$TIME ⏎ ROW.Number|celsius|$$TEMP ⏎ TST.True|$$TEMP<=8|too warm at $$STAMP ⏎ NEX.",
    files: {
      "coldroom.csv":
        "time,celsius\n2024-03-12T00:00:00Z,4.1\n2024-03-12T01:00:00Z,4.4\n2024-03-12T02:00:00Z,5.0\n2024-03-12T03:00:00Z,4.2\n",
    },
    fault: ["coldroom.csv", "2024-03-12T02:00:00Z,5.0\n", ""],
    mishaps: [
      { slip: ["EIF. ⏎ $$PREV=$$TIME", "$$PREV=$$TIME ⏎ EIF."] },
      {
        drift: {
          "coldroom.csv":
            "time,celsius\n2024-03-12T03:00:00Z,4.2\n2024-03-12T01:00:00Z,4.4\n2024-03-12T00:00:00Z,4.1\n",
        },
      },
    ],
  },
  "no disk in the df report is over ninety percent": {
    script:
      "PRC.Check|$$FULL|awk|NR>1 && $5+0>90 {print $6}|df.txt ⏎ STR.Trim|$$FULL|$$FULL ⏎ LEN.$$FULL|$$N ⏎ TST.Equal|$$N|0|nearly full: $$FULL",
    needs: "awk",
    files: {
      "df.txt":
        "Filesystem      Size  Used Avail Use% Mounted on\n/dev/sda1        40G   22G   18G  55% /\n/dev/sdb1        80G   56G   24G  70% /data\n",
    },
    fault: ["df.txt", "56G   24G  70%", "77G    3G  96%"],
    mishaps: [
      { slip: ["$5+0>90", "$4+0>90"], isSilent: true },
      {
        drift: {
          "df.txt":
            "Filesystem     Type  Size  Used Avail Use% Mounted on\n/dev/sda1      ext4   40G   22G   18G  55% /\n/dev/sdb1      xfs    80G   77G    3G  96% /data\n",
        },
        isSilent: true,
      },
    ],
  },
  "no private key lies in the deploy folder": {
    script:
      "PRC.Run|$$HITS|grep|-rl|PRIVATE KEY|deploy ⏎ POP.$$CODE ⏎ TST.Equal|$$CODE|1|a key lies in $$HITS",
    needs: "grep",
    files: {
      "deploy/site.conf": "server_name www.example.com;\nlisten 443 ssl;\n",
      "deploy/tls/site.pem": "-----BEGIN CERTIFICATE-----\nplaceholder\n-----END CERTIFICATE-----\n",
    },
    fault: [
      "deploy/tls/site.pem",
      "-----END CERTIFICATE-----\n",
      "-----END CERTIFICATE-----\n-----BEGIN PRIVATE KEY-----\nplaceholder\n-----END PRIVATE KEY-----\n",
    ],
    mishaps: [{ slip: ["|PRIVATE KEY|", '|"PRIVATE KEY"|'] }, { slip: ["|-rl|", "|-l|"] }],
  },
  "the maintenance scripts have no syntax error": {
    script:
      "FOR.Files|cron/*.sh|$$SCRIPT ⏎ PRC.Check|$$OUT|sh|-n|$$SCRIPT ⏎ VIC.$$CHECKED ⏎ NEX. ⏎ PRT.$$CHECKED scripts checked",
    needs: "a POSIX shell",
    files: {
      "cron/prune.sh": '#!/bin/sh\nfor f in old/*.log; do\n  echo "would remove $f"\ndone\n',
      "cron/report.sh": "#!/bin/sh\nif [ -f sales.csv ]; then\n  wc -l sales.csv\nfi\n",
    },
    fault: ["cron/report.sh", "\nfi\n", "\n"],
    mishaps: [
      { slip: ["PRC.Check|", "PRC.Run|"] },
      {
        drift: {
          "cron/report.sh": null,
          "cron/report": "#!/bin/sh\nif [ -f sales.csv ]; then\n  wc -l sales.csv\n",
        },
        isSilent: true,
      },
    ],
  },
  "the ledger dump restores and every voucher balances": {
    script:
      "FIL.Read|ledger.sql|$$DUMP ⏎ VAF.$$DB=?temp/ledger.db ⏎ PRC.Input|$$DUMP ⏎ PRC.Check|$$OUT|sqlite3|-bail|$$DB ⏎ STR.Block|$$SQL ⏎ select count(*) from (select voucher from entries group by voucher ⏎ having sum(case side when 'D' then cents else -cents end) <> 0) ⏎ STR.End ⏎ SQL.Get|$$DB|$$SQL|$$OPEN ⏎ TST.Equal|$$OPEN|0|$$OPEN vouchers do not balance",
    needs: "sqlite3",
    files: {
      "ledger.sql":
        "CREATE TABLE entries (voucher text, account text, side text, cents integer);\nINSERT INTO entries VALUES ('V1','bank','D',12000),('V1','sales','C',12000);\nINSERT INTO entries VALUES ('V2','rent','D',80000),('V2','bank','C',80000);\n",
    },
    fault: ["ledger.sql", "'C',80000", "'C',8000"],
    mishaps: [
      { slip: ["PRC.Input|$$DUMP ⏎ ", ""] },
      {
        drift: {
          "ledger.sql":
            "CREATE TABLE entries (voucher text, account text, side text, cents integer);\nINSERT INTO entries VALUES ('V1','bank','debit',12000),('V1','sales','credit',12000);\nINSERT INTO entries VALUES ('V2','rent','debit',80000),('V2','bank','credit',8000);\n",
        },
      },
    ],
  },
};
