// Thirty jobs of hospitals, schools, plants and offices, in the form of jobs.ts. A model wrote them from the docs
// alone, and they have since prompted warnings.

export const JOBS = {
  "vaccine fridges stay between 2 and 8 degrees": {
    script:
      "FOR.Rows|fridges.csv ⏎ ROW.Get|fridge|$$FRIDGE ⏎ ROW.Number|temp|$$TEMP ⏎ TST.True|$$TEMP>=2|$$FRIDGE is too cold ⏎ TST.True|$$TEMP<=8|$$FRIDGE is too warm ⏎ NEX.",
    files: {
      "fridges.csv":
        "time,fridge,temp\n01:00,Pharmacy,4.2\n01:00,Ward 3,5.1\n02:00,Pharmacy,4.4\n02:00,Ward 3,5.6\n",
    },
    fault: ["fridges.csv", "5.6", "11.3"],
    mishaps: [
      { slip: ["$$TEMP<=8", "$$TEMP<=8°C"] },
      {
        drift: {
          "fridges.csv":
            "time;fridge;temp\r\n01:00;Pharmacy;4,2\r\n01:00;Ward 3;5,1\r\n02:00;Pharmacy;4,4\r\n02:00;Ward 3;11,3\r\n",
        },
      },
    ],
  },
  "no bed is given to two patients": {
    script:
      "FOR.Rows|census.csv ⏎ ROW.Get|ward|$$WARD ⏎ ROW.Get|bed|$$BED ⏎ ROW.Get|patient|$$PATIENT ⏎ MAP.Has|beds|$$WARD/$$BED|$$TAKEN ⏎ TST.Equal|$$TAKEN|0|bed $$BED on $$WARD is given twice ⏎ MAP.Set|beds|$$WARD/$$BED|$$PATIENT ⏎ NEX.",
    files: {
      "census.csv":
        "patient,ward,bed\nP1041,Cardiology,1\nP1042,Cardiology,2\nP1043,Surgery,1\nP1044,Surgery,4\n",
    },
    fault: ["census.csv", "Surgery,4", "Surgery,1"],
    mishaps: [
      { slip: ["MAP.Set|beds|$$WARD/$$BED|$$PATIENT", "MAP.Set|beds|$$PATIENT|$$WARD/$$BED"] },
      { slip: ["MAP.Set|beds|", "MAP.Set|bed|"] },
    ],
  },
  "the lab interface rejected no message": {
    script:
      "FIL.Read|hl7.log|$$LOG ⏎ TST.Contains|$$LOG|channel LAB started ⏎ TST.NotMatches|$$LOG|ack=(AE$pipe$AR)",
    files: {
      "hl7.log":
        "00:00:02 channel LAB started\n00:14:10 ORU^R01 id=7731 ack=AA\n00:31:55 ORU^R01 id=7732 ack=AA\n01:02:41 ORM^O01 id=7733 ack=AA\n",
    },
    fault: ["hl7.log", "7732 ack=AA", "7732 ack=AR"],
    mishaps: [{ slip: ["TST.NotMatches", "TST.NotContains"] }, { slip: ["AE$pipe$AR", "AE|AR"] }],
  },
  "no medicine on the shelf expires before the next stocktake": {
    script:
      "INI.Get|pharmacy.ini|stocktake|next|$$NEXT ⏎ DAT.Parse|$$NEXT|$$LIMIT ⏎ FOR.Rows|lots.csv ⏎ ROW.Get|lot|$$LOT ⏎ ROW.Get|expires|$$DATE ⏎ DAT.Parse|$$DATE|$$EXPIRES|dd/MM/yyyy ⏎ TST.True|$$EXPIRES>$$LIMIT|lot $$LOT expires too soon ⏎ NEX.",
    files: {
      "pharmacy.ini": "[stocktake]\nnext = 2031-06-30\n",
      "lots.csv":
        "lot,drug,expires\nA771,Amoxicillin,01/11/2031\nH204,Heparin,10/09/2031\nM018,Morphine,01/02/2032\n",
    },
    fault: ["lots.csv", "10/09/2031", "10/05/2031"],
    mishaps: [
      { slip: ["dd/MM/yyyy", "MM/dd/yyyy"] },
      {
        drift: {
          "lots.csv":
            "lot,drug,expires\nA771,Amoxicillin,2031-11-01\nH204,Heparin,2031-05-10\nM018,Morphine,2032-02-01\n",
        },
      },
    ],
  },
  "every critical lab result was phoned through": {
    script:
      "FIL.Read|results.json|$$DOC ⏎ JSN.All|$$DOC|results[?@.flag=='critical' && @.phoned==false].sample|1 ⏎ POP.$$OPEN ⏎ TST.Equal|$$OPEN|0|critical results were not phoned through",
    files: {
      "results.json":
        '{"results":[\n{"sample":"S1","test":"K","flag":"normal","phoned":false},\n{"sample":"S2","test":"K","flag":"critical","phoned":true},\n{"sample":"S3","test":"Hb","flag":"critical","phoned":true}\n]}\n',
    },
    fault: ["results.json", '"Hb","flag":"critical","phoned":true', '"Hb","flag":"critical","phoned":false'],
    mishaps: [
      { slip: ["@.phoned==false", "@.phoned=='false'"] },
      {
        drift: {
          "results.json":
            '{"results":[\n{"sample":"S1","test":"K","flag":"N"},\n{"sample":"S2","test":"K","flag":"HH","phoned":true},\n{"sample":"S3","test":"Hb","flag":"LL","phoned":false}\n]}\n',
        },
        isSilent: true,
      },
    ],
  },
  "the blood bank holds enough O negative": {
    script:
      "FIL.Read|blood.xml|$$XML ⏎ XML.Get|$$XML|sum(//batch[@group='O-' and @state='released']/@units)|$$UNITS ⏎ TST.True|$$UNITS>=12|only $$UNITS units of O negative",
    files: {
      "blood.xml":
        '<stock>\n<batch group="O-" state="released" units="9"/>\n<batch group="O-" state="released" units="6"/>\n<batch group="O-" state="quarantine" units="5"/>\n<batch group="A+" state="released" units="30"/>\n</stock>\n',
    },
    fault: ["blood.xml", 'units="9"', 'units="2"'],
    mishaps: [
      { slip: ["'O-' and @state", "'O-' or @state"], isSilent: true },
      { slip: ["$$UNITS>=12", "$$UNITS=>12"] },
    ],
  },
  "each night shift has two nurses": {
    script:
      "FOR.Rows|rota.csv ⏎ ROW.Get|ward|$$WARD ⏎ ROW.Get|role|$$ROLE ⏎ IVV.$$ROLE=nurse ⏎ MAP.Add|nurses|$$WARD|1 ⏎ EIF. ⏎ NEX. ⏎ ARR.Parse|1|ICU,Maternity ⏎ FOR.Items|1|$$NAME ⏎ MAP.Get|nurses|$$NAME|$$COUNT|0 ⏎ TST.True|$$COUNT>=2|$$NAME has $$COUNT nurses ⏎ NEX.",
    files: {
      "rota.csv":
        "ward,name,role\nICU,Anna,nurse\nICU,Ben,nurse\nICU,Carl,doctor\nMaternity,Dora,nurse\nMaternity,Eva,nurse\n",
    },
    fault: ["rota.csv", "Eva,nurse", "Eva,student"],
    mishaps: [
      { slip: ["MAP.Get|nurses|$$NAME", "MAP.Get|nurses|$$WARD"] },
      {
        drift: {
          "rota.csv":
            "ward,name,role,hours\nICU,Anna,nurse,20-01\nICU,Anna,nurse,01-06\nICU,Ben,nurse,20-01\nICU,Ben,nurse,01-06\nICU,Carl,doctor,20-06\nMaternity,Dora,nurse,20-01\nMaternity,Dora,nurse,01-06\nMaternity,Eva,student,20-01\nMaternity,Eva,student,01-06\n",
        },
        isSilent: true,
      },
    ],
  },
  "research extracts hold no patient number": {
    script:
      "FOR.Files|research/*.csv|$$FILE ⏎ FIL.Read|$$FILE|$$TEXT ⏎ TST.NotMatches|$$TEXT|MRN\\d{7}|Message=$$FILE holds a patient number ⏎ NEX.",
    files: {
      "research/asthma.csv": "case,age,note\nc1,34,stable\nc2,61,readmitted\n",
      "research/stroke.csv": "case,age,note\nc7,78,see earlier stay\n",
    },
    fault: ["research/stroke.csv", "earlier stay", "MRN4410273"],
    mishaps: [
      { slip: ["TST.NotMatches|$$TEXT", "TST.NotMatches|$$FILE"] },
      {
        drift: {
          "research/stroke.csv": null,
          "research/stroke.tsv": "case\tage\tnote\nc7\t78\tsee MRN4410273\n",
        },
      },
    ],
  },
  "marks lie between 0 and 100": {
    script:
      "'@continue ⏎ FOR.Rows|marks.csv ⏎ ROW.Get|pupil|$$PUPIL ⏎ ROW.Number|mark|$$MARK ⏎ TST.True|$$MARK>=0|$$PUPIL has a negative mark ⏎ TST.True|$$MARK<=100|$$PUPIL has more than full marks ⏎ NEX.",
    files: { "marks.csv": "pupil,subject,mark\n2201,Maths,74\n2202,Maths,58\n2203,Maths,91\n" },
    fault: ["marks.csv", ",58", ",588"],
    mishaps: [
      { slip: ["TST.True|$$MARK<=100", "TST.True|MARK<=100"] },
      { slip: ["ROW.Number|mark|", "ROW.Number|marks|"] },
    ],
  },
  "every class handed in its register": {
    script:
      "FOR.Lines|classes.txt|$$CLASS ⏎ NEF.registers/$$CLASS.csv ⏎ TST.Fail|no register from $$CLASS ⏎ EIF. ⏎ FIL.Size|registers/$$CLASS.csv|$$SIZE ⏎ TST.True|$$SIZE>0|the register of $$CLASS is empty ⏎ NEX.",
    files: {
      "classes.txt": "7a\n7b\n8a\n",
      "registers/7a.csv": "pupil,present\n2201,yes\n",
      "registers/7b.csv": "pupil,present\n2230,no\n",
      "registers/8a.csv": "pupil,present\n2114,yes\n",
    },
    fault: ["registers/7b.csv", undefined, ""],
    mishaps: [
      { slip: ["$$SIZE>0", "$$SIZE>=0"] },
      {
        drift: {
          "registers/7a.csv": "\ufeffpupil,present\r\n2201,yes\r\n",
          "registers/7b.csv": "\ufeff",
          "registers/8a.csv": "\ufeffpupil,present\r\n2114,yes\r\n",
        },
      },
    ],
  },
  "pupils who left have no active account": {
    script:
      "FOR.Rows|leavers.csv ⏎ ROW.Get|login|$$LOGIN ⏎ MAP.Set|left|$$LOGIN|1 ⏎ NEX. ⏎ FOR.Rows|accounts.csv ⏎ ROW.Get|account|$$ACCOUNT ⏎ ROW.Get|enabled|$$ENABLED ⏎ IVV.$$ENABLED=True ⏎ MAP.Has|left|$$ACCOUNT|$$GONE ⏎ TST.Equal|$$GONE|0|$$ACCOUNT has left but can log in ⏎ EIF. ⏎ NEX.",
    files: {
      "leavers.csv": "login,left_on\ntom21,2031-03-28\nmia19,2031-04-04\n",
      "accounts.csv": "account,enabled\nsam22,True\ntom21,False\nmia19,False\nlea23,True\n",
    },
    fault: ["accounts.csv", "tom21,False", "tom21,True"],
    mishaps: [
      { slip: ["$$ENABLED=True", "$$ENABLED=true"] },
      {
        drift: {
          "accounts.csv":
            "account,enabled\nsam22@school.example,True\ntom21@school.example,True\nmia19@school.example,False\nlea23@school.example,True\n",
        },
      },
    ],
  },
  "the learning platform is set up for production": {
    script:
      "FIL.Read|platform.yml|$$YAML ⏎ YML.Json|$$YAML|$$CONF ⏎ JSN.Get|$$CONF|auth.guest_access|$$GUEST|false ⏎ TST.Equal|$$GUEST|false|guests can log in ⏎ JSN.Get|$$CONF|session.minutes|$$MINUTES ⏎ TST.True|$$MINUTES<=60|sessions last too long",
    files: {
      "platform.yml":
        "site: Hill School\nauth:\n  method: ldap\n  guest_access: false\nsession:\n  minutes: 45\n",
    },
    fault: ["platform.yml", "guest_access: false", "guest_access: true"],
    mishaps: [
      { slip: ["auth.guest_access", "guest_access"] },
      {
        drift: {
          "platform.yml":
            "site: Hill School\nauth:\n  method: ldap\n  guest:\n    enabled: true\nsession:\n  minutes: 45\n",
        },
      },
    ],
  },
  "no room is booked twice in the timetable": {
    script:
      "PRC.Check|$$TWICE|sh|-c|cut -d, -f1-3 timetable.csv $pipe$ sort $pipe$ uniq -d ⏎ STR.Trim|$$TWICE|$$TWICE ⏎ TST.Equal|$$TWICE||rooms are booked twice",
    needs: "a POSIX shell",
    files: {
      "timetable.csv": "day,period,room,class\nMon,1,R12,7a\nMon,1,R14,7b\nMon,2,R12,8a\nMon,1,Lab,9c\n",
    },
    fault: ["timetable.csv", "Lab", "R12"],
    mishaps: [
      { slip: ["$pipe$ sort $pipe$ uniq", "$pipe$ uniq"] },
      { slip: ["timetable.csv", "timetables.csv"] },
    ],
  },
  "canteen takings match the bank deposit": {
    script:
      "$$SUM=0 ⏎ FOR.Rows|till.csv ⏎ ROW.Number|amount|$$AMOUNT ⏎ CAL.$$SUM=$$SUM+$$AMOUNT ⏎ NEX. ⏎ FIL.Read|deposit.json|$$DOC ⏎ JSN.Get|$$DOC|deposit.amount|$$BANKED ⏎ TST.Near|$$BANKED|$$SUM|0.01|the deposit differs from the till",
    files: {
      "till.csv": "till,meals,amount\n1,112,313.60\n2,87,243.60\n3,20,56.00\n",
      "deposit.json": '{"deposit":{"date":"2031-04-09","amount":613.20}}\n',
    },
    fault: ["deposit.json", "613.20", "557.20"],
    mishaps: [
      { slip: ["$$BANKED|$$SUM|0.01", "$$BANKED|0.01|$$SUM"] },
      { slip: ["CAL.$$SUM=$$SUM+$$AMOUNT", "$$SUM=$$SUM+$$AMOUNT"] },
    ],
  },
  "library loans all belong to a known pupil": {
    script:
      "FIL.Read|library.sql|$$DUMP ⏎ SQL.Run|?temp/library.db|$$DUMP ⏎ SQL.Get|?temp/library.db|select count(*) from loans l left join pupils p on p.id = l.pupil where p.id is null|$$ORPHANS ⏎ TST.Equal|$$ORPHANS|0|loans without a pupil",
    files: {
      "library.sql":
        "create table pupils(id integer, name text);\ninsert into pupils values (1,'Anna'),(2,'Ben');\ncreate table loans(id integer, pupil integer, book text);\ninsert into loans values (10,1,'Atlas'),(11,2,'Poems');\n",
    },
    fault: ["library.sql", "(11,2,", "(11,9,"],
    mishaps: [{ slip: ["p.id is null", "p.id = null"] }, { slip: ["left join", "join"] }],
  },
  "the tests of the report card program passed": {
    script:
      "FIL.Read|junit.xml|$$XML ⏎ XML.Get|$$XML|count(//testcase)|$$TESTS ⏎ TST.True|$$TESTS>=3|too few tests ran ⏎ XML.Get|$$XML|count(//testcase/failure) + count(//testcase/error)|$$BAD ⏎ TST.Equal|$$BAD|0|tests failed",
    files: {
      "junit.xml":
        '<testsuites><testsuite name="cards">\n<testcase name="average"/>\n<testcase name="rounding"/>\n<testcase name="pdf"/>\n</testsuite></testsuites>\n',
    },
    fault: [
      "junit.xml",
      '<testcase name="rounding"/>',
      '<testcase name="rounding"><failure message="expected 2.5"/></testcase>',
    ],
    mishaps: [
      { slip: ["//testcase/failure", "//testcase/@failure"] },
      {
        drift: {
          "junit.xml":
            '<?xml version="1.0"?>\n<testsuite name="cards" tests="3" failures="1" errors="0">\n<testcase classname="cards" name="average"/>\n<testcase classname="cards" name="rounding"><failure type="AssertionError"><![CDATA[expected 2.5]]></failure></testcase>\n<testcase classname="cards" name="pdf"/>\n</testsuite>\n',
        },
      },
    ],
  },
  "scrap stays under three percent on each line": {
    script:
      "FOR.Rows|shift.csv ⏎ ROW.Get|line|$$LINE ⏎ ROW.Number|made|$$MADE ⏎ ROW.Number|scrap|$$SCRAP ⏎ CAL.$$RATE=$$SCRAP/$$MADE*100 ⏎ TST.True|$$RATE<3|$$LINE scrapped $$RATE percent ⏎ NEX.",
    files: { "shift.csv": "line,made,scrap\nPress 1,1840,22\nPress 2,1710,31\nPaint,960,12\n" },
    fault: ["shift.csv", "1710,31", "1710,131"],
    mishaps: [
      { slip: ["$$SCRAP/$$MADE*100", "$$SCRAP/$$MADE"] },
      {
        drift: {
          "shift.csv":
            'Shift report, night of 9 April\n\nline,made,scrap\nPress 1,"1,840",22\nPress 2,"1,710",131\nPaint,960,12\nTotal,"4,510",165\n',
        },
      },
    ],
  },
  "shafts are within tolerance": {
    script:
      "FOR.Lines|gauge.jsonl|$$LINE ⏎ JSN.Get|$$LINE|part|$$PART ⏎ JSN.Get|$$LINE|diameter|$$DIA ⏎ CAL.$$OFF=ABS($$DIA-25) ⏎ TST.True|$$OFF<=0.05|$$PART is off by $$OFF mm ⏎ NEX.",
    files: {
      "gauge.jsonl":
        '{"part":"W-101","diameter":25.01}\n{"part":"W-102","diameter":24.98}\n{"part":"W-103","diameter":25.03}\n',
    },
    fault: ["gauge.jsonl", "24.98", "24.81"],
    mishaps: [{ slip: ["ABS($$DIA-25)", "$$DIA-25"] }, { slip: ["$$OFF<=0.05", "$$OFF<=0,05"] }],
  },
  "machine programs match their released checksums": {
    script:
      "FOR.Rows|released.csv ⏎ ROW.Get|file|$$FILE ⏎ ROW.Get|sha256|$$WANT ⏎ FIL.Hash|programs/$$FILE|$$GOT ⏎ TST.Equal|$$GOT|$$WANT|$$FILE was changed on the machine ⏎ NEX.",
    files: {
      "released.csv":
        "file,sha256\nflange.nc,2e4033d8fdd889b409a88d92de1a07dadf7f3e91ec0b87381fc171dad89e6567\nhub.nc,65c6136b8253d34e255ceb519646dc520a9296df9d6e03dc182d7461400069c8\n",
      "programs/flange.nc": "O1001\nG21 G90\nG01 X40.0 F200\nM30\n",
      "programs/hub.nc": "O1002\nG21 G90\nG01 X12.5 F150\nM30\n",
    },
    fault: ["programs/flange.nc", "F200", "F450"],
    mishaps: [
      {
        slip: [
          "TST.Equal|$$GOT|$$WANT|$$FILE was changed on the machine ⏎ NEX.",
          "NEX. ⏎ TST.Equal|$$GOT|$$WANT|$$FILE was changed on the machine",
        ],
      },
      { slip: ["FIL.Hash|programs/$$FILE|$$GOT", "FIL.Hash|programs/$$FILE|$$WANT"] },
    ],
  },
  "the oven controller keeps its safety settings": {
    script:
      "INI.Get|oven.ini|safety|door_interlock|$$LOCK ⏎ TST.Equal|$$LOCK|on|the door interlock is off ⏎ INI.Get|oven.ini|safety|max_temp|$$MAX ⏎ TST.True|$$MAX<=240|the cut-out is set too high",
    files: {
      "oven.ini":
        "[process]\nmax_temp = 210\nbelt_speed = 1.4\n\n[safety]\ndoor_interlock = on\nmax_temp = 235\n",
    },
    fault: ["oven.ini", "235", "280"],
    mishaps: [
      { slip: ["safety|max_temp", "process|max_temp"], isSilent: true },
      {
        drift: {
          "oven.ini":
            "[process]\nmax_temp = 210 C\nbelt_speed = 1.4 m/min\n\n[safety]\ndoor_interlock = on\nmax_temp = 280 C\n",
        },
      },
    ],
  },
  "no machine stop lasted over fifteen minutes": {
    script:
      "FOR.Lines|plc.log|$$LINE ⏎ RGX.Match|$$LINE|stopped for (\\d+) s|1 ⏎ IVV.$tos$=1 ⏎ ARR.Get|1|1|$$SECONDS ⏎ TST.True|$$SECONDS<=900|a long stop: $$LINE ⏎ EIF. ⏎ NEX.",
    files: {
      "plc.log":
        "22:00:00 shift start\n23:12:09 filler stopped for 45 s\n01:40:31 capper stopped for 310 s\n06:00:00 shift end\n",
    },
    fault: ["plc.log", "310 s", "2710 s"],
    mishaps: [
      { slip: ["(\\d+) s", "(\\d)+ s"] },
      {
        drift: {
          "plc.log":
            "22:00:00 shift start\n23:12:09 filler stopped for 45 s\n01:40:31 capper stopped for 45 min 10 s\n06:00:00 shift end\n",
        },
      },
    ],
  },
  "warehouse counts agree with the planning system": {
    script:
      "FIL.Size|warehouse.csv|$$SIZE ⏎ TST.True|$$SIZE>30|the warehouse export is empty ⏎ TST.Table|warehouse.csv|erp.csv|Key=article;Ignore=counted_at;Tolerance=0",
    files: {
      "warehouse.csv": "article,quantity,counted_at\nB-100,420,02:10\nN-220,1300,02:12\nS-310,75,02:15\n",
      "erp.csv": "article,quantity,counted_at\nN-220,1300,01:00\nB-100,420,01:00\nS-310,75,01:00\n",
    },
    fault: ["warehouse.csv", "S-310,75", "S-310,57"],
    mishaps: [
      { slip: ["TST.Table|warehouse.csv|erp.csv", "TST.Table|erp.csv|erp.csv"] },
      {
        drift: {
          "warehouse.csv": "Article;Qty;counted_at\nB-100;420;02:10\nN-220;1300;02:12\nS-310;57;02:15\n",
        },
      },
    ],
  },
  "the recipe backup is a true copy": {
    script:
      "FIL.List|recipes/*.ini|1 ⏎ TST.True|$tos$>=2|recipes are missing ⏎ TST.Folder|backup/recipes|recipes|Ignore=*.tmp",
    files: {
      "recipes/white.ini": "[mix]\npigment=12\n",
      "recipes/grey.ini": "[mix]\npigment=31\n",
      "recipes/edit.tmp": "x\n",
      "backup/recipes/white.ini": "[mix]\npigment=12\n",
      "backup/recipes/grey.ini": "[mix]\npigment=31\n",
    },
    fault: ["backup/recipes/grey.ini", undefined, null],
    mishaps: [{ slip: ["Ignore=*.tmp", "Ignore=.tmp"] }, { slip: ["backup/recipes|", "backups/recipes|"] }],
  },
  "no scanner runs firmware older than release 12": {
    script:
      "FIL.Read|scanners.json|$$DOC ⏎ JSN.All|$$DOC|devices[*]|1 ⏎ FOR.Items|1|$$DEVICE ⏎ JSN.Get|$$DEVICE|name|$$NAME ⏎ JSN.Get|$$DEVICE|firmware|$$RELEASE ⏎ TST.True|$$RELEASE>=12|$$NAME needs an update ⏎ NEX.",
    files: {
      "scanners.json":
        '{"devices":[{"name":"dock-1","firmware":12},{"name":"dock-2","firmware":14},{"name":"paint","firmware":13}]}\n',
    },
    fault: ["scanners.json", '"firmware":14', '"firmware":9'],
    mishaps: [
      { slip: ["FOR.Items|1|", "FOR.Items|2|"] },
      {
        drift: {
          "scanners.json":
            '{"devices":[{"name":"dock-1","firmware":"12.0.3"},{"name":"dock-2","firmware":"9.4.1"},{"name":"paint","firmware":"13.1.0"}]}\n',
        },
      },
    ],
  },
  "open permit applications are at most thirty days old": {
    script:
      "FIL.Read|permits.xml|$$XML ⏎ XML.Get|$$XML|/permits/@exported|$$STAMP ⏎ DAT.Parse|$$STAMP|$$EXPORTED ⏎ XML.All|$$XML|//permit[status='open']/received|1 ⏎ FOR.Items|1|$$DATE ⏎ DAT.Parse|$$DATE|$$RECEIVED ⏎ CAL.$$DAYS=($$EXPORTED-$$RECEIVED)/86400 ⏎ TST.True|$$DAYS<=30|an application of $$DATE is still open ⏎ NEX.",
    files: {
      "permits.xml":
        '<permits exported="2031-04-09">\n<permit id="B-11"><status>closed</status><received>2031-01-06</received></permit>\n<permit id="B-27"><status>open</status><received>2031-03-20</received></permit>\n<permit id="B-31"><status>open</status><received>2031-04-02</received></permit>\n</permits>\n',
    },
    fault: ["permits.xml", "2031-03-20", "2031-02-10"],
    mishaps: [
      { slip: ["$$EXPORTED-$$RECEIVED", "$$RECEIVED-$$EXPORTED"] },
      {
        drift: {
          "permits.xml":
            '<permits exported="2031-04-09">\n<permit id="B-11"><status>closed</status><received>2031-01-06</received></permit>\n<permit id="B-27"><status>open - in review</status><received>2031-02-10</received></permit>\n<permit id="B-31"><status>open</status><received>2031-04-02</received></permit>\n</permits>\n',
        },
      },
    ],
  },
  "benefit payments have a well-formed account number": {
    script:
      "FOR.Rows|payments.csv ⏎ ROW.Get|case|$$CASE ⏎ ROW.Get|iban|$$IBAN ⏎ TST.Matches|$$IBAN|^DE\\d{20}$|case $$CASE has a bad account number ⏎ NEX.",
    files: {
      "payments.csv":
        "case;iban;amount\nW-501;DE00100000000000001234;412,00\nW-502;DE00200000000000005678;388,50\n",
    },
    fault: ["payments.csv", "005678", "0056788"],
    mishaps: [
      { slip: ["^DE\\d{20}$", "^DE\\d{20}"] },
      { slip: ["ROW.Get|iban|$$IBAN", "ROW.Get|iban|$$IBAM"] },
    ],
  },
  "the last backup of the residents register succeeded": {
    script:
      "LOF.backup.log|$$SLOT ⏎ LFT.$$SLOT|-1|$$COUNT ⏎ LFT.$$SLOT|$$COUNT|$$LAST ⏎ TST.Contains|$$LAST|backup successful|the last backup went wrong",
    files: {
      "backup.log":
        "2031-04-07 02:10 backup successful\n2031-04-08 02:11 backup successful\n2031-04-09 02:09 backup successful\n",
    },
    fault: ["backup.log", "02:09 backup successful", "02:09 backup unsuccessful: disk full"],
    mishaps: [
      { slip: ["|backup successful|", "|successful|"] },
      {
        drift: {
          "backup.log":
            "2031-04-09 02:09 backup unsuccessful: disk full\n2031-04-08 02:11 backup successful\n2031-04-07 02:10 backup successful\n",
        },
        isSilent: true,
      },
    ],
  },
  "no published notice is still a draft": {
    script:
      "PRC.Run|$$HITS|grep|-r|-l|-i|draft|notices ⏎ POP.$$CODE ⏎ TST.Equal|$$CODE|1|drafts are published: $$HITS",
    needs: "grep",
    files: {
      "notices/roadworks.txt": "Notice 41\nMill Road is closed on 14 April.\n",
      "notices/council/budget.txt": "Notice 42\nThe budget is open to inspection.\n",
    },
    fault: ["notices/council/budget.txt", "Notice 42", "DRAFT Notice 42"],
    mishaps: [
      { slip: ["|-i|draft", "|draft"], isSilent: true },
      { slip: ["grep|-r|-l|-i|draft|notices", 'grep|-r|-l|-i|"draft"|notices'] },
    ],
  },
  "the tax batch has as many records as its trailer says": {
    script:
      "$$SEEN=0 ⏎ FOR.Lines|batch.dat|$$LINE ⏎ STR.Mid|$$LINE|1|1|$$KIND ⏎ IVV.$$KIND=D ⏎ VIC.$$SEEN ⏎ ELS.If|$$KIND=T ⏎ STR.Mid|$$LINE|2|6|$$STATED ⏎ EIF. ⏎ NEX. ⏎ TST.True|$$SEEN=$$STATED|$$SEEN records, but the trailer says $$STATED",
    files: {
      "batch.dat": "H20310409PROPERTYTAX\nD0000451100012050\nD0000451200009800\nD0000451300031075\nT000003\n",
    },
    fault: ["batch.dat", "D0000451200009800\n", ""],
    mishaps: [
      { slip: ["$$SEEN=$$STATED|", "$$SEEN<=$$STATED|"], isSilent: true },
      {
        drift: {
          "batch.dat": "H|20310409|PROPERTYTAX\nD|00004511|00012050\nD|00004513|00031075\nT|000003\n",
        },
      },
    ],
  },
  "no department spends beyond its budget": {
    script:
      "FOR.Rows|spending.csv ⏎ ROW.Get|department|$$DEPT ⏎ ROW.Number|amount|$$AMOUNT ⏎ MAP.Add|spent|$$DEPT|$$AMOUNT ⏎ NEX. ⏎ FOR.Keys|spent|$$KEY ⏎ MAP.Get|spent|$$KEY|$$TOTAL ⏎ INI.Get|budget.ini|budget|$$KEY|$$LIMIT ⏎ TST.True|$$TOTAL<=$$LIMIT|$$KEY is over budget ⏎ NEX.",
    files: {
      "budget.ini": "[budget]\nparks = 5000\nroads = 20000\n",
      "spending.csv":
        "invoice,department,amount\n901,parks,1800.00\n902,roads,12400.00\n903,parks,2150.50\n904,roads,3100.00\n",
    },
    fault: ["spending.csv", "2150.50", "4150.50"],
    mishaps: [
      { slip: ["MAP.Add|spent", "MAP.Set|spent"] },
      {
        drift: {
          "spending.csv":
            "invoice,department,amount\n901,parks,-1800.00\n902,roads,-12400.00\n903,parks,-4150.50\n904,roads,-3100.00\n",
        },
      },
    ],
  },
};
