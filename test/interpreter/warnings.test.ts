// biome-ignore-all lint/suspicious/noTemplateCurlyInString: scripts that mistake MRL for JavaScript
import { describe, expect, test } from "vitest";
import { checkSource } from "../../src/library/index.js";

import { tempFolder } from "../support/folder.js";

const lines = (source) => source.replaceAll(" ⏎ ", "\n");
const check = (source, files) =>
  checkSource(lines(source), { cwd: files && tempFolder(files), var: { N: "1", OUT: "x" } });
const marked = ({ excerpt, line, column, endColumn }) =>
  excerpt?.lines[line - excerpt.firstLine].slice(column - 1, endColumn - 1);

/** By code: a script, the text that is marked, and a part of the advice. */
const MISTAKES = {
  "no-statements": [
    ["SUB.Define|F ⏎ PRT.a ⏎ SUB.End", "SUB.Define|F", "add a SUB.Call"],
    ["", undefined, "checks nothing"],
    ["' only a comment ⏎ :label", undefined, "checks nothing"],
  ],
  "unknown-option": [
    ["'  @strict ⏎ ENR.", "'  @strict", "without the spaces"],
    ["'@stict ⏎ ENR.", "stict", "'@strict"],
    ["'@strict false ⏎ ENR.", "false", "leave the line out"],
    ["'@allow unset-varible ⏎ ENR.", "unset-varible", "unset-variable"],
    ["'@allow ⏎ ENR.", "allow", "needs the code"],
    ["'@allow unknown-command ⏎ ENR.", "unknown-command", "no warning has"],
  ],
  "misplaced-option": [["PRT.a ⏎ '@strict", "strict", "before the first statement"]],
  "ignored-statement": [
    ["ARR.Parse|names|a,b", "names", "0 to 32"],
    ["ARR.Parse|40|a,b", "40", "0 to 32"],
    ["ARR.Parse|$$OUT|;", "$$OUT", "ARR.Parse|1|$$OUT|;"],
    ["ARR.Parse|5 ⏎ ENR.", "ARR.Parse|5", "does nothing"],
  ],
  "unset-variable": [
    ["$$AGE_HOURS=1 ⏎ TST.True|$$AEG_HOURS<24", "$$AEG_HOURS", "did you mean $$AGE_HOURS?"],
    ["FOR.$$I|1|$$COUNT ⏎ NEX.", "$$COUNT", "--var COUNT="],
    ["TST.NotEqual|$$LATE|0 ⏎ $$LATE=1", "$$LATE", "set it before"],
    ["FOR.$$I|1|$$LAST ⏎ $$LAST=2 ⏎ NEX.", "$$LAST", "no value yet"],
    ["SUB.Define|F ⏎ $$INNER=1 ⏎ SUB.End ⏎ SUB.Call|F ⏎ PRT.$$INNER", "$$INNER", "SUB.Return"],
  ],
  "shortened-name": [
    ["$$MAX=5 ⏎ $$MAXAGE=24 ⏎ TST.True|400<$$MAX_AGE", "$$MAX_AGE", "did you mean $$MAXAGE?"],
    ["$$MAX=5 ⏎ IVV.400<$$MAX_age ⏎ EIF.", "$$MAX_age", '$$MAX and the text "_age"'],
    ["$$TOT=0 ⏎ TST.NotEqual|$$TOTAL|0", "$$TOTAL", "set $$TOTAL"],
    ["$$sum=0 ⏎ JIV.$$summe=0|x ⏎ :x", "$$summe", "set $$summe"],
    ["$$OUTPUT=a ⏎ PRT.$$OUTPTU", "$$OUTPTU", "$$OUTPUT"],
  ],
  "foreign-variable": [
    ["TST.NotEqual|$(N)|1", "$(N)", "write $$N"],
    ["TST.NotEqual|{N}|1", "{N}", "write $$N"],
    ["TST.NotEqual|$$ N|1", "$$ N", "write $$N"],
    ["TST.True|${N}<10", "${N}", "write $$N"],
    ["IVV.%N%=1 ⏎ EIF.", "%N%", "write $$N"],
    ["TST.NotContains|${out}|x", "${out}", "write $$out"],
    ["TST.NotContains|$OUT|x", "$OUT", "write $$OUT"],
    ["NEF.logs/{{N}}.txt ⏎ EIF.", "{{N}}", "write $$N"],
    ["PRT.a $${N}", "$${N}", "write $$N"],
    ["PRC.Run|$$R|echo|%N%", "%N%", "write $$N"],
    ["IVV.OUT=bad ⏎ EIF.", "OUT=bad", "write $$OUT"],
    ["TST.NotEqual|OUT|bad", "OUT", "write $$OUT"],
  ],
  "foreign-syntax": [
    ["$$A==5", "=5", "one ="],
    ["TST.NotContains|$$OUT|ERROR // no errors", "ERROR // no errors", "a comment after '"],
    ["TST.NotContains|$$OUT|ERROR # no errors", "ERROR # no errors", "a comment after '"],
    ["TST.NotContains|$$OUT|ERROR;", "ERROR;", "no ;"],
    ["TST.NotEqual|$$N|5 // five", "5 // five", "a comment after '"],
    ["$$A=5;", "5;", "no ;"],
    ["$$A=5 // five", "5 // five", "a comment after '"],
    ["$$A=1; TST.Equal|$$N|2", "1; TST.Equal|$$N|2", "one statement a line"],
    ["TST.NotEqual|$$OUT[0]|a", "$$OUT[0]", "ARR.Get"],
    ["IVV.$$OUT.length=0 ⏎ EIF.", "$$OUT.length=0", "LEN."],
    ["IEF.~/error.txt ⏎ EIF.", "~/error.txt", "ENV.Get"],
    ["IEF.%TEMP%/error.txt ⏎ EIF.", "%TEMP%/error.txt", "ENV.Get"],
  ],
  "unset-array": [
    ["ARR.Parse|1|a,b ⏎ FOR.Items|2|$$X ⏎ NEX. ⏎ ARR.Count|2|$$C", "2", "nothing fills array 2"],
  ],
  "local-variable": [
    ["$$BAD=0 ⏎ SUB.Call|F ⏎ TST.Equal|$$BAD|0 ⏎ SUB.Define|F ⏎ VIC.$$BAD ⏎ SUB.End", "$$BAD", "SUB.Return"],
    ["$$OK=1 ⏎ SUB.Call|F ⏎ TST.Equal|$$OK|1 ⏎ SUB.Define|F ⏎ $$OK=0 ⏎ SUB.End", "$$OK", "does not change"],
    ["SUB.Define|F ⏎ STR.Trim|$$OUT|$$OUT ⏎ PRT.$$OUT ⏎ SUB.End ⏎ SUB.Call|F", "$$OUT", "as a parameter"],
  ],
  "unknown-constant": [
    ["TST.NotEqual|$tos|1", "$tos", "write $tos$"],
    ["ARR.Parse|1|$$OUT|\\n", "\\n", "write $lf$"],
    ["ARR.Parse|1|$$OUT|\\r\\n", "\\r\\n", "write $crlf$"],
    ['ARR.Parse|1|$$OUT|"\\t"', '"\\t"', "write $tab$"],
    ["ARR.Parse|1|$$OUT|$nl$", "$nl$", "write $lf$"],
    ["ARR.Parse|1|$$OUT|$eos$", "$eos$", "$crlf$"],
    ["ARR.Parse|1|$$OUT|tab", "tab", "write $tab$"],
    ["$$SEP=\\t ⏎ ARR.Parse|1|$$OUT|$$SEP", "$$SEP", "write $tab$"],
    ["ARR.Clr|1 ⏎ ARR.Join|1|\\n|$$R", "\\n", "write $lf$"],
    ["TST.NotContains|$$OUT|\\t", "\\t", "write $tab$"],
    ["STR.Replace|$$OUT|\\n||$$R", "\\n", "write $lf$"],
    ["PRT.a$newline$$$N", "$newline$", "write $lf$"],
    ["PRT.a$crfl$b", "$crfl$", "write $crlf$"],
  ],
  "wrong-operator": [
    ["IVV.$$N!=1 ⏎ EIF.", "$$N!=1", "! or <>"],
    ["IVV.$$N==1 ⏎ EIF.", "$$N==1", "equal is ="],
    ["IVV.$$N===1 ⏎ EIF.", "$$N===1", "equal is ="],
    ["TST.True|$$N!==1", "$$N!==1", "! or <>"],
    ["TST.True|!$$N=1", "!$$N=1", "opposite"],
    ["TST.True|$$N!<5", "$$N!<5", "opposite"],
    ["IVV.NOT $$N=1 ⏎ EIF.", "NOT $$N=1", "NVV."],
    ["IVV.($$N=1) ⏎ EIF.", "($$N=1)", "brackets"],
    ["IVV.$$OUT=bad THEN ⏎ EIF.", "$$OUT=bad THEN", "leave out"],
    ["IVV.$$N=1 // one ⏎ EIF.", "$$N=1 // one", "a comment starts with '"],
  ],
  "compound-condition": [
    ["TST.True|$$N>0 AND $$N<10", "$$N>0 AND $$N<10", "one statement for each"],
    ["IVV.$$N=1 or $$N=2 ⏎ EIF.", "$$N=1 or $$N=2", "one operator"],
    ["IVV.$$N=1&&$$OUT=2 ⏎ EIF.", "$$N=1&&$$OUT=2", "one operator"],
    ["IVV.$$N=1 OR 2 ⏎ EIF.", "$$N=1 OR 2", "one operator"],
    ["TST.Matches|$$OUT|^ok|done$", "done$", "$pipe$"],
    ["TST.True|$$N>0|$$N<10", "$$N<10", "of its own"],
    ["TST.NotContains|$$OUT|ERROR|FATAL", "FATAL", "of its own"],
  ],
  "uncalculated-sum": [
    ["$$B=$$N*2 ⏎ IVV.$$B=2 ⏎ EIF.", "$$N*2", "write CAL.$$B=$$N*2"],
    ["$$N=$$N-1 ⏎ TST.NotEqual|$$N|0", "$$N-1", "CAL."],
    ["IVV.$$N%2=1 ⏎ EIF.", "$$N%2=1", "CAL."],
    ["IVV.$$N-1=0 ⏎ EIF.", "$$N-1=0", "CAL."],
    ["IVV.$$N+$$N+1>2 ⏎ EIF.", "$$N+$$N+1>2", "CAL."],
    ["IVV.LEN($$OUT)=0 ⏎ EIF.", "LEN($$OUT)=0", "LEN."],
    ["TST.NotEqual|$$OUT|$$N+1", "$$N+1", "CAL."],
    ["$$N=$$N+1", "$$N=$$N+1", "write CAL.$$N=$$N+1"],
  ],
  "stray-space": [
    ["IEF. a.log ⏎ EIF.", "a.log", "part of the path"],
    ["IVV. $$OUT=bad ⏎ EIF.", "$$OUT=bad", "write $$OUT=bad"],
    ["IVV.$$OUT= bad ⏎ EIF.", "$$OUT= bad", "write $$OUT=bad"],
    ["JIV.$$OUT=bad | x ⏎ :x", "$$OUT=bad", "$sp$"],
    ["TST.NotEqual | $$OUT | bad", "bad", "leave them out"],
    ["TST.NotContains | $$OUT | bad", "bad", "leave them out"],
    ["TST.NotEqual|$$OUT| bad", "bad", "$sp$"],
    ["$$STATE = bad", " = ", "right after it"],
  ],
  "quoted-value": [
    ['$$S="bad" ⏎ IVV.$$S=bad ⏎ EIF.', '"bad"', "write bad"],
    ['$$S="bad" ⏎ TST.NotEqual|$$OUT|$$S', '"bad"', "write bad"],
    ['IEF."a b.log" ⏎ EIF.', '"a b.log"', "write a b.log"],
    ['TST.True|$$OUT!"bad"', '$$OUT!"bad"', "write $$OUT!bad"],
    ["IVV.$$OUT='bad' ⏎ EIF.", "$$OUT='bad'", "write $$OUT=bad"],
    ['IVV."$$OUT"=bad ⏎ EIF.', '"$$OUT"=bad', "write $$OUT=bad"],
    ['IVV.$$OUT="" ⏎ EIF.', '$$OUT=""', "write $$OUT="],
    ["IVV.$$OUT = “bad” ⏎ EIF.", "$$OUT = “bad”", "write $$OUT=bad"],
    ['IVV."$$N"<"10" ⏎ EIF.', '"$$N"<"10"', "write $$N<10"],
    ['TST.NotEqual|$$OUT|""', '""', "nothing"],
    ['ARR.Parse|1|$$OUT|";"', '";"', "write ;"],
  ],
  "text-order": [
    ["IVV.n/a>0 ⏎ EIF.", "n/a>0", "same form"],
    ["JIV.$$N>1,000|x ⏎ :x", "$$N>1,000", "only digits"],
    ["NVV.$$N<90% ⏎ EIF.", "$$N<90%", "only digits"],
    ["TST.True|$$N<10 MB", "$$N<10 MB", "only digits"],
    ["TST.True|2031-04-09>2030", "2031-04-09>2030", "same form"],
  ],
  "empty-part": [
    ["TST.Contains|$$OUT|", "", "$sp$"],
    ["TST.Contains|$$OUT||no bar", "", "$pipe$"],
  ],
  "pointless-check": [
    ["TST.NotEqual|$$N=1|must not be one", "$$N=1", "put a |"],
    ["IVV.$$OUT=FAIL* ⏎ EIF.", "$$OUT=FAIL*", "no wildcard"],
    ["JIV.$$OUT=*error*|x ⏎ :x", "$$OUT=*error*", "no wildcard"],
    ["MBX.Import failed|16", "16", "text|title|16"],
    ["TST.NotContains|$$OUT|^ERROR", "^ERROR", "RGX.Match"],
    ["TST.NotContains|$$OUT|ERROR OR FATAL", "ERROR OR FATAL", "RGX.Match"],
    ["STR.Find|$$OUT|a|$$AT ⏎ TST.True|$$AT>=0", "$$AT>=0", "$$AT>0"],
    ["STR.Find|$$OUT|a|$$AT ⏎ TST.NotEqual|$$AT|-1", "$$AT", "never -1"],
    ["MAP.Clr|m ⏎ MAP.Has|m|a|$$H ⏎ IVV.$$H=true ⏎ EIF.", "$$H=true", "1 or 0"],
    ["FOR.Files|*.log|$$F ⏎ TST.NotContains|$$F|ERROR ⏎ NEX.", "$$F", "FIL.Read|$$F|"],
    ["$$F=app.log ⏎ TST.NotContains|$$F|ERROR", "$$F", "FIL.Read"],
    ["LOF.a.log|$$F ⏎ TST.NotContains|$$F|x", "$$F", "FIL.Read"],
    ["TST.Equal|$$OUT|$$OUT", "$$OUT", "expected value"],
    ["TST.True|$$N=$$N", "$$N=$$N", "expected value"],
    ["TST.NotContains|ERROR|$$OUT", "ERROR", "$$OUT|ERROR"],
    ["TST.NotContains|logs/app.log|ERROR", "logs/app.log", "FIL.Read"],
    ["TST.NotContains|$$OUT|*ERROR*", "*ERROR*", "RGX.Match"],
    ["TST.NotContains|$$OUT|disk.*full", "disk.*full", "RGX.Match"],
  ],
  "empty-loop": [
    ["FOR.$$I|10|1 ⏎ NEX.", "FOR.$$I|10|1", "|-1"],
    ["FOR.$$I|1|9|-1 ⏎ NEX.", "FOR.$$I|1|9|-1", "count up"],
  ],
  "changed-counter": [
    ["FOR.$$I|1|3 ⏎ GSB.a ⏎ NEX. ⏎ ENR. ⏎ :a ⏎ FOR.$$I|1|5 ⏎ NEX. ⏎ RET.", "GSB.a", "$$I on line 6"],
    [
      "FOR.$$I|1|3 ⏎ GSB.a ⏎ NEX. ⏎ ENR. ⏎ :a ⏎ GSB.b ⏎ RET. ⏎ :b ⏎ LEN.abc|$$I ⏎ RET.",
      "GSB.a",
      "another name",
    ],
    ["FOR.$$I|1|3 ⏎ FOR.$$I|1|5 ⏎ NEX. ⏎ NEX.", "$$I", "its own"],
  ],
  "include-ends-script": [
    ["#INC:_ends.mrl ⏎ TST.Fail|skipped", "_ends.mrl", "ENR. on line 2 of _ends.mrl"],
    ["PRT.a ⏎ #INC:_ends.mrl ⏎ :main ⏎ GSB.helper", "_ends.mrl", "after the script's own ENR."],
    ["#INC:_may-end.mrl ⏎ TST.Fail|skipped", "_may-end.mrl", "TST.Skip"],
    ["#INC:_outer.mrl ⏎ TST.Fail|skipped", "_outer.mrl", "of _ends.mrl"],
  ],
  "unreachable-check": [
    ["ENR. ⏎ TST.Equal|1|2 ⏎ TST.Equal|1|3", "TST.Equal|1|2", "the ENR. on line 1"],
    ["JMP.end ⏎ PRT.a ⏎ TST.Fail|x ⏎ :end", "TST.Fail|x", "the JMP. on line 1"],
    ["PRT.a ⏎ END. ⏎ :verify ⏎ TST.Fail|x ⏎ RET.", "TST.Fail|x", "the label verify"],
    ["GSB.a ⏎ TST.Fail|x ⏎ ENR. ⏎ :a ⏎ PRT.no RET.", "TST.Fail|x", "with RET."],
    ["SUB.Define|Verify ⏎ TST.Fail|x ⏎ SUB.End", "TST.Fail|x", "add SUB.Call|Verify"],
    ["IVV.$$N=1 ⏎ ENR. ⏎ ELS. ⏎ ENR. ⏎ EIF. ⏎ TST.Fail|x", "TST.Fail|x", "never runs"],
    ["FOR.$$I|1|2 ⏎ EXF. ⏎ TST.Fail|x ⏎ NEX.", "TST.Fail|x", "the EXF."],
  ],
};

const INCLUDES = {
  "_ends.mrl": "$$URL=x\nENR.\n:helper\nTST.Equal|$$URL|x\nRET.",
  "_may-end.mrl": "NEF.key\n  ENR.\nEIF.",
  "_outer.mrl": "#INC:_ends.mrl",
  "_skips.mrl":
    "JMP.past\n:unused\nTST.Fail|x\nRET.\n:quit\nENR.\n:past\nSUB.Define|Unused\nTST.Fail|x\nSUB.End",
  "_fails.mrl": "NEF.key\n  END.1\nEIF.",
  "_unset.mrl": "PRT.$$ONE",
  "_allows.mrl": "'@allow unset-variable\nPRT.$$ONE\nPRT.$$TWO",
};
const checkWithIncludes = (source) => check(source, source.includes("#INC") ? INCLUDES : undefined);

describe.each(Object.entries(MISTAKES))("%s", (code, cases) => {
  test.each(cases)("%s", (source, text, advice) => {
    const found = checkWithIncludes(source);
    expect(found).toMatchObject([{ severity: "warning", code, message: expect.stringContaining(advice) }]);
    expect(marked(found[0])).toBe(text);
    expect(checkWithIncludes(`'@allow ${code} ⏎ ${source}`)).toEqual([]);
  });
});

test.each([
  "$$FIL=a ⏎ FIL.Write|$$FIL|$$FIL_old ⏎ TST.Equal|$$OUT|$$FIL_old ⏎ PRT.$$OUTs and $$FIL2",
  "TST.NotContains|$$OUT|debugger; ⏎ TST.NotContains|$$OUT|// TODO ⏎ TST.NotContains|$$OUT|a # b|no remark",
  "IVV.$$OUT=Untitled* ⏎ EIF. ⏎ IVV.$$OUT=*** ⏎ EIF. ⏎ TST.Matches|$$OUT|^ok|not in US$ ⏎ TST.Matches|$$OUT|^a|$tos$",
  "$$LEN=4 ⏎ TST.Equal|$$OUT|$$LENpx",
  "VIC.$$BAD ⏎ CAL.$$SUM=$$SUM+1 ⏎ TST.True|$$BAD<$$SUM",
  "FOR.$$I|1|3 ⏎ IVV.$$I>1 ⏎ TST.True|$$I>$$LAST ⏎ EIF. ⏎ $$LAST=$$I ⏎ NEX.",
  "GSB.init ⏎ TST.Equal|$$A|1 ⏎ ENR. ⏎ :init ⏎ $$A=1 ⏎ RET.",
  'IVV."$$OUT"="bad" ⏎ EIF. ⏎ IVV.[$$OUT]=[] ⏎ EIF. ⏎ IVV.($$OUT)=(a) ⏎ EIF.',
  "IVV.$$N = 1 ⏎ EIF. ⏎ JIV.$$OUT= |x ⏎ :x ⏎ IVV.$$OUT= ⏎ EIF. ⏎ $$A = 5",
  "TST.True|$$N!=2 ⏎ TST.True|$$OUT>=1.2.3 ⏎ TST.True|$$OUT<10:30 ⏎ TST.True|$$OUT>2031-04 ⏎ TST.True|$$OUT<m",
  "TST.True|$$OUT=$$N-$$N ⏎ TST.True|$$OUT=$$N/2 ⏎ TST.True|$$OUT=black or white ⏎ TST.True|$$OUT====",
  'TST.Contains|$$OUT|"id" ⏎ TST.NotContains|$$OUT|"error" ⏎ TST.NotContains|$$OUT| at ⏎ TST.Contains|a,b|$$OUT',
  "TST.True|$$N>0|$$N is not above 0 ⏎ TST.NotContains|$$OUT|ERROR|the log has errors",
  "STR.Replace|$$OUT|\\n|$lf$|$$R ⏎ STR.Replace|$$OUT|$lf$|\\n|$$R ⏎ PRT.C:\\new\\table ⏎ ARR.Parse|1|$$OUT|\\",
  "$$T=Dear ${N} ⏎ STR.Replace|$$T|${N}|$$N|$$T ⏎ TST.NotContains|$$T|${N}",
  "PRC.Run|$$R|sh|-c|echo $OUT ${HOME} ${n} ⏎ PRT.LIKE '%out%' for $5 or US$ 5$ ⏎ PRT.$dollar${N}",
  "ENV.Set|N|$$N ⏎ PRC.Run|$$R|cmd|/c|echo %N%",
  "IVV.$$LIMIT=$dollar$$dollar$LIMIT ⏎ $$LIMIT=5 ⏎ EIF. ⏎ PRT.$$OUT$crlf$$$LIMIT$tab$OUT$lf$",
  "FIL.List|*|2 ⏎ RGX.All|a|a|3 ⏎ ARR.Count|2|$$C ⏎ ARR.Get|3|0|$$C ⏎ ARR.Parse|-1|a",
  "ARR.Set|$$N|0|a ⏎ ARR.Get|7|0|$$C",
  "FOR.Files|*|$$F ⏎ TST.NotContains|$$F|copy of ⏎ FIL.Read|$$F|$$F ⏎ TST.NotContains|$$F|ERROR ⏎ NEX.",
  '$$J="a" ⏎ TST.Contains|$$OUT|$$J ⏎ $$L=a;b; ⏎ $$U=http://a ⏎ $$R======= ⏎ PRT.{N} of {"N":1} $$OUT[1]',
  "STR.Find|$$OUT|a|$$AT ⏎ TST.True|$$AT>0 ⏎ TST.True|0<$$AT ⏎ ARR.Clr|1 ⏎ ARR.Find|1|a|$$I ⏎ TST.True|$$I>=0",
  "$$Y=1 ⏎ PRC.Run|$$R|date|+%Y%m%d",
  "$$NAME=a ⏎ $$NAME=$$NAME-1 ⏎ $$Q=$$NAME+$$N",
  "FOR.$$I|1|3 ⏎ GSB.a ⏎ NEX. ⏎ ENR. ⏎ :a ⏎ PUS.$$I ⏎ $$I=9 ⏎ POP.$$I ⏎ RET.",
  "FOR.$$I|1|3 ⏎ $$K=$$I ⏎ GSB.a ⏎ $$I=$$K ⏎ NEX. ⏎ ENR. ⏎ :a ⏎ $$I=9 ⏎ RET.",
  "FOR.$$I|1|3 ⏎ VIC.$$I ⏎ GSB.a ⏎ NEX. ⏎ GSB.b ⏎ ENR. ⏎ :a ⏎ PRT.$$I ⏎ RET. ⏎ :b ⏎ FOR.$$I|1|1 ⏎ NEX. ⏎ RET.",
  "FOR.$$I|1|3 ⏎ SUB.Call|F ⏎ NEX. ⏎ PRT.$$I ⏎ SUB.Define|F ⏎ FOR.$$I|1|2 ⏎ SUB.Call|F ⏎ NEX. ⏎ SUB.End",
  "SUB.Define|F ⏎ CAL.$$SUM=$$SUM+1 ⏎ SUB.Return|$$SUM ⏎ SUB.End ⏎ SUB.Call|F ⏎ POP.$$SUM ⏎ PRT.$$SUM",
  "TST.Skip|not today ⏎ TST.Fail|x",
  "'@finally tidy ⏎ PRT.a ⏎ ENR. ⏎ :tidy ⏎ TST.Equal|1|1",
  "IVV.$$N=1 ⏎ ENR. ⏎ ELS.If|$$N=2 ⏎ TST.Fail|a ⏎ ELS. ⏎ TST.Fail|b ⏎ EIF.",
  "GSB.helper ⏎ ENR. ⏎ #INC:_ends.mrl",
  "PRT.a ⏎ #INC:_ends.mrl",
  "JMP.main ⏎ #INC:_ends.mrl ⏎ :main ⏎ TST.Fail|x",
  "#INC:_skips.mrl ⏎ JIV.$$N=2|quit ⏎ TST.Fail|x",
  "#INC:_fails.mrl ⏎ TST.Fail|x",
])("sound: %s", (source) => {
  expect(checkWithIncludes(source)).toEqual([]);
});

test("an include that is checked alone may have subroutines that nothing calls", () => {
  expect(checkSource(INCLUDES["_skips.mrl"], { file: "_skips.mrl" })).toEqual([]);
});

test("the path that '@each gives is not the file's text", () => {
  expect(check("'@each *.log ⏎ TST.NotContains|$$FILE|ERROR", { "a.log": "" })).toMatchObject([
    { code: "pointless-check" },
  ]);
});

describe("'@allow", () => {
  test.each([
    [
      "in the header, for the script and its includes",
      "'@allow empty-loop, unset-variable ' why ⏎ PRT.$$A ⏎ #INC:_unset.mrl",
      [],
    ],
    ["above a statement, for that one", "PRT.a ⏎ '@allow unset-variable ⏎ PRT.$$A ⏎ PRT.$$A", [4]],
    ["after a statement, for that one", "PRT.$$A '@allow unset-variable ⏎ PRT.$$B", [2]],
    ["at an #INC:, for the include", "#INC:_unset.mrl ' @allow unset-variable ⏎ PRT.$$B", [2]],
    ["in an include's header, for that file", "PRT.a ⏎ #INC:_allows.mrl ⏎ PRT.$$B", [3]],
    ["of another code, for nothing", "'@allow empty-loop ⏎ PRT.$$A", [2]],
  ])("%s", (_, source, warned) => {
    expect(checkWithIncludes(source).map(({ line }) => line)).toEqual(warned);
  });
});
