// Thirty jobs of insurers, transport, farms and web agencies, in the form of jobs.ts. A model wrote them from the docs
// alone. No warning was made or changed for their sake, so they show how well the warnings carry over.

export const JOBS = {
  "large paid claims have a second approver": {
    script:
      "FOR.Rows|claims.csv ⏎ ROW.Get|claim|$$CLAIM ⏎ ROW.Get|status|$$STATUS ⏎ ROW.Number|amount|$$AMOUNT ⏎ ROW.Get|second_approver|$$SECOND ⏎ IVV.$$STATUS=PAID ⏎ IVV.$$AMOUNT>10000 ⏎ TST.NotEqual|$$SECOND||$$CLAIM was paid with one signature ⏎ EIF. ⏎ EIF. ⏎ NEX.",
    files: {
      "claims.csv":
        "claim,status,amount,approver,second_approver\nC-4401,PAID,820.00,anna,\nC-4402,PAID,18400.00,anna,tom\nC-4403,OPEN,25000.00,,\nC-4404,PAID,12150.50,tom,maria\n",
    },
    fault: ["claims.csv", "tom,maria", "tom,"],
    mishaps: [
      { slip: ["$$STATUS=PAID", "$$STATUS=Paid"] },
      {
        drift: {
          "claims.csv":
            "claim,status,amount,approver,second_approver\nC-4401,PAID,820.00,anna,NULL\nC-4402,PAID,18400.00,anna,tom\nC-4403,OPEN,25000.00,NULL,NULL\nC-4404,PAID,12150.50,tom,NULL\n",
        },
      },
    ],
  },
  "premium debits add up to the control total": {
    script:
      "$$SUM=0 ⏎ FOR.Rows|debits.csv ⏎ ROW.Number|premium|$$PREMIUM ⏎ CAL.$$SUM=$$SUM+$$PREMIUM ⏎ NEX. ⏎ INI.Get|debits.ctl|batch|total|$$TOTAL ⏎ CAL.$$DIFF=ABS($$SUM-$$TOTAL) ⏎ TST.True|$$DIFF<0.01|the debits are off by $$DIFF",
    files: {
      "debits.csv": "policy;holder;premium\nP-1001;Anna;48,90\nP-1002;Tom;112,35\nP-1003;Maria;1.204,00\n",
      "debits.ctl": "[batch]\nid=2024-0611\ncount=3\ntotal=1365.25\n",
    },
    fault: ["debits.csv", "P-1002;Tom;112,35\n", ""],
    mishaps: [
      { slip: ["ABS($$SUM-$$TOTAL)", "$$SUM-$$TOTAL"] },
      { slip: ["$$SUM+$$PREMIUM", "$$SUM+$$PREMUIM"] },
    ],
  },
  "no policy ends before it starts": {
    script:
      "FOR.Rows|policies.csv ⏎ ROW.Get|policy|$$POLICY ⏎ ROW.Get|start|$$A ⏎ ROW.Get|end|$$B ⏎ DAT.Parse|$$A|$$START|dd/MM/yyyy|UTC ⏎ DAT.Parse|$$B|$$END|dd/MM/yyyy|UTC ⏎ TST.True|$$END>$$START|$$POLICY ends before it starts ⏎ NEX.",
    files: {
      "policies.csv":
        "policy,product,start,end\nP-2001,home,01/03/2024,28/02/2025\nP-2002,travel,14/07/2024,28/07/2024\nP-2003,motor,15/11/2024,14/11/2025\n",
    },
    fault: ["policies.csv", "14/11/2025", "14/11/2024"],
    mishaps: [
      { slip: ["$$END>$$START", "$$B>$$A"] },
      {
        drift: {
          "policies.csv":
            "policy,product,start,end\nP-2001,home,2024-03-01,2025-02-28\nP-2002,travel,2024-07-14,2024-07-28\nP-2003,motor,2024-11-15,2024-11-14\n",
        },
      },
    ],
  },
  "the renewal batch ended without errors": {
    script:
      "FIL.Read|logs/renewal.log|$$LOG ⏎ TST.Contains|$$LOG|Renewal batch finished ⏎ TST.NotMatches|$$LOG|\\b(ERROR$pipe$FATAL)\\b",
    files: {
      "logs/renewal.log":
        "2024-06-11 01:00:02 INFO Renewal batch started\n2024-06-11 01:03:40 INFO 412 policies rated\n2024-06-11 01:05:11 INFO letters sent to the print queue\n2024-06-11 01:05:12 INFO Renewal batch finished\n",
    },
    fault: [
      "logs/renewal.log",
      "INFO letters sent to the print queue",
      "ERROR print queue refused 412 letters",
    ],
    mishaps: [
      { slip: ["(ERROR$pipe$FATAL)", "(ERROR|FATAL)"] },
      {
        drift: {
          "logs/renewal.log":
            "[2024-06-11 01:00:02] [info] Renewal batch started\n[2024-06-11 01:03:40] [info] 412 policies rated\n[2024-06-11 01:05:11] [error] print queue refused 412 letters\n[2024-06-11 01:05:12] [info] Renewal batch finished\n",
        },
      },
    ],
  },
  "the regulator accepted every return": {
    script:
      "FIL.Read|receipt.xml|$$XML ⏎ XML.Get|$$XML|count(//Return)|$$ALL ⏎ TST.True|$$ALL>=3|a return is missing from the receipt ⏎ XML.Get|$$XML|count(//Return[@status='Rejected'])|$$BAD ⏎ TST.Equal|$$BAD|0|the regulator rejected a return",
    files: {
      "receipt.xml":
        '<?xml version="1.0" encoding="UTF-8"?>\n<Receipt period="2024-Q2">\n  <Return form="S.02.01" status="Accepted"/>\n  <Return form="S.05.01" status="Accepted"/>\n  <Return form="S.23.01" status="Accepted"/>\n</Receipt>\n',
    },
    fault: ["receipt.xml", '"S.05.01" status="Accepted"', '"S.05.01" status="Rejected"'],
    mishaps: [
      { slip: ["@status=", "status="] },
      {
        drift: {
          "receipt.xml":
            '<?xml version="1.0" encoding="UTF-8"?>\n<Receipt period="2024-Q2" version="2">\n  <Return form="S.02.01"><Status>Accepted</Status></Return>\n  <Return form="S.05.01"><Status>Rejected</Status></Return>\n  <Return form="S.23.01"><Status>Accepted</Status></Return>\n</Receipt>\n',
        },
      },
    ],
  },
  "every claim in the dump belongs to a policy": {
    script:
      "FIL.Read|dump.sql|$$DUMP ⏎ SQL.Run|?temp/check.db|$$DUMP ⏎ SQL.Get|?temp/check.db|select count(*) from claims c left join policies p on p.id = c.policy_id where p.id is null|$$ORPHANS ⏎ TST.Equal|$$ORPHANS|0|claims without a policy",
    files: {
      "dump.sql":
        "create table policies (id integer primary key, holder text);\ncreate table claims (id integer primary key, policy_id integer, amount real);\ninsert into policies values (101,'Anna'),(102,'Tom');\ninsert into claims values (1,101,450.0),(2,102,1200.0),(3,101,80.0);\n",
    },
    fault: ["dump.sql", "(2,102,", "(2,120,"],
    mishaps: [{ slip: ["p.id is null", "p.id = null"] }, { slip: ["left join", "join"] }],
  },
  "letters have no unfilled placeholders": {
    script:
      "FOR.Files|letters/*.txt|$$FILE ⏎ FIL.Read|$$FILE|$$TEXT ⏎ TST.NotContains|$$TEXT|{{|$$FILE has an unfilled field ⏎ TST.Matches|$$TEXT|Policy P-\\d{4}|$$FILE names no policy ⏎ NEX.",
    files: {
      "letters/P-1001.txt": "Policy P-1001\nDear Anna,\nyour new premium is 51.20 EUR.\n",
      "letters/P-1002.txt": "Policy P-1002\nDear Tom,\nyour new premium is 118.00 EUR.\n",
      "letters/P-1003.txt": "Policy P-1003\nDear Maria,\nyour new premium is 96.40 EUR.\n",
    },
    fault: ["letters/P-1002.txt", "118.00", "{{premium}}"],
    mishaps: [
      { slip: ["TST.NotContains|$$TEXT|", "TST.NotContains|$$FILE|"], isSilent: true },
      { slip: ["letters/*.txt", "letters/*.text"] },
    ],
  },
  "the rate table matches its checksum": {
    script:
      "FIL.Hash|inbox/rates.csv|$$GOT ⏎ FIL.Read|inbox/rates.csv.sha256|$$LINE ⏎ STR.Mid|$$LINE|1|64|$$WANT ⏎ TST.Equal|$$GOT|$$WANT|the rate table was damaged on the way",
    files: {
      "inbox/rates.csv": "zone,factor\nA,1.00\nB,1.15\nC,1.42\n",
      "inbox/rates.csv.sha256":
        "64677d887958c3d4891b8d3a49deef0e9d46d4cd9720d70d83f15cb4b61fc71d  rates.csv\n",
    },
    fault: ["inbox/rates.csv", "C,1.42\n", "C,1."],
    mishaps: [
      { slip: ["TST.Equal|$$GOT|$$WANT", "TST.Equal|$$WANT|$$WANT"] },
      { slip: ["|1|64|", "|0|64|"] },
    ],
  },
  "every stop in the timetable exists": {
    script:
      "FOR.Rows|gtfs/stops.txt ⏎ ROW.Get|stop_id|$$ID ⏎ MAP.Set|stops|$$ID|1 ⏎ NEX. ⏎ FOR.Rows|gtfs/stop_times.txt ⏎ ROW.Get|stop_id|$$STOP ⏎ MAP.Has|stops|$$STOP|$$KNOWN ⏎ TST.Equal|$$KNOWN|1|stop $$STOP is not in stops.txt ⏎ NEX.",
    files: {
      "gtfs/stops.txt":
        "stop_id,stop_name,stop_lat,stop_lon\nS10,Central Station,52.370,4.895\nS11,Market Square,52.373,4.901\nS12,Hospital,52.380,4.912\n",
      "gtfs/stop_times.txt":
        "trip_id,departure_time,stop_id,stop_sequence\nT1,06:10:00,S10,1\nT1,06:14:00,S11,2\nT1,06:21:00,S12,3\n",
    },
    fault: ["gtfs/stops.txt", "S11,Market Square,52.373,4.901\n", ""],
    mishaps: [
      { slip: ["MAP.Has|stops|$$STOP", "MAP.Has|stops|$$ID"] },
      { slip: ["TST.Equal|$$KNOWN|1|", "TST.True|$$KNOWN|"] },
    ],
  },
  "at least ninety percent of trips ran on time": {
    script:
      "$$TRIPS=0 ⏎ $$LATE=0 ⏎ FOR.Rows|trips.csv ⏎ ROW.Number|delay|$$DELAY ⏎ VIC.$$TRIPS ⏎ IVV.$$DELAY>300 ⏎ VIC.$$LATE ⏎ EIF. ⏎ NEX. ⏎ CAL.$$SHARE=100*$$LATE/$$TRIPS ⏎ TST.True|$$SHARE<=10|$$SHARE percent of the trips were late",
    files: {
      "trips.csv":
        "trip,line,delay\nT1,4,30\nT2,4,0\nT3,7,420\nT4,7,60\nT5,9,90\nT6,9,120\nT7,4,-30\nT8,7,150\nT9,9,0\nT10,4,240\n",
    },
    fault: ["trips.csv", "T5,9,90\nT6,9,120", "T5,9,900\nT6,9,720"],
    mishaps: [
      { slip: ["100*$$LATE/$$TRIPS", "$$LATE/$$TRIPS"] },
      {
        drift: {
          "trips.csv":
            "trip,line,delay\nT1,4,0.5\nT2,4,0\nT3,7,7\nT4,7,1\nT5,9,15\nT6,9,12\nT7,4,-0.5\nT8,7,2.5\nT9,9,0\nT10,4,4\n",
        },
        isSilent: true,
      },
    ],
  },
  "no ticket machine is offline": {
    script:
      "FIL.Read|machines.json|$$DOC ⏎ JSN.All|$$DOC|machines[?@.online==false].id|1 ⏎ ARR.Count|1|$$DOWN ⏎ ARR.Join|1|, |$$IDS ⏎ TST.Equal|$$DOWN|0|offline: $$IDS",
    files: {
      "machines.json":
        '{"machines":[\n{"id":"TVM-01","station":"Central","online":true},\n{"id":"TVM-02","station":"Harbour","online":true},\n{"id":"TVM-03","station":"Airport","online":true}\n]}\n',
    },
    fault: ["machines.json", '"Harbour","online":true', '"Harbour","online":false'],
    mishaps: [
      { slip: ["ARR.Count|1|", "ARR.Count|2|"] },
      {
        drift: {
          "machines.json":
            '{"machines":[\n{"id":"TVM-01","station":"Central","online":1},\n{"id":"TVM-02","station":"Harbour","online":0},\n{"id":"TVM-03","station":"Airport","online":1}\n]}\n',
        },
      },
    ],
  },
  "drivers rest eleven hours between shifts": {
    script:
      "FOR.Rows|roster.csv ⏎ ROW.Get|driver|$$DRIVER ⏎ ROW.Get|last_off|$$OFF ⏎ ROW.Get|next_on|$$ON ⏎ DAT.Parse|$$OFF|$$T1||Europe/Berlin ⏎ DAT.Parse|$$ON|$$T2||Europe/Berlin ⏎ CAL.$$REST=($$T2-$$T1)/3600 ⏎ TST.True|$$REST>=11|$$DRIVER rests only $$REST hours ⏎ NEX.",
    files: {
      "roster.csv":
        "driver,last_off,next_on\nD-17,2024-06-10 14:30,2024-06-11 05:10\nD-22,2024-06-10 22:45,2024-06-11 13:00\nD-31,2024-06-10 18:00,2024-06-11 06:00\n",
    },
    fault: ["roster.csv", "2024-06-11 13:00", "2024-06-11 06:15"],
    mishaps: [{ slip: ["($$T2-$$T1)/3600", "$$T2-$$T1/3600"] }, { slip: ["/3600", "/360"], isSilent: true }],
  },
  "the fare gates are set for live payments": {
    script:
      "INI.Get|gate.ini|payment|test_mode|$$TEST|false ⏎ TST.NotEqual|$$TEST|true|the gates are in test mode ⏎ INI.Get|gate.ini|fares|daily_cap|$$CAP ⏎ TST.True|$$CAP>0|there is no daily cap",
    files: {
      "gate.ini":
        "[payment]\nacquirer = citybank\ntest_mode = false\n\n[fares]\nsingle = 2.80\ndaily_cap = 8.40\n",
    },
    fault: ["gate.ini", "test_mode = false", "test_mode = true"],
    mishaps: [
      { slip: ["|payment|", "|payments|"] },
      {
        drift: {
          "gate.ini":
            "[payment]\nacquirer = citybank\ntest_mode = True\n\n[fares]\nsingle = 2.8\ndaily_cap = 8.4\n",
        },
      },
    ],
  },
  "no card tap is billed twice": {
    script:
      "FIL.Size|taps.csv|$$SIZE ⏎ TST.True|$$SIZE>40|the tap file is empty ⏎ PRC.Check|$$DUPES|sh|-c|cut -d, -f1 taps.csv $pipe$ sort $pipe$ uniq -d ⏎ TST.Equal|$$DUPES||taps billed twice: $$DUPES",
    needs: "a POSIX shell",
    files: {
      "taps.csv":
        "tap,card,time,fare\n90011,C771,07:02:11,2.80\n90012,C402,07:02:40,2.80\n90013,C118,07:03:05,1.40\n90014,C950,07:04:19,2.80\n",
    },
    fault: ["taps.csv", "90014,C950,07:04:19", "90011,C771,07:04:19"],
    mishaps: [
      { slip: ["$pipe$ sort $pipe$", "$pipe$"] },
      {
        drift: {
          "taps.csv":
            "tap;card;time;fare\n90011;C771;07:02:11;2,80\n90012;C402;07:02:40;2,80\n90013;C118;07:03:05;1,40\n90011;C771;07:04:19;2,80\n",
        },
      },
    ],
  },
  "every depot sent its mileage file": {
    script:
      "ARR.Parse|1|north,south,harbour ⏎ FOR.Items|1|$$DEPOT ⏎ NEF.upload/$$DEPOT.csv ⏎ TST.Fail|nothing from the $$DEPOT depot ⏎ EIF. ⏎ NEX.",
    files: {
      "upload/north.csv": "bus,km\n101,212\n102,187\n",
      "upload/south.csv": "bus,km\n201,240\n",
      "upload/harbour.csv": "bus,km\n301,96\n302,154\n",
    },
    fault: ["upload/south.csv", undefined, null],
    mishaps: [
      { slip: ["TST.Fail|nothing", "PRT.nothing"] },
      { slip: ["north,south,harbour", "north, south, harbour"] },
    ],
  },
  "published fares equal the approved ones": {
    script:
      "NEF.web/fares.csv ⏎ TST.Fail|the fares were not published ⏎ EIF. ⏎ TST.Table|web/fares.csv|approved/fares.csv|Key=ticket;Ignore=updated;Tolerance=0.001",
    files: {
      "web/fares.csv":
        "ticket,price,updated\nday,8.40,2024-06-11\nsingle,2.80,2024-06-11\nmonth,79.00,2024-06-11\n",
      "approved/fares.csv":
        "ticket,price,updated\nsingle,2.8,2024-05-02\nday,8.4,2024-05-02\nmonth,79,2024-05-02\n",
    },
    fault: ["web/fares.csv", "single,2.80", "single,2.60"],
    mishaps: [
      { slip: ["TST.Table|web/fares.csv", "TST.Table|approved/fares.csv"] },
      {
        drift: {
          "web/fares.csv":
            "Ticket;Price;Updated\r\nday;8,40 €;11.06.2024\r\nsingle;2,60 €;11.06.2024\r\nmonth;79,00 €;11.06.2024\r\n",
        },
      },
    ],
  },
  "milk tanks stayed cold": {
    script:
      "FOR.Lines|tanks.log|$$LINE ⏎ RGX.Match|$$LINE|tank=(\\w+) temp=([\\d.]+)|1 ⏎ IVV.$tos$=1 ⏎ ARR.Get|1|1|$$TANK ⏎ ARR.Get|1|2|$$TEMP ⏎ TST.True|$$TEMP<=4.5|tank $$TANK was at $$TEMP degrees ⏎ EIF. ⏎ NEX.",
    files: {
      "tanks.log":
        "00:00 logger started\n01:00 tank=1 temp=3.6\n01:00 tank=2 temp=3.9\n02:00 tank=1 temp=3.7\n02:00 tank=2 temp=4.1\n",
    },
    fault: ["tanks.log", "temp=4.1", "temp=4.9"],
    mishaps: [
      { slip: ["ARR.Get|1|2|$$TEMP", "ARR.Get|1|1|$$TEMP"] },
      {
        drift: {
          "tanks.log":
            "00:00 logger started\n01:00 tank=1 temp=3,6\n01:00 tank=2 temp=3,9\n02:00 tank=1 temp=3,7\n02:00 tank=2 temp=4,9\n",
        },
        isSilent: true,
      },
    ],
  },
  "weighbridge tickets add up": {
    script:
      "FOR.Rows|weighbridge.csv ⏎ ROW.Get|ticket|$$TICKET ⏎ ROW.Number|gross_kg|$$GROSS ⏎ ROW.Number|tare_kg|$$TARE ⏎ ROW.Number|net_kg|$$NET ⏎ CAL.$$WANT=$$GROSS-$$TARE ⏎ TST.Near|$$NET|$$WANT|20|ticket $$TICKET does not add up ⏎ NEX.",
    files: {
      "weighbridge.csv":
        "ticket,member,gross_kg,tare_kg,net_kg\nW-501,M12,24380,9120,15260\nW-502,M07,18940,7600,11340\nW-503,M31,27100,10040,17060\n",
    },
    fault: ["weighbridge.csv", "11340", "13140"],
    mishaps: [
      {
        slip: [
          "TST.Near|$$NET|$$WANT|20|ticket $$TICKET does not add up ⏎ NEX.",
          "NEX. ⏎ TST.Near|$$NET|$$WANT|20|ticket $$TICKET does not add up",
        ],
      },
      {
        drift: {
          "weighbridge.csv":
            "ticket;member;gross_kg;tare_kg;net_kg\nW-501;M12;24.380;9.120;15.260\nW-502;M07;18.940;7.600;13.140\nW-503;M31;27.100;10.040;17.060\n",
        },
      },
    ],
  },
  "no member delivers above the beet quota": {
    script:
      "FOR.Rows|deliveries.csv ⏎ ROW.Get|member|$$MEMBER ⏎ ROW.Number|tonnes|$$TONNES ⏎ MAP.Add|delivered|$$MEMBER|$$TONNES ⏎ NEX. ⏎ FOR.Rows|quotas.csv ⏎ ROW.Get|member|$$MEMBER ⏎ ROW.Number|quota|$$QUOTA ⏎ MAP.Get|delivered|$$MEMBER|$$SUM|0 ⏎ TST.True|$$SUM<=$$QUOTA|member $$MEMBER is over quota ⏎ NEX.",
    files: {
      "deliveries.csv":
        "date,member,tonnes\n2024-10-01,0012,24.5\n2024-10-01,0007,18.0\n2024-10-02,0012,22.0\n",
      "quotas.csv": "member,quota\n0007,40\n0012,50\n0031,35\n",
    },
    fault: ["deliveries.csv", "0012,22.0", "0012,29.0"],
    mishaps: [
      { slip: ["MAP.Add|", "MAP.Set|"] },
      {
        drift: {
          "deliveries.csv": "date,member,tonnes\n2024-10-01,12,24.5\n2024-10-01,7,18\n2024-10-02,12,29\n",
        },
      },
    ],
  },
  "grain samples are under the toxin limit": {
    script:
      "FIL.Read|lab.xml|$$XML ⏎ XML.All|$$XML|//sample/aflatoxin|1 ⏎ FOR.Items|1|$$VALUE ⏎ TST.True|$$VALUE<=4|aflatoxin at $$VALUE ⏎ NEX.",
    files: {
      "lab.xml":
        '<?xml version="1.0"?>\n<results lab="central">\n  <sample lot="L-301"><moisture>13.8</moisture><aflatoxin>0.6</aflatoxin></sample>\n  <sample lot="L-302"><moisture>14.1</moisture><aflatoxin>1.2</aflatoxin></sample>\n</results>\n',
    },
    fault: ["lab.xml", ">1.2<", ">11.2<"],
    mishaps: [
      { slip: ["//sample/aflatoxin", "/sample/aflatoxin"] },
      {
        drift: {
          "lab.xml":
            '<?xml version="1.0"?>\n<results lab="central">\n  <sample lot="L-301"><moisture>13.8</moisture><aflatoxin>0.6 µg/kg</aflatoxin></sample>\n  <sample lot="L-302"><moisture>14.1</moisture><aflatoxin>11.2 µg/kg</aflatoxin></sample>\n</results>\n',
        },
      },
    ],
  },
  "the member records are fully backed up": {
    script:
      "NDI.backup/members ⏎ TST.Fail|there is no backup ⏎ EIF. ⏎ TST.Folder|backup/members|live/members|Ignore=*.tmp",
    files: {
      "live/members/register.csv": "member,name\nM07,Anna\nM12,Tom\n",
      "live/members/shares/2024.csv": "member,shares\nM07,40\nM12,65\n",
      "live/members/edit.tmp": "open\n",
      "backup/members/register.csv": "member,name\nM07,Anna\nM12,Tom\n",
      "backup/members/shares/2024.csv": "member,shares\nM07,40\nM12,65\n",
    },
    fault: ["backup/members/shares/2024.csv", "M12,65\n", ""],
    mishaps: [
      {
        slip: ["TST.Folder|backup/members|live/members|Ignore=*.tmp", "TST.File|backup/members|live/members"],
      },
      { slip: ["TST.Folder|backup/members|", "TST.Folder|live/members|"] },
    ],
  },
  "the feed store has no negative stock": {
    script:
      "PRC.Check|$$OUT|sqlite3|:memory:|.import --csv stock.csv stock|select item from stock where cast(on_hand as real) < 0 ⏎ STR.Trim|$$OUT|$$OUT ⏎ TST.Equal|$$OUT||negative stock: $$OUT",
    needs: "sqlite3",
    files: {
      "stock.csv": "item,unit,on_hand\ndairy pellets,bag,340\nmineral lick,block,12\nbarley seed,bag,0\n",
    },
    fault: ["stock.csv", "block,12", "block,-8"],
    mishaps: [
      { slip: ["cast(on_hand as real)", "on_hand"] },
      {
        drift: {
          "stock.csv": "item,unit,on_hand\ndairy pellets,bag,340\nmineral lick,block,8-\nbarley seed,bag,0\n",
        },
        isSilent: true,
      },
    ],
  },
  "ear tags in the movement report are well formed": {
    script:
      "FOR.Rows|movements.tsv ⏎ ROW.Get|ear_tag|$$TAG ⏎ TST.Matches|$$TAG|^UK\\d{12}$|bad ear tag $$TAG ⏎ NEX.",
    files: {
      "movements.tsv":
        "date\tear_tag\tfrom\tto\n2024-06-10\tUK123456700101\tH-12\tH-40\n2024-06-10\tUK123456700102\tH-12\tH-40\n2024-06-11\tUK765432100317\tH-07\tmarket\n",
    },
    fault: ["movements.tsv", "UK123456700102", "UK1234567001022"],
    mishaps: [
      { slip: ["^UK\\d{12}$", "UK\\d{12}"] },
      { slip: ["TST.Matches|$$TAG|", "TST.Matches|$$TAG |"] },
    ],
  },
  "the payout run rejected no member": {
    script:
      "PRC.Run|$$OUT|sh|payout.sh ⏎ POP.$$CODE ⏎ TST.Equal|$$CODE|0|the payout run crashed ⏎ TST.Matches|$$OUT|\\b0 rejected|some payouts were rejected",
    needs: "a POSIX shell and awk",
    files: {
      "payout.sh": `#!/bin/sh\nawk -F, 'NR>1 { if ($2=="") bad++; else ok++ } END { printf "%d paid, %d rejected\\n", ok, bad }' payouts.csv\n`,
      "payouts.csv":
        "member,account,amount\nM07,40012277,1840.20\nM12,40019310,2310.00\nM31,40015562,960.75\n",
    },
    fault: ["payouts.csv", "40019310", ""],
    mishaps: [
      { slip: ["PRC.Run|$$OUT|sh|payout.sh", "PRC.Run|$$OUT|sh payout.sh"] },
      {
        drift: {
          "payouts.csv":
            '"member","account","amount"\n"M07","40012277","1840.20"\n"M12","","2310.00"\n"M31","40015562","960.75"\n',
        },
        isSilent: true,
      },
    ],
  },
  "the built site has no staging links": {
    script:
      "FOR.Files|dist/**/*.html|$$PAGE ⏎ FIL.Read|$$PAGE|$$HTML ⏎ TST.NotContains|$$HTML|staging.example.com|$$PAGE links to staging ⏎ NEX.",
    files: {
      "dist/index.html": '<html><body><a href="https://www.example.com/shop/">Shop</a></body></html>\n',
      "dist/about.html": "<html><body><h1>About us</h1></body></html>\n",
      "dist/shop/index.html":
        '<html><body><img src="https://www.example.com/img/hero.jpg" alt="Our shop"></body></html>\n',
    },
    fault: ["dist/shop/index.html", "www.example.com", "staging.example.com"],
    mishaps: [
      { slip: ["dist/**/*.html", "dist/*.html"], isSilent: true },
      { slip: ["|staging.example.com|", '|"staging.example.com"|'] },
    ],
  },
  "client sites keep their performance score": {
    script:
      "FOR.Files|reports/*.json|$$FILE ⏎ FIL.Read|$$FILE|$$DOC ⏎ JSN.Get|$$DOC|categories.performance.score|$$SCORE ⏎ TST.True|$$SCORE>=0.8|$$FILE scores only $$SCORE ⏎ NEX.",
    files: {
      "reports/bakery.json": '{"categories":{"performance":{"score":0.94},"seo":{"score":1}}}\n',
      "reports/dentist.json": '{"categories":{"performance":{"score":0.87},"seo":{"score":0.92}}}\n',
    },
    fault: ["reports/dentist.json", "0.87", "0.52"],
    mishaps: [
      { slip: ["$$SCORE>=0.8", "$$SCORE=>0.8"] },
      {
        drift: {
          "reports/bakery.json": '{"categories":{"performance":{"score":94},"seo":{"score":100}}}\n',
          "reports/dentist.json": '{"categories":{"performance":{"score":52},"seo":{"score":92}}}\n',
        },
        isSilent: true,
      },
    ],
  },
  "production images are pinned to a version": {
    script:
      "FIL.Read|compose.yml|$$YAML ⏎ YML.Json|$$YAML|$$DOC ⏎ JSN.All|$$DOC|services.*.image|1 ⏎ FOR.Items|1|$$IMAGE ⏎ TST.Matches|$$IMAGE|:\\d|$$IMAGE is not pinned ⏎ NEX.",
    files: {
      "compose.yml":
        "services:\n  proxy:\n    image: nginx:1.26.1\n  cms:\n    image: wordpress:6.5.4\n  db:\n    image: mariadb:11.4\n",
    },
    fault: ["compose.yml", "wordpress:6.5.4", "wordpress:latest"],
    mishaps: [
      { slip: ["JSN.All|$$DOC|services.*.image|1", "JSN.Get|$$DOC|services.*.image|1"] },
      {
        drift: {
          "compose.yml":
            "services:\n  proxy:\n    image: registry.example.com:5000/nginx:1.26.1\n  cms:\n    image: registry.example.com:5000/wordpress:latest\n  db:\n    image: registry.example.com:5000/mariadb:11.4\n",
        },
        isSilent: true,
      },
    ],
  },
  "the shop answered no request with a server error": {
    script:
      'PRC.Run|$$HITS|grep|-E|" 5[0-9]{2} |access.log ⏎ POP.$$CODE ⏎ TST.Equal|$$CODE|1|server errors, or no log: $$HITS',
    needs: "grep",
    files: {
      "access.log":
        '192.0.2.10 - - [11/Jun/2024:02:10:00 +0000] "GET / HTTP/1.1" 200 5120\n192.0.2.11 - - [11/Jun/2024:02:11:00 +0000] "GET /old-page HTTP/1.1" 404 310\n192.0.2.12 - - [11/Jun/2024:02:12:00 +0000] "POST /checkout HTTP/1.1" 302 842\n192.0.2.13 - - [11/Jun/2024:02:13:00 +0000] "GET /logo.png HTTP/1.1" 200 9021\n',
    },
    fault: ["access.log", '" 302 ', '" 502 '],
    mishaps: [
      { slip: ["grep|-E|", "grep|"] },
      {
        drift: {
          "access.log":
            '{"client":"192.0.2.10","time":"2024-06-11T02:10:00Z","request":"GET / HTTP/1.1","status":200,"bytes":5120}\n{"client":"192.0.2.11","time":"2024-06-11T02:11:00Z","request":"GET /old-page HTTP/1.1","status":404,"bytes":310}\n{"client":"192.0.2.12","time":"2024-06-11T02:12:00Z","request":"POST /checkout HTTP/1.1","status":502,"bytes":842}\n{"client":"192.0.2.13","time":"2024-06-11T02:13:00Z","request":"GET /logo.png HTTP/1.1","status":200,"bytes":9021}\n',
        },
        isSilent: true,
      },
    ],
  },
  "the browser tests all passed": {
    script:
      "FIL.Read|junit.xml|$$XML ⏎ XML.Get|$$XML|count(//testcase)|$$TESTS ⏎ TST.True|$$TESTS>0|no test ran ⏎ XML.Get|$$XML|count(//testcase/failure)+count(//testcase/error)|$$BAD ⏎ TST.Equal|$$BAD|0|$$BAD browser tests failed",
    files: {
      "junit.xml":
        '<?xml version="1.0"?>\n<testsuites>\n<testsuite name="home"><testcase name="loads"/><testcase name="menu opens"/></testsuite>\n<testsuite name="contact"><testcase name="form sends"/></testsuite>\n</testsuites>\n',
    },
    fault: [
      "junit.xml",
      '<testcase name="form sends"/>',
      '<testcase name="form sends"><failure message="button not found"/></testcase>',
    ],
    mishaps: [
      { slip: ["//testcase/failure)", "//testcase/failures)"] },
      { slip: ["TST.Equal|$$BAD|0|", "TST.True|$$BAD>=0|"], isSilent: true },
    ],
  },
  "certificates outlast the next maintenance day": {
    script:
      "INI.Get|hosting.ini|maintenance|next|$$DAY ⏎ DAT.Parse|$$DAY|$$NEXT||UTC ⏎ CAL.$$LIMIT=$$NEXT+14*86400 ⏎ FOR.Files|certs/*.txt|$$FILE ⏎ FIL.Read|$$FILE|$$TEXT ⏎ STR.Trim|$$TEXT|$$TEXT ⏎ DAT.Parse|$$TEXT|$$EXPIRES ⏎ TST.True|$$EXPIRES>$$LIMIT|$$FILE expires too soon ⏎ NEX.",
    files: {
      "hosting.ini": "[maintenance]\nnext = 2024-07-01\n",
      "certs/bakery.txt": "notAfter=Sep 12 08:30:00 2024 GMT\n",
      "certs/dentist.txt": "notAfter=Aug 20 11:00:00 2024 GMT\n",
    },
    fault: ["certs/dentist.txt", "Aug 20", "Jul 10"],
    mishaps: [
      { slip: ["14*86400", "14"], isSilent: true },
      { drift: { "certs/dentist.txt": "notAfter=2024-07-10 11:00:00Z\n" } },
    ],
  },
};
