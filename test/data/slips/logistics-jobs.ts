// Thirty jobs of carriers, banks, publishers and software teams, in the form of jobs.ts. A model wrote them from the
// docs alone, and they have since prompted warnings.

export const JOBS = {
  "no truck is loaded above its payload": {
    script:
      "FOR.Rows|loads.csv ⏎ ROW.Get|truck|$$TRUCK ⏎ ROW.Number|weight_kg|$$KG ⏎ MAP.Add|load|$$TRUCK|$$KG ⏎ NEX. ⏎ FOR.Keys|load|$$TRUCK ⏎ MAP.Get|load|$$TRUCK|$$TOTAL ⏎ TST.True|$$TOTAL<=7500|$$TRUCK is overloaded ⏎ NEX.",
    files: {
      "loads.csv":
        "shipment,truck,weight_kg\nS-101,T12,3200\nS-102,T14,5100\nS-103,T12,3900\nS-104,T14,1800\n",
    },
    fault: ["loads.csv", "T12,3900", "T12,4900"],
    mishaps: [{ slip: ["MAP.Add|load", "MAP.Set|load"] }, { slip: ["$$TOTAL<=7500", "$$KG<=7500"] }],
  },
  "every parcel on the manifest was scanned": {
    script:
      "FOR.Rows|scans.csv ⏎ ROW.Get|barcode|$$CODE ⏎ MAP.Set|scanned|$$CODE|1 ⏎ NEX. ⏎ FOR.Rows|manifest.csv ⏎ ROW.Get|barcode|$$PARCEL ⏎ MAP.Has|scanned|$$PARCEL|$$SEEN ⏎ TST.Equal|$$SEEN|1|$$PARCEL was never scanned ⏎ NEX.",
    files: {
      "scans.csv": "barcode,dock,time\nJD0041,3,21:04\nJD0042,3,21:06\nJD0043,5,21:15\n",
      "manifest.csv": "barcode,city\nJD0041,Lyon\nJD0042,Ghent\nJD0043,Basel\n",
    },
    fault: ["scans.csv", "JD0042,3,21:06\n", ""],
    mishaps: [
      { slip: ["MAP.Has|scanned|$$PARCEL", "MAP.Has|scanned|$$CODE"] },
      { drift: { "scans.csv": "Barcode;Dock;Time;Scanner\r\nJD0041;3;21:04;H2\r\nJD0043;5;21:15;H7\r\n" } },
    ],
  },
  "the chilled trailer stayed between 2 and 8 degrees": {
    script:
      "FIL.Read|reefer.json|$$DOC ⏎ JSN.All|$$DOC|readings[?@.temp<2]|1 ⏎ POP.$$COLD ⏎ JSN.All|$$DOC|readings[?@.temp>8]|2 ⏎ POP.$$WARM ⏎ TST.Equal|$$COLD|0|the load froze ⏎ TST.Equal|$$WARM|0|the load got warm",
    files: {
      "reefer.json":
        '{"trailer":"R-7","readings":[{"at":"01:00","temp":4.1},{"at":"02:00","temp":5.3},{"at":"03:00","temp":4.8}]}\n',
    },
    fault: ["reefer.json", "5.3", "11.3"],
    mishaps: [
      { slip: ["TST.Equal|$$WARM|0", "TST.Equal|$$COLD|0"] },
      {
        drift: {
          "reefer.json":
            '{"trailer":"R-7","readings":[{"at":"01:00","temp":{"value":4.1,"unit":"C"}},{"at":"02:00","temp":{"value":11.3,"unit":"C"}},{"at":"03:00","temp":{"value":4.8,"unit":"C"}}]}\n',
        },
      },
    ],
  },
  "express deliveries arrive within 48 hours": {
    script:
      "FOR.Rows|deliveries.csv ⏎ ROW.Get|service|$$SERVICE ⏎ IVV.$$SERVICE=EXPRESS ⏎ ROW.Get|picked_up|$$FROM ⏎ ROW.Get|delivered|$$TO ⏎ DAT.Parse|$$FROM|$$START ⏎ DAT.Parse|$$TO|$$END ⏎ CAL.$$HOURS=($$END-$$START)/3600 ⏎ TST.True|$$HOURS<=48|an express delivery took $$HOURS hours ⏎ EIF. ⏎ NEX.",
    files: {
      "deliveries.csv":
        "id,service,picked_up,delivered\n1,EXPRESS,2024-05-06 09:00,2024-05-07 11:30\n2,ECONOMY,2024-05-06 10:00,2024-05-10 15:00\n3,EXPRESS,2024-05-07 08:15,2024-05-08 16:45\n",
    },
    fault: ["deliveries.csv", "2024-05-08 16:45", "2024-05-10 16:45"],
    mishaps: [
      { slip: ["$$END-$$START", "$$START-$$END"] },
      {
        drift: {
          "deliveries.csv":
            "id,service,picked_up,delivered\n1,Express,2024-05-06 09:00,2024-05-07 11:30\n2,Economy,2024-05-06 10:00,2024-05-10 15:00\n3,Express,2024-05-07 08:15,2024-05-10 16:45\n",
        },
      },
    ],
  },
  "every customs item has an eight digit tariff code": {
    script:
      "FIL.Read|declaration.xml|$$XML ⏎ XML.Elements|$$XML|//Item|1 ⏎ FOR.Items|1|$$ITEM ⏎ XML.Get|$$ITEM|/Item/Tariff|$$CODE ⏎ TST.Matches|$$CODE|^\\d{8}$|bad tariff code $$CODE ⏎ NEX.",
    files: {
      "declaration.xml":
        '<?xml version="1.0"?>\n<Declaration>\n<Item no="1"><Goods>Pumps</Goods><Tariff>84137021</Tariff></Item>\n<Item no="2"><Goods>Hoses</Goods><Tariff>40093100</Tariff></Item>\n</Declaration>\n',
    },
    fault: ["declaration.xml", "40093100", "400931000"],
    mishaps: [{ slip: ["^\\d{8}$", "\\d{8}"] }, { slip: ["|//Item|", "|/Item|"] }],
  },
  "the carrier upload log shows no errors": {
    script:
      "FIL.Read|edi.log|$$LOG ⏎ TST.Contains|$$LOG|session closed ⏎ TST.NotMatches|$$LOG|ERROR$pipe$REJECTED",
    files: {
      "edi.log":
        "02:00:01 INFO session opened\n02:00:03 INFO IFTMIN 5512 ACCEPTED\n02:00:04 INFO IFTMIN 5513 ACCEPTED\n02:00:05 INFO session closed\n",
    },
    fault: ["edi.log", "INFO IFTMIN 5513 ACCEPTED", "WARN IFTMIN 5513 REJECTED"],
    mishaps: [
      { slip: ["ERROR$pipe$REJECTED", "ERROR|REJECTED"] },
      { slip: ["TST.NotMatches", "TST.NotContains"] },
    ],
  },
  "the stock count agrees with the warehouse system": {
    script:
      "' The count sheet is filled in by the night shift. ⏎ TST.Table|count.csv|wms.csv|Key=sku;Ignore=counted_by;Tolerance=0 ⏎ PRT.stock agrees",
    files: {
      "count.csv": "sku,quantity,counted_by\nA-100,40,Ana\nB-220,12,Tom\nC-310,7,Ana\n",
      "wms.csv": "sku,quantity\nB-220,12\nA-100,40\nC-310,7\n",
    },
    fault: ["count.csv", "B-220,12", "B-220,9"],
    mishaps: [
      { slip: ["count.csv|wms.csv", "count.csv|count.csv"] },
      {
        drift: {
          "count.csv":
            "Stock count, hall 2\n\nsku,quantity,counted_by\nA-100,40.0,Ana\nB-220,9.0,Tom\nC-310,7.0,Ana\n",
        },
      },
    ],
  },
  "no shipping label was left in the outbox": {
    script: "FIL.List|outbox/*.zpl|1 ⏎ POP.$$LEFT ⏎ TST.Equal|$$LEFT|0|$$LEFT labels were not printed",
    files: {
      "outbox/README.txt": "The print service takes labels from here.\n",
      "printed/L-881.zpl": "^XA^FDJD0041^FS^XZ\n",
    },
    fault: ["outbox/L-882.zpl", undefined, "^XA^FDJD0042^FS^XZ\n"],
    mishaps: [
      { slip: ["outbox/*.zpl", "outbox/.zpl"] },
      { drift: { "outbox/2024-05-07/L-882.zpl": "^XA^FDJD0042^FS^XZ\n" }, isSilent: true },
    ],
  },
  "the journal's debits equal its credits": {
    script:
      "$$DEBITS=0 ⏎ $$CREDITS=0 ⏎ FOR.Rows|journal.csv ⏎ ROW.Number|debit|$$D|0 ⏎ ROW.Number|credit|$$C|0 ⏎ VIC.$$DEBITS|$$D ⏎ VIC.$$CREDITS|$$C ⏎ NEX. ⏎ TST.Near|$$DEBITS|$$CREDITS|0.005|the journal is out of balance",
    files: {
      "journal.csv":
        "entry,account,debit,credit\n1,1200,450.00,\n1,4000,,450.00\n2,6100,89.90,\n2,1000,,89.90\n",
    },
    fault: ["journal.csv", "1000,,89.90", "1000,,98.90"],
    mishaps: [
      { slip: ["VIC.$$DEBITS|$$D ⏎ VIC.$$CREDITS|$$C", "VIC.$$DEBITS ⏎ VIC.$$CREDITS"] },
      {
        drift: {
          "journal.csv":
            "entry,account,debit_eur,credit_eur\n1,1200,450.00,\n1,4000,,450.00\n2,6100,89.90,\n2,1000,,98.90\n",
        },
      },
    ],
  },
  "the payment file's control sum matches its transfers": {
    script:
      "FIL.Read|pain001.xml|$$XML ⏎ XML.Get|$$XML|//GrpHdr/CtrlSum|$$STATED ⏎ XML.Get|$$XML|sum(//InstdAmt)|$$SUM ⏎ TST.Near|$$SUM|$$STATED|0.001|the control sum is wrong",
    files: {
      "pain001.xml":
        '<Document xmlns="urn:iso:std:iso:20022:tech:xsd:pain.001.001.03"><CstmrCdtTrfInitn>\n<GrpHdr><NbOfTxs>2</NbOfTxs><CtrlSum>1530.50</CtrlSum></GrpHdr>\n<PmtInf><CdtTrfTxInf><Amt><InstdAmt Ccy="EUR">1200.00</InstdAmt></Amt></CdtTrfTxInf>\n<CdtTrfTxInf><Amt><InstdAmt Ccy="EUR">330.50</InstdAmt></Amt></CdtTrfTxInf></PmtInf>\n</CstmrCdtTrfInitn></Document>\n',
    },
    fault: ["pain001.xml", ">330.50<", ">303.50<"],
    mishaps: [{ slip: ["sum(//InstdAmt)", "sum(//InstAmt)"] }, { slip: ["|$$STATED|0.001|", "|$$STATED|"] }],
  },
  "no payment reference is booked twice": {
    needs: "a POSIX shell",
    script:
      "PRC.Check|$$DUPS|sh|-c|cut -d, -f2 payments.csv $pipe$ sort $pipe$ uniq -d ⏎ STR.Trim|$$DUPS|$$DUPS ⏎ TST.Equal|$$DUPS||booked twice: $$DUPS",
    files: {
      "payments.csv":
        "line,reference,amount\n1,RF-7001,120.00\n2,RF-7002,75.10\n3,RF-7003,940.00\n4,RF-7004,120.00\n",
    },
    fault: ["payments.csv", "RF-7004", "RF-7001"],
    mishaps: [
      { slip: ["$pipe$ sort $pipe$", "$pipe$"] },
      {
        drift: {
          "payments.csv":
            "line;reference;amount\n1;RF-7001;120.00\n2;RF-7002;75.10\n3;RF-7003;940.00\n4;RF-7001;120.00\n",
        },
      },
    ],
  },
  "large transfers have a second approver": {
    script:
      "FOR.Rows|transfers.csv ⏎ ROW.Number|amount|$$AMOUNT ⏎ ROW.Get|entered_by|$$MAKER ⏎ ROW.Get|approved_by|$$CHECKER ⏎ IVV.$$AMOUNT>=10000 ⏎ TST.NotEqual|$$CHECKER||no approver ⏎ TST.NotEqual|$$CHECKER|$$MAKER|approved by the one who entered it ⏎ EIF. ⏎ NEX.",
    files: {
      "transfers.csv":
        "id,amount,entered_by,approved_by\nT1,950.00,ana,\nT2,25000.00,tom,eva\nT3,12000.00,eva,ana\n",
    },
    fault: ["transfers.csv", "tom,eva", "tom,tom"],
    mishaps: [
      { slip: ["|$$CHECKER|$$MAKER|", "|$$CHECKER|$MAKER|"] },
      { slip: ["$$AMOUNT>=10000", "$$AMOUNT=>10000"] },
    ],
  },
  "exchange rates are for the business date": {
    script:
      "INI.Get|eod.ini|run|business_date|$$DAY ⏎ FIL.Read|rates.json|$$RATES ⏎ JSN.Get|$$RATES|date|$$ASOF ⏎ TST.True|$$ASOF>=$$DAY|the rates are stale ⏎ JSN.Get|$$RATES|rates.USD|$$USD ⏎ TST.True|$$USD>0",
    files: {
      "eod.ini": "[run]\nbusiness_date = 2024-05-28\nbranch = 014\n",
      "rates.json": '{"base":"EUR","date":"2024-05-28","rates":{"USD":1.0882,"GBP":0.8508}}\n',
    },
    fault: ["rates.json", "2024-05-28", "2024-05-27"],
    mishaps: [
      { slip: ["$$ASOF>=$$DAY", "$$ASOF<=$$DAY"], isSilent: true },
      { drift: { "rates.json": '{"base":"EUR","date":"27.05.2024","rates":{"USD":1.0882,"GBP":0.8508}}\n' } },
    ],
  },
  "no account is past its overdraft limit": {
    script:
      "FIL.Read|accounts.sql|$$DUMP ⏎ SQL.Run|?temp/bank.db|$$DUMP ⏎ SQL.Get|?temp/bank.db|select count(*) from accounts where balance < -overdraft and status = ?|$$OVER|open ⏎ TST.Equal|$$OVER|0|$$OVER accounts are past their limit",
    files: {
      "accounts.sql":
        "create table accounts (no text, balance real, overdraft real, status text);\ninsert into accounts values ('1001', 250.0, 0, 'open'), ('1002', -420.0, 500, 'open'), ('1003', -90.0, 0, 'written_off');\n",
    },
    fault: ["accounts.sql", "-420.0", "-720.0"],
    mishaps: [
      { slip: ["|$$OVER|open", "|$$OVER|'open'"] },
      { slip: ["balance < -overdraft", "balance < overdraft"] },
    ],
  },
  "the clearing file's trailer counts its records": {
    script:
      "$$COUNT=0 ⏎ FOR.Lines|clearing.txt|$$LINE ⏎ STR.Mid|$$LINE|1|1|$$TYPE ⏎ IVV.$$TYPE=D ⏎ VIC.$$COUNT ⏎ ELS.If|$$TYPE=T ⏎ STR.Mid|$$LINE|2|6|$$STATED ⏎ EIF. ⏎ NEX. ⏎ TST.True|$$COUNT=$$STATED|the trailer says $$STATED, the file has $$COUNT",
    files: {
      "clearing.txt":
        "H20240528BANK014\nD1001      0000012000\nD1002      0000007510\nD1003      0000094000\nT000003\n",
    },
    fault: ["clearing.txt", "D1002      0000007510\n", ""],
    mishaps: [
      { slip: ["|$$LINE|1|1|", "|$$LINE|0|1|"] },
      {
        slip: [
          "TST.True|$$COUNT=$$STATED|the trailer says $$STATED, the file has $$COUNT",
          "IVV.$$COUNT<>$$STATED ⏎ PRT.the trailer says $$STATED, the file has $$COUNT ⏎ EIF.",
        ],
      },
    ],
  },
  "the archived statement has its recorded checksum": {
    script:
      "FIL.Hash|archive/statement.csv|$$HASH ⏎ FIL.Read|archive/SHA256SUMS|$$SUMS ⏎ TST.Contains|$$SUMS|$$HASH|the archived statement has changed",
    files: {
      "archive/statement.csv": "account,closing\n1001,250.00\n1002,-420.00\n",
      "live/statement.csv": "account,closing\n1001,250.00\n1002,-420.00\n",
      "archive/SHA256SUMS":
        "b5a18094ffad4e5973c3d4b203d7fb98c6dcd62e33c23387774988c8c71ad950  statement.csv\n",
    },
    fault: ["archive/statement.csv", "-420.00", "-42.00"],
    mishaps: [
      { slip: ["FIL.Hash|archive/", "FIL.Hash|live/"], isSilent: true },
      {
        drift: {
          "archive/SHA256SUMS":
            "SHA256 (statement.csv) = b5a18094ffad4e5973c3d4b203d7fb98c6dcd62e33c23387774988c8c71ad950\n",
          "archive/statement.csv": "account,closing\n1001,250.00\n1002,-42.00\n",
        },
      },
    ],
  },
  "no card number appears in the gateway logs": {
    script:
      "FOR.Files|logs/*.log|$$FILE ⏎ FIL.Read|$$FILE|$$TEXT ⏎ TST.NotMatches|$$TEXT|\\b\\d{16}\\b|Message=a card number is in $$FILE ⏎ NEX.",
    files: {
      "logs/auth.log": "10:01 auth ok card=************1111\n10:02 auth ok card=************4444\n",
      "logs/settle.log": "23:00 batch 88 settled, 2 items\n",
    },
    fault: ["logs/auth.log", "************1111", "4111111111111111"],
    mishaps: [
      { slip: ["TST.NotMatches|$$TEXT", "TST.NotMatches|$$FILE"] },
      {
        drift: {
          "logs/auth.log": "10:01 auth ok card=4111 1111 1111 1111\n10:02 auth ok card=**** **** **** 4444\n",
        },
        isSilent: true,
      },
    ],
  },
  "the end of day batch finishes inside its window": {
    script:
      "FIL.Read|eod.log|$$LOG ⏎ RGX.Match|$$LOG|finished in (\\d+)|1 ⏎ TST.Equal|$tos$|1|the batch did not finish ⏎ ARR.Get|1|1|$$SECONDS ⏎ TST.True|$$SECONDS<3600|the batch took $$SECONDS s",
    files: { "eod.log": "EOD started\ninterest accrued on 18204 accounts\nEOD finished in 2710 s\n" },
    fault: ["eod.log", "2710", "5400"],
    mishaps: [
      { slip: ["ARR.Get|1|1|", "ARR.Get|1|2|"] },
      {
        drift: { "eod.log": "EOD started\ninterest accrued on 18204 accounts\nEOD finished in 1h 30m 0s\n" },
        isSilent: true,
      },
    ],
  },
  "every title on sale has a price": {
    script:
      "FIL.Read|onix.xml|$$FEED ⏎ XML.Get|$$FEED|count(//Product[PublishingStatus='04'][not(Price/PriceAmount>0)])|$$BAD ⏎ TST.Equal|$$BAD|0|$$BAD active titles have no price",
    files: {
      "onix.xml":
        "<ONIXMessage>\n<Product><ISBN>9780000000019</ISBN><PublishingStatus>04</PublishingStatus><Price><PriceAmount>18.99</PriceAmount></Price></Product>\n<Product><ISBN>9780000000026</ISBN><PublishingStatus>02</PublishingStatus></Product>\n</ONIXMessage>\n",
    },
    fault: ["onix.xml", "18.99", "0.00"],
    mishaps: [
      { slip: ["PublishingStatus='04'", "PublishingStatus='4'"] },
      {
        drift: {
          "onix.xml":
            '<ONIXMessage release="3.0">\n<Product><ISBN>9780000000019</ISBN><PublishingDetail><PublishingStatus>04</PublishingStatus></PublishingDetail><Price><PriceAmount>0.00</PriceAmount></Price></Product>\n<Product><ISBN>9780000000026</ISBN><PublishingDetail><PublishingStatus>02</PublishingStatus></PublishingDetail></Product>\n</ONIXMessage>\n',
        },
      },
    ],
  },
  "every catalogue title has a cover file": {
    script:
      "FOR.Rows|catalogue.csv ⏎ ROW.Get|isbn|$$ISBN ⏎ NEF.covers/$$ISBN.svg ⏎ TST.Fail|no cover for $$ISBN ⏎ EIF. ⏎ NEX.",
    files: {
      "catalogue.csv": "isbn,title\n9780000000019,River Maps\n9780000000026,A Winter Kitchen\n",
      "covers/9780000000019.svg": "<svg><text>River Maps</text></svg>\n",
      "covers/9780000000026.svg": "<svg><text>A Winter Kitchen</text></svg>\n",
    },
    fault: ["covers/9780000000026.svg", undefined, null],
    mishaps: [
      { slip: ["TST.Fail|no cover", "MBX.no cover"] },
      { slip: ["covers/$$ISBN.svg", "cover/$$ISBN.svg"] },
    ],
  },
  "no editor's note is left in the chapters": {
    needs: "grep",
    script:
      "PRC.Run|$$HITS|grep|-rnE|TODO$pipe$TKTK|chapters ⏎ POP.$$CODE ⏎ TST.Equal|$$CODE|1|notes are left: $$HITS",
    files: {
      "chapters/01.md": "# The River\n\nThe ferry left at dawn.\n",
      "chapters/02.md": "# The Town\n\nIt had 4,000 inhabitants.\n",
    },
    fault: ["chapters/02.md", "4,000", "TKTK"],
    mishaps: [{ slip: ["|-rnE|", "|-rn|"] }, { slip: ["|TODO$pipe$TKTK|", '|"TODO$pipe$TKTK"|'] }],
  },
  "royalties are net sales times the rate": {
    script:
      "FOR.Rows|royalties.csv ⏎ ROW.Number|net_sales|$$NET ⏎ ROW.Number|rate|$$RATE ⏎ ROW.Number|royalty|$$PAID ⏎ CAL.$$DUE=ROUND($$NET*$$RATE/100,2) ⏎ CAL.$$GAP=ABS($$PAID-$$DUE) ⏎ TST.True|$$GAP<=0.01|paid $$PAID, due $$DUE ⏎ NEX.",
    files: {
      "royalties.csv": "contract,net_sales,rate,royalty\nC-17,8400.00,10,840.00\nC-22,1250.40,7.5,93.78\n",
    },
    fault: ["royalties.csv", "10,840.00", "10,804.00"],
    mishaps: [
      { slip: ["ABS($$PAID-$$DUE)", "$$PAID-$$DUE"] },
      {
        drift: {
          "royalties.csv":
            "contract;net_sales;rate;royalty\nC-17;8.400,00 €;10;804,00 €\nC-22;1.250,40 €;7,5;93,78 €\n",
        },
      },
    ],
  },
  "the manuscript backup equals the working folder": {
    script:
      "NDI.backup ⏎ TST.Fail|the backup folder is missing ⏎ EIF. ⏎ TST.Folder|backup|manuscripts|Ignore=*.tmp",
    files: {
      "manuscripts/river/text.md": "The ferry left at dawn.\nSecond draft.\n",
      "manuscripts/river/lock.tmp": "eva\n",
      "manuscripts/index.txt": "river\n",
      "backup/river/text.md": "The ferry left at dawn.\nSecond draft.\n",
      "backup/index.txt": "river\n",
    },
    fault: ["backup/river/text.md", "Second draft.", "First draft."],
    mishaps: [
      {
        slip: [
          "TST.Fail|the backup folder is missing ⏎ EIF. ⏎ TST.Folder|backup|manuscripts|Ignore=*.tmp",
          "TST.Fail|the backup folder is missing ⏎ TST.Folder|backup|manuscripts|Ignore=*.tmp ⏎ EIF.",
        ],
      },
      { slip: ["Ignore=*.tmp", "Ignore=.tmp"] },
    ],
  },
  "no unsubscribed reader is on the mailing list": {
    script:
      "FIL.Read|unsubscribed.txt|$$GONE ⏎ FOR.Rows|mailing.csv ⏎ ROW.Get|email|$$MAIL ⏎ STR.Lower|$$MAIL|$$MAIL ⏎ TST.NotContains|$$GONE|$$MAIL|$$MAIL has unsubscribed ⏎ NEX.",
    files: {
      "unsubscribed.txt": "tom@example.org\neva@example.net\n",
      "mailing.csv": "name,email\nAna,ana@example.com\nBen,Ben@example.org\n",
    },
    fault: ["mailing.csv", "Ben,Ben@", "Tom,Tom@"],
    mishaps: [
      { slip: ["|$$GONE|$$MAIL|", "|$$MAIL|$$GONE|"] },
      {
        drift: { "mailing.csv": "name,email\nAna,Ana <ana@example.com>\nTom,Tom <Tom@example.org>\n" },
        isSilent: true,
      },
    ],
  },
  "the unit tests ran without a failure": {
    script:
      "FIL.Read|junit.xml|$$XML ⏎ XML.Get|$$XML|count(//testcase)|$$RAN ⏎ TST.True|$$RAN>0|no tests ran ⏎ XML.Get|$$XML|sum(//testsuite/@failures)|$$FAILED ⏎ TST.Equal|$$FAILED|0|$$FAILED tests failed",
    files: {
      "junit.xml":
        '<testsuites>\n<testsuite name="api" tests="1" failures="0"><testcase name="lists"/></testsuite>\n<testsuite name="db" tests="1" failures="0"><testcase name="migrates"/></testsuite>\n</testsuites>\n',
    },
    fault: [
      "junit.xml",
      'failures="0"><testcase name="migrates"/>',
      'failures="1"><testcase name="migrates"><failure message="column missing"/></testcase>',
    ],
    mishaps: [
      { slip: ["sum(//testsuite/@failures)", "//testsuite/@failures"] },
      { slip: ["/@failures)", "/failures)"] },
    ],
  },
  "production runs two replicas without debug": {
    script:
      "FIL.Read|values.yaml|$$YAML ⏎ YML.Json|$$YAML|$$CFG ⏎ JSN.Get|$$CFG|replicas|$$COUNT ⏎ TST.True|$$COUNT>=2|too few replicas ⏎ JSN.Get|$$CFG|app.debug|$$DEBUG|false ⏎ TST.NotEqual|$$DEBUG|true|debug is on",
    files: { "values.yaml": "replicas: 3\napp:\n  name: billing\n  debug: false\n" },
    fault: ["values.yaml", "debug: false", "debug: true"],
    mishaps: [
      { slip: ["|app.debug|", "|debug|"] },
      { drift: { "values.yaml": "replicas: 3\napp:\n  name: billing\n  debug: yes\n" } },
    ],
  },
  "line coverage is at least 80 percent": {
    script:
      "FIL.Read|coverage-summary.json|$$COV ⏎ JSN.Get|$$COV|total.lines.pct|$$PCT ⏎ INI.Get|quality.ini|coverage|minimum|$$MIN ⏎ TST.True|$$PCT>=$$MIN|coverage fell to $$PCT",
    files: {
      "coverage-summary.json": '{"total":{"lines":{"total":1200,"covered":1032,"pct":86}}}\n',
      "quality.ini": "[coverage]\nminimum = 80\n",
    },
    fault: ["coverage-summary.json", '1032,"pct":86', '852,"pct":71'],
    mishaps: [
      { slip: ["total.lines.pct", "total.lines.covered"] },
      {
        drift: {
          "coverage-summary.json": '{"total":{"lines":{"total":1200,"covered":852,"pct":71}}}\n',
          "quality.ini": "[coverage]\nminimum = 0.80\n",
        },
      },
    ],
  },
  "the dependency audit has nothing critical": {
    script:
      "FIL.Read|audit.json|$$AUDIT ⏎ JSN.All|$$AUDIT|findings[?@.severity=='critical'].package|1 ⏎ ARR.Count|1|$$N ⏎ ARR.Join|1|, |$$NAMES ⏎ TST.Equal|$$N|0|critical: $$NAMES",
    files: {
      "audit.json":
        '{"findings":[{"package":"left-trim","severity":"low"},{"package":"tiny-yaml","severity":"moderate"}]}\n',
    },
    fault: ["audit.json", "moderate", "critical"],
    mishaps: [
      { slip: ["ARR.Count|1|", "ARR.Count|2|"] },
      {
        drift: {
          "audit.json":
            '{"findings":[{"package":"left-trim","severity":"LOW"},{"package":"tiny-yaml","severity":"CRITICAL"}]}\n',
        },
      },
    ],
  },
  "the deploy scripts have valid shell syntax": {
    needs: "a POSIX shell",
    script: "FOR.Files|deploy/*.sh|$$SCRIPT ⏎ PRC.Check|$$OUT|sh|-n|$$SCRIPT ⏎ NEX.",
    files: {
      "deploy/migrate.sh": "#!/bin/sh\nif [ -f schema.sql ]; then\n  echo migrating\nfi\n",
      "deploy/restart.sh": "#!/bin/sh\necho restarting\n",
    },
    fault: ["deploy/migrate.sh", "\nfi\n", "\n"],
    mishaps: [{ slip: ["PRC.Check", "PRC.Run"] }, { slip: ["|sh|-n|$$SCRIPT", "|sh -n $$SCRIPT"] }],
  },
  "the access log has at most one server error": {
    script:
      "$$ERRORS=0 ⏎ FOR.Lines|access.log|$$LINE ⏎ ARR.Parse|1|$$LINE|$sp$ ⏎ ARR.Get|1|3|$$STATUS ⏎ IVV.$$STATUS>=500 ⏎ VIC.$$ERRORS ⏎ EIF. ⏎ NEX. ⏎ TST.True|$$ERRORS<=1|$$ERRORS server errors",
    files: {
      "access.log":
        "02:10:01 GET /books 200 31\n02:10:04 POST /cart 502 12\n02:10:09 GET /books/7 200 18\n02:10:12 GET /old 404 3\n",
    },
    fault: ["access.log", "/books/7 200", "/books/7 500"],
    mishaps: [
      { slip: ["ARR.Get|1|3|", "ARR.Get|1|4|"], isSilent: true },
      {
        drift: {
          "access.log":
            "2024-05-28 02:10:01 GET /books 200 31\n2024-05-28 02:10:04 POST /cart 502 12\n2024-05-28 02:10:09 GET /books/7 500 18\n2024-05-28 02:10:12 GET /old 404 3\n",
        },
      },
    ],
  },
};
