// Thirty jobs of shops, utilities, hotels and laboratories, in the form of jobs.ts. A model wrote them from the docs
// alone, and they have since prompted warnings.

export const JOBS = {
  "till takings add up to the bank deposit": {
    script:
      "FOR.Rows|tills.csv ⏎ ROW.Number|cash|$$CASH ⏎ VIC.$$SUM|$$CASH ⏎ NEX. ⏎ FIL.Read|deposit.json|$$DOC ⏎ JSN.Get|$$DOC|amount|$$BANKED ⏎ CAL.$$GAP=ABS($$SUM-$$BANKED) ⏎ TST.True|$$GAP<=1|cash and deposit differ by $$GAP",
    files: {
      "tills.csv": "till,cash,card\n1,412.50,1830.20\n2,288.10,1422.75\n3,96.40,610.00\n",
      "deposit.json": '{"store":"S014","bag":"B77120","amount":797.00}\n',
    },
    fault: ["tills.csv", "288.10", "188.10"],
    mishaps: [
      { slip: ["ABS($$SUM-$$BANKED)", "$$SUM-$$BANKED"] },
      { drift: { "tills.csv": "till;cash;card\n1;412,50;1830,20\n2;188,10;1422,75\n3;96,40;610,00\n" } },
    ],
  },
  "no article is sold below cost": {
    script:
      "FOR.Rows|prices.csv ⏎ ROW.Get|sku|$$SKU ⏎ ROW.Number|cost|$$COST ⏎ ROW.Number|price|$$PRICE ⏎ TST.True|$$PRICE>=$$COST|$$SKU is sold below cost ⏎ NEX.",
    files: {
      "prices.csv":
        "sku,name,cost,price\nA100,Oat milk,0.89,1.49\nA101,Ground coffee,3.10,5.99\nA102,Olive oil,6.20,8.49\n",
    },
    fault: ["prices.csv", "5.99", "0.59"],
    mishaps: [
      { slip: ["ROW.Number|cost|$$COST", "ROW.Number|price|$$COST"] },
      { slip: ["$$PRICE>=$$COST|", "$$PRICE=>$$COST|"] },
    ],
  },
  "every open store sent its sales file": {
    script:
      "FOR.Rows|stores.csv ⏎ ROW.Get|store|$$STORE ⏎ ROW.Get|status|$$STATUS ⏎ IVV.$$STATUS=open ⏎ NEF.inbox/$$STORE.csv ⏎ TST.Fail|no sales file from $$STORE ⏎ EIF. ⏎ EIF. ⏎ NEX.",
    files: {
      "stores.csv": "store,town,status\nS01,Leeds,open\nS02,York,open\nS03,Hull,closed\n",
      "inbox/S01.csv": "sku,qty\nA100,14\n",
      "inbox/S02.csv": "sku,qty\nA101,6\n",
    },
    fault: ["inbox/S02.csv", undefined, null],
    mishaps: [
      { slip: ["$$STATUS=open", '$$STATUS="open"'] },
      {
        drift: {
          "stores.csv": "store,town,status\nS01,Leeds,Open\nS02,York,Open\nS03,Hull,Closed\n",
          "inbox/S02.csv": null,
        },
      },
    ],
  },
  "barcodes in the article master are unique": {
    script:
      "FOR.Rows|articles.csv ⏎ ROW.Get|ean|$$EAN ⏎ ROW.Get|sku|$$SKU ⏎ MAP.Has|seen|$$EAN|$$DUP ⏎ TST.Equal|$$DUP|0|barcode $$EAN is used twice ⏎ MAP.Set|seen|$$EAN|$$SKU ⏎ NEX.",
    files: {
      "articles.csv":
        "sku,ean,name\nA100,4006381333931,Oat milk\nA101,5012345678900,Coffee\nA102,8001234567897,Olive oil\n",
    },
    fault: ["articles.csv", "8001234567897", "4006381333931"],
    mishaps: [
      { slip: ["MAP.Set|seen|$$EAN|$$SKU", "MAP.Set|seen|$$SKU|$$EAN"] },
      { slip: [" ⏎ MAP.Set|seen|$$EAN|$$SKU ⏎ NEX.", " ⏎ NEX. ⏎ MAP.Set|seen|$$EAN|$$SKU"] },
    ],
  },
  "the price sync log has no errors": {
    script:
      "FIL.Read|sync.log|$$LOG ⏎ TST.Contains|$$LOG|sync finished ⏎ TST.NotMatches|$$LOG|ERROR$pipe$FATAL",
    files: {
      "sync.log":
        "2031-04-09 01:00:02 INFO sync started\n2031-04-09 01:00:40 INFO store S02 updated\n2031-04-09 01:01:15 INFO sync finished\n",
    },
    fault: ["sync.log", "INFO store S02 updated", "ERROR store S02 timed out"],
    mishaps: [
      { slip: ["ERROR$pipe$FATAL", "ERROR|FATAL"] },
      {
        drift: {
          "sync.log":
            'time=2031-04-09T01:00:02Z level=info msg="sync started"\ntime=2031-04-09T01:00:40Z level=error msg="store S02 timed out"\ntime=2031-04-09T01:01:15Z level=info msg="sync finished"\n',
        },
      },
    ],
  },
  "the web shop tests have no failures": {
    script:
      "FIL.Read|junit.xml|$$XML ⏎ XML.Get|$$XML|count(//testcase)|$$ALL ⏎ TST.True|$$ALL>=3|too few tests ran ⏎ XML.Get|$$XML|count(//testcase/failure)|$$BAD ⏎ TST.Equal|$$BAD|0|web shop tests failed",
    files: {
      "junit.xml":
        '<testsuites><testsuite name="basket">\n<testcase name="add"/>\n<testcase name="voucher"/>\n<testcase name="pay"/>\n</testsuite></testsuites>\n',
    },
    fault: [
      "junit.xml",
      '<testcase name="pay"/>',
      '<testcase name="pay"><failure message="expected 200, got 500"/></testcase>',
    ],
    mishaps: [
      { slip: ["//testcase/failure", "//testcase/failures"] },
      { slip: ["count(//testcase/failure)", "count(/testsuite/testcase/failure)"] },
    ],
  },
  "no negative stock in the warehouse database": {
    script:
      "FIL.Read|stock.sql|$$DUMP ⏎ SQL.Run|?temp/stock.db|$$DUMP ⏎ SQL.Get|?temp/stock.db|select count(*) from stock where site = ? and qty < 0|$$BAD|DC1 ⏎ TST.Equal|$$BAD|0|negative stock in the warehouse",
    files: {
      "stock.sql":
        "create table stock(site text, sku text, qty integer);\ninsert into stock values ('DC1','A100',240),('DC1','A101',35),('S01','A100',-1);\n",
    },
    fault: ["stock.sql", "'A101',35", "'A101',-12"],
    mishaps: [{ slip: ["$$BAD|DC1", "$$BAD|dc1"] }, { slip: ["select count(*) from", "select sku from"] }],
  },
  "shelf labels show the prices of the tills": {
    script:
      "'@about The label printer and the tills must agree. ⏎ TST.Attach|labels.csv ⏎ TST.Table|labels.csv|pos.csv|Key=sku;Ignore=updated;Tolerance=0",
    files: {
      "labels.csv": "sku,price,updated\nA100,1.49,2031-04-08\nA101,5.9,2031-04-08\n",
      "pos.csv": "sku,price,updated\nA101,5.90,2031-04-09\nA100,1.49,2031-04-09\n",
    },
    fault: ["labels.csv", "1.49", "1.39"],
    mishaps: [
      { slip: ["labels.csv|pos.csv", "labels.csv|labels.csv"] },
      {
        drift: {
          "labels.csv":
            "Label export store S01\nSKU;Price;Updated\nA100;1,39 €;08.04.2031\nA101;5,90 €;08.04.2031\n",
        },
      },
    ],
  },
  "meter readings never run backwards": {
    script:
      "FOR.Rows|readings.csv ⏎ ROW.Get|meter|$$METER ⏎ ROW.Number|kwh|$$KWH ⏎ MAP.Get|last|$$METER|$$BEFORE|0 ⏎ TST.True|$$KWH>=$$BEFORE|meter $$METER ran backwards ⏎ MAP.Set|last|$$METER|$$KWH ⏎ NEX.",
    files: {
      "readings.csv":
        "meter,date,kwh\nM1,2031-04-07,10432\nM2,2031-04-07,877\nM1,2031-04-08,10441\nM2,2031-04-08,890\n",
    },
    fault: ["readings.csv", "10441", "10141"],
    mishaps: [
      { slip: ["MAP.Set|last|", "MAP.Set|latest|"] },
      {
        drift: {
          "readings.csv":
            "meter,date,kwh\nM1,2031-04-08,10141\nM2,2031-04-08,890\nM1,2031-04-07,10432\nM2,2031-04-07,877\n",
        },
      },
    ],
  },
  "tariffs stay under the price cap": {
    script:
      "FIL.Read|tariffs.json|$$DOC ⏎ JSN.All|$$DOC|tariffs[?@.unitRate>28.62].code|1 ⏎ ARR.Count|1|$$OVER ⏎ TST.Equal|$$OVER|0|tariffs above the cap",
    files: {
      "tariffs.json":
        '{"tariffs":[{"code":"STD","unitRate":27.35,"standing":53.1},{"code":"FIX12","unitRate":24.9,"standing":49.0}]}\n',
    },
    fault: ["tariffs.json", "27.35", "29.35"],
    mishaps: [
      { slip: ["@.unitRate", "@.unit_rate"] },
      {
        drift: {
          "tariffs.json":
            '{"tariffs":[{"code":"STD","unitRate":{"value":29.35,"unit":"p/kWh"},"standing":53.1},{"code":"FIX12","unitRate":{"value":24.9,"unit":"p/kWh"},"standing":49.0}]}\n',
        },
      },
    ],
  },
  "the billing run rejected no account": {
    script:
      "FIL.Read|billing.log|$$LOG ⏎ RGX.Match|$$LOG|rejected: (\\d+)|1 ⏎ ARR.Get|1|1|$$REJECTED ⏎ TST.Equal|$$REJECTED|0|accounts were rejected",
    files: { "billing.log": "Billing run 2031-04\naccounts: 18204\nbilled: 18204\nrejected: 0\n" },
    fault: ["billing.log", "billed: 18204\nrejected: 0", "billed: 18167\nrejected: 37"],
    mishaps: [
      { slip: ["ARR.Get|1|1|", "ARR.Get|1|0|"] },
      {
        drift: {
          "billing.log":
            "Billing run 2031-04\n[electricity]\naccounts: 11000\nbilled: 11000\nrejected: 0\n[gas]\naccounts: 7204\nbilled: 7167\nrejected: 37\n",
        },
      },
    ],
  },
  "the direct debit file matches its control sum": {
    script:
      "FIL.Read|debits.xml|$$XML ⏎ XML.Get|$$XML|//GrpHdr/CtrlSum|$$CONTROL ⏎ XML.Get|$$XML|sum(//InstdAmt)|$$SUM ⏎ TST.Near|$$SUM|$$CONTROL|0.001|the control sum is off",
    files: {
      "debits.xml":
        '<Document xmlns="urn:iso:std:iso:20022:tech:xsd:pain.008.001.02"><GrpHdr><NbOfTxs>2</NbOfTxs><CtrlSum>205.50</CtrlSum></GrpHdr><PmtInf><DrctDbtTxInf><InstdAmt Ccy="EUR">85.00</InstdAmt></DrctDbtTxInf><DrctDbtTxInf><InstdAmt Ccy="EUR">120.50</InstdAmt></DrctDbtTxInf></PmtInf></Document>\n',
    },
    fault: ["debits.xml", "85.00", "58.00"],
    mishaps: [
      { slip: ["|$$CONTROL|0.001|", "|0.001|$$CONTROL|"] },
      { slip: ["sum(//InstdAmt)", "//InstdAmt"] },
    ],
  },
  "the meter gateway is set for production": {
    script:
      "INI.Get|gateway.ini|server|mode|$$MODE ⏎ TST.Equal|$$MODE|production ⏎ INI.Get|gateway.ini|tls|verify|$$VERIFY|true ⏎ TST.NotEqual|$$VERIFY|false|certificate checks are off",
    files: { "gateway.ini": "[server]\nmode = production\nport = 4059\n\n[tls]\nverify = true\n" },
    fault: ["gateway.ini", "verify = true", "verify = false"],
    mishaps: [
      { slip: ["|tls|verify|", "|ssl|verify|"] },
      { drift: { "gateway.ini": "[server]\nmode = production\nport = 4059\n\n[tls]\nverify = False\n" } },
    ],
  },
  "the load curve has no gap": {
    script:
      "$$LAST=0 ⏎ FOR.Rows|load.csv ⏎ ROW.Get|time|$$TEXT ⏎ DAT.Parse|$$TEXT|$$TIME ⏎ IVV.$$LAST>0 ⏎ CAL.$$STEP=$$TIME-$$LAST ⏎ TST.True|$$STEP<=900|a gap before $$TEXT ⏎ EIF. ⏎ $$LAST=$$TIME ⏎ NEX.",
    files: {
      "load.csv":
        "time,mw\n2031-04-08T00:00:00Z,412.3\n2031-04-08T00:15:00Z,409.8\n2031-04-08T00:30:00Z,401.1\n2031-04-08T00:45:00Z,398.6\n",
    },
    fault: ["load.csv", "2031-04-08T00:30:00Z,401.1\n", ""],
    mishaps: [
      { slip: ["$$TIME-$$LAST", "$$LAST-$$TIME"] },
      { slip: ["EIF. ⏎ $$LAST=$$TIME", "$$LAST=$$TIME ⏎ EIF."] },
    ],
  },
  "the settlement import script succeeds": {
    script:
      "PRC.Run|$$OUT|sh|import.sh|settlement.csv ⏎ POP.$$CODE ⏎ TST.Equal|$$CODE|0|the import failed ⏎ TST.Contains|$$OUT|import done",
    needs: "a POSIX shell",
    files: {
      "import.sh":
        'awk -F, \'NR>1 && $2=="" {print "no volume in line " NR; bad=1} END {print "import done"; exit bad}\' "$1"\n',
      "settlement.csv": "period,mwh\n1,20.4\n2,19.7\n3,19.1\n",
    },
    fault: ["settlement.csv", "2,19.7", "2,"],
    mishaps: [
      { slip: ["import.sh|settlement.csv", "import.sh"], isSilent: true },
      { slip: ["sh|import.sh|settlement.csv", "sh import.sh settlement.csv"] },
    ],
  },
  "no outage is left open without a crew": {
    script:
      "FOR.Lines|outages.jsonl|$$LINE ⏎ JSN.Get|$$LINE|state|$$STATE ⏎ IVV.$$STATE=open ⏎ JSN.Get|$$LINE|crew|$$CREW ⏎ TST.NotEqual|$$CREW||an open outage has no crew ⏎ EIF. ⏎ NEX.",
    files: {
      "outages.jsonl":
        '{"id":701,"state":"closed","crew":"N2"}\n{"id":702,"state":"open","crew":"E4"}\n{"id":703,"state":"planned","crew":""}\n',
    },
    fault: ["outages.jsonl", '"E4"', '""'],
    mishaps: [
      { slip: ["$$STATE=open", "$$STATE==open"] },
      {
        drift: {
          "outages.jsonl":
            '{"id":701,"state":"closed","crew":"N2"}\n{"id":702,"state":"open","crew":null}\n{"id":703,"state":"planned","crew":null}\n',
        },
      },
    ],
  },
  "departure comes after arrival": {
    script:
      "FOR.Rows|bookings.csv ⏎ ROW.Get|arrival|$$A ⏎ ROW.Get|departure|$$D ⏎ DAT.Parse|$$A|$$IN|dd/MM/yyyy ⏎ DAT.Parse|$$D|$$OUT|dd/MM/yyyy ⏎ TST.True|$$OUT>$$IN|a stay of no nights ⏎ NEX.",
    files: {
      "bookings.csv":
        "booking,guest,arrival,departure\nB1,Anna,02/05/2031,06/05/2031\nB2,Tom,09/05/2031,11/05/2031\n",
    },
    fault: ["bookings.csv", "11/05/2031", "09/05/2031"],
    mishaps: [
      { slip: ["$$OUT>$$IN", "$$OUT>=$$IN"], isSilent: true },
      {
        drift: {
          "bookings.csv":
            "booking,guest,arrival,departure\nB1,Anna,2031-05-02,2031-05-06\nB2,Tom,2031-05-09,2031-05-09\n",
        },
      },
    ],
  },
  "no room type is overbooked": {
    script:
      "FOR.Rows|tonight.csv ⏎ ROW.Get|type|$$TYPE ⏎ ROW.Number|rooms|$$ROOMS ⏎ MAP.Add|sold|$$TYPE|$$ROOMS ⏎ NEX. ⏎ FOR.Keys|sold|$$TYPE ⏎ MAP.Get|sold|$$TYPE|$$SOLD ⏎ INI.Get|hotel.ini|capacity|$$TYPE|$$LIMIT ⏎ TST.True|$$SOLD<=$$LIMIT|$$TYPE is overbooked ⏎ NEX.",
    files: {
      "tonight.csv": "booking,type,rooms\nB1,double,6\nB2,suite,1\nB3,double,3\n",
      "hotel.ini": "[capacity]\ndouble = 10\nsuite = 2\n",
    },
    fault: ["tonight.csv", "B3,double,3", "B3,double,5"],
    mishaps: [
      { slip: ["MAP.Add|", "MAP.Set|"], isSilent: true },
      { slip: ["ROW.Number|rooms|$$ROOMS", "ROW.Number|rooms|$$ROOM"] },
    ],
  },
  "no card numbers in the front desk logs": {
    script:
      "FOR.Files|logs/*.log|$$FILE ⏎ FIL.Read|$$FILE|$$TEXT ⏎ TST.NotMatches|$$TEXT|\\b\\d{16}\\b|Message=a card number in $$FILE ⏎ NEX.",
    files: {
      "logs/desk1.log": "22:10 check-in room 204 card ************4242\n",
      "logs/desk2.log": "22:41 check-in room 311 card ************1111\n",
    },
    fault: ["logs/desk2.log", "************1111", "4111111111111111"],
    mishaps: [
      { slip: ["TST.NotMatches|$$TEXT", "TST.NotMatches|$$FILE"] },
      {
        drift: {
          "logs/desk2.log": null,
          "logs/desk2/2031-04-09.log": "22:41 check-in room 311 card 4111111111111111\n",
        },
        isSilent: true,
      },
    ],
  },
  "the night audit completed": {
    script:
      "FIL.Read|audit.txt|$$REPORT ⏎ TST.Contains|$$REPORT|Room charges posted ⏎ TST.Contains|$$REPORT|Ledger: balanced|the ledger is out of balance",
    files: {
      "audit.txt": "NIGHT AUDIT 08 Apr 2031\nRoom charges posted: 84\nNo-shows: 2\nLedger: balanced\n",
    },
    fault: ["audit.txt", "Ledger: balanced", "Ledger: unbalanced by 140.00"],
    mishaps: [
      { slip: ["|Ledger: balanced|", "|balanced|"] },
      { slip: ["TST.Contains|$$REPORT|Ledger", "TST.Contains|audit.txt|Ledger"] },
    ],
  },
  "every sales channel is switched on": {
    script:
      "FIL.Read|channels.yml|$$YAML ⏎ YML.Json|$$YAML|$$DOC ⏎ JSN.All|$$DOC|channels[*].enabled|1 ⏎ FOR.Items|1|$$ON ⏎ TST.Equal|$$ON|true|a channel is off ⏎ NEX.",
    files: {
      "channels.yml":
        "channels:\n  - name: website\n    enabled: true\n  - name: agency\n    enabled: true # travel agents\n",
    },
    fault: ["channels.yml", "true # travel", "false # travel"],
    mishaps: [
      { slip: ["channels[*]", "channels[0]"], isSilent: true },
      {
        drift: {
          "channels.yml": "channels:\n  website:\n    enabled: true\n  agency:\n    enabled: false\n",
        },
      },
    ],
  },
  "the folio backup equals the original": {
    script:
      "NDI.backup/folios ⏎ TST.Fail|there is no backup ⏎ EIF. ⏎ TST.Folder|backup/folios|folios|Ignore=*.tmp",
    files: {
      "folios/F1001.txt": "Room 204\nTotal 388.00\n",
      "folios/F1002.txt": "Room 311\nTotal 129.00\n",
      "folios/print.tmp": "x",
      "backup/folios/F1001.txt": "Room 204\nTotal 388.00\n",
      "backup/folios/F1002.txt": "Room 311\nTotal 129.00\n",
    },
    fault: ["backup/folios/F1002.txt", undefined, null],
    mishaps: [
      { slip: ["Ignore=*.tmp", "Ignore=*.txt"] },
      { slip: ["TST.Folder|backup/folios|", "TST.Folder|backup|"] },
    ],
  },
  "no door lock reports a low battery": {
    script:
      "PRC.Run|$$HITS|grep|-i|battery low|locks.log ⏎ POP.$$CODE ⏎ TST.True|$$CODE<2|grep could not read the log ⏎ TST.Equal|$$HITS||locks need new batteries",
    needs: "grep",
    files: {
      "locks.log": "03:00 lock 204 battery ok\n03:00 lock 205 battery ok\n03:01 lock 311 battery ok\n",
    },
    fault: ["locks.log", "205 battery ok", "205 battery low"],
    mishaps: [
      { slip: ["|battery low|", '|"battery low"|'] },
      {
        drift: {
          "locks.log": "03:00 lock=204 battery=ok\n03:00 lock=205 battery=low\n03:01 lock=311 battery=ok\n",
        },
      },
    ],
  },
  "raw data match their checksums": {
    script:
      "FOR.Rows|manifest.csv ⏎ ROW.Get|file|$$NAME ⏎ ROW.Get|sha256|$$WANT ⏎ FIL.Hash|raw/$$NAME|$$GOT ⏎ TST.Equal|$$GOT|$$WANT|$$NAME has changed ⏎ NEX.",
    files: {
      "raw/plate1.csv": "well,od600\nA1,0.412\nA2,0.398\n",
      "raw/plate2.csv": "well,od600\nA1,0.733\nA2,0.751\n",
      "manifest.csv":
        "file,sha256\nplate1.csv,e9abb33603b08249fb4c3a131d2c4c1ab5f6aa04b9a56b55cfd28a946eec6336\nplate2.csv,886720de89bfbb55850da8ec3cca4a6a08e13e2c1161f2cfb8f7ad44f2158a0f\n",
    },
    fault: ["raw/plate2.csv", "0.751", "0.571"],
    mishaps: [
      {
        slip: [
          "TST.Equal|$$GOT|$$WANT|$$NAME has changed ⏎ NEX.",
          "NEX. ⏎ TST.Equal|$$GOT|$$WANT|$$NAME has changed",
        ],
      },
      {
        drift: {
          "manifest.csv":
            "e9abb33603b08249fb4c3a131d2c4c1ab5f6aa04b9a56b55cfd28a946eec6336  plate1.csv\n886720de89bfbb55850da8ec3cca4a6a08e13e2c1161f2cfb8f7ad44f2158a0f  plate2.csv\n",
          "raw/plate2.csv": "well,od600\nA1,0.733\nA2,0.571\n",
        },
      },
    ],
  },
  "the freezer stayed cold": {
    script:
      "FOR.Rows|freezer.csv ⏎ ROW.Get|time|$$TIME ⏎ ROW.Number|3|$$TEMP ⏎ TST.True|$$TEMP<=-70|the freezer was at $$TEMP at $$TIME ⏎ NEX.",
    files: { "freezer.csv": "time,unit,temp_c\n00:00,F2,-79.6\n01:00,F2,-80.1\n02:00,F2,-78.9\n" },
    fault: ["freezer.csv", "-80.1", "-54.2"],
    mishaps: [
      { slip: ["<=-70", "<=70"], isSilent: true },
      {
        drift: {
          "freezer.csv":
            "time,unit,setpoint_c,temp_c\n00:00,F2,-80.0,-79.6\n01:00,F2,-80.0,-54.2\n02:00,F2,-80.0,-78.9\n",
        },
        isSilent: true,
      },
    ],
  },
  "calibrations are valid on the day of the run": {
    script:
      "INI.Get|run.ini|run|date|$$DAY ⏎ DAT.Parse|$$DAY|$$RUN ⏎ FOR.Rows|instruments.csv ⏎ ROW.Get|instrument|$$NAME ⏎ ROW.Get|calibrated|$$TEXT ⏎ DAT.Parse|$$TEXT|$$THEN ⏎ CAL.$$DAYS=($$RUN-$$THEN)/86400 ⏎ TST.True|$$DAYS<=365|$$NAME is overdue ⏎ NEX.",
    files: {
      "run.ini": "[run]\ndate = 2031-04-09\n",
      "instruments.csv": "instrument,calibrated\nbalance,2030-11-02\npipette P200,2031-01-15\n",
    },
    fault: ["instruments.csv", "2030-11-02", "2029-11-02"],
    mishaps: [
      { slip: ["($$RUN-$$THEN)/86400", "$$RUN-$$THEN/86400"] },
      { slip: ["/86400", "/864000"], isSilent: true },
    ],
  },
  "every sequenced sample has enough reads": {
    script:
      "FIL.Read|qc.json|$$DOC ⏎ JSN.All|$$DOC|samples[*]|1 ⏎ FOR.Items|1|$$SAMPLE ⏎ JSN.Get|$$SAMPLE|id|$$ID ⏎ JSN.Get|$$SAMPLE|reads|$$READS ⏎ TST.True|$$READS>=1000000|$$ID has only $$READS reads ⏎ NEX.",
    files: {
      "qc.json": '{"run":"R88","samples":[{"id":"S1","reads":2410332},{"id":"S2","reads":1877120}]}\n',
    },
    fault: ["qc.json", "1877120", "187712"],
    mishaps: [
      { slip: ["TST.True|$$READS>=1000000|", "TST.True|$$READS>=1,000,000|"] },
      {
        drift: {
          "qc.json": '{"run":"R88","samples":[{"id":"S1","reads":"2410332"},{"id":"S2","reads":"187712"}]}\n',
        },
      },
    ],
  },
  "no cluster job failed or timed out": {
    script:
      "FOR.Rows|sacct.txt|Delimiter=pipe ⏎ ROW.Get|JobID|$$JOB ⏎ ROW.Get|State|$$STATE ⏎ TST.NotMatches|$$STATE|^(FAILED$pipe$TIMEOUT$pipe$OUT_OF_MEMORY)$|Message=job $$JOB ended as $$STATE ⏎ NEX.",
    files: {
      "sacct.txt": "JobID|JobName|State\n5501|align|COMPLETED\n5502|call|COMPLETED\n5503|plot|RUNNING\n",
    },
    fault: ["sacct.txt", "call|COMPLETED", "call|TIMEOUT"],
    mishaps: [
      { slip: ["$pipe$TIMEOUT$pipe$", ", TIMEOUT, "] },
      { slip: ["ROW.Get|State|", "ROW.Get|JobName|"], isSilent: true },
    ],
  },
  "sample labels are not given out twice": {
    script:
      "STR.Block|$$CMD|raw ⏎ cut -d, -f1 samples.csv | sort | uniq -d ⏎ STR.End ⏎ PRC.Check|$$TWICE|sh|-c|$$CMD ⏎ TST.Equal|$$TWICE||labels used twice",
    needs: "a POSIX shell",
    files: { "samples.csv": "label,box,owner\nL-0041,B1,Anna\nL-0042,B1,Tom\nL-0043,B2,Maria\n" },
    fault: ["samples.csv", "L-0043", "L-0041"],
    mishaps: [
      { slip: ["-f1 samples.csv", "-f1 sample.csv"] },
      {
        drift: { "samples.csv": "label\tbox\towner\nL-0041\tB1\tAnna\nL-0042\tB1\tTom\nL-0041\tB2\tMaria\n" },
      },
    ],
  },
  "every database dump is complete": {
    script:
      "FIL.List|dumps/*.sql|1 ⏎ POP.$$COUNT ⏎ TST.True|$$COUNT>=2|dumps are missing ⏎ FOR.Items|1|$$FILE ⏎ FIL.Read|$$FILE|$$TEXT ⏎ TST.Contains|$$TEXT|-- Dump completed|$$FILE is cut off ⏎ NEX.",
    files: {
      "dumps/eln.sql":
        "-- MySQL dump\nINSERT INTO notes VALUES (1);\n-- Dump completed on 2031-04-09 2:00:11\n",
      "dumps/lims.sql":
        "-- MySQL dump\nINSERT INTO samples VALUES (1);\n-- Dump completed on 2031-04-09 2:03:40\n",
    },
    fault: ["dumps/lims.sql", "VALUES (1);\n-- Dump completed on 2031-04-09 2:03:40\n", "VAL"],
    mishaps: [
      { slip: ["FOR.Items|1|", "FOR.Items|2|"] },
      {
        drift: {
          "dumps/eln.sql":
            "--\n-- PostgreSQL database dump\n--\nINSERT INTO notes VALUES (1);\n--\n-- PostgreSQL database dump complete\n--\n",
          "dumps/lims.sql": "--\n-- PostgreSQL database dump\n--\nINSERT INTO samples VAL",
        },
      },
    ],
  },
};
