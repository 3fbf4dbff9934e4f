import iconv from "iconv-lite";
import { describe, expect, test } from "vitest";
import { runSource } from "../support/script.js";
import { readTree } from "../support/tree.js";
import { printed, refusal } from "./support.js";

const ask = (line) =>
  /^\w+\.Get/.test(line) ? `${line}\nPRT.$tos$` : `${line}|1\nARR.Join|1|,|$$ALL\nPRT.$tos$:$$ALL`;

describe("JSON", () => {
  const T = `\ufeff{ // settings
    "big": 12345678901234567890, "price": 1.10, "tiny": -1.5E-3, "on": true, "nothing": null, "empty": [],
    "content-type": "é\\n\\"", "a b": {"__proto__": 1.0}, "twice": 1, "twice": 2,
    "items": [{"id": 1, "sum": 2.50}, {"id": 2, "sum": 30},], }`;

  test.each([
    ["JSN.Get|$$T|big", "12345678901234567890"],
    ["JSN.Get|$$T|$.price", "1.10"],
    ["JSN.Get|$$T|tiny", "-0.0015"],
    ["JSN.Get|$$T|on", "true"],
    ["JSN.Get|$$T|nothing||x", "null"],
    ["JSN.Get|$$T|content-type", 'é / "'],
    ['JSN.Get|$$T|["a b"]', '{"__proto__":1.0}'],
    ["JSN.Get|$$T|items[-2]", '{"id":1,"sum":2.50}'],
    ["JSN.Get|$$T|items[?(@.sum>10)].id", "2"],
    ["JSN.Get|$$T|constructor||none", "none"],
    ["JSN.Get|1.0|$", "1.0"],
    ["JSN.Get|[[5]]|[0][0]", "5"],
    ["JSN.All|$$T|$..sum", "2:2.50,30"],
    ["JSN.All|$$T|empty[*].id", "0:"],
    ["JSN.All|$$T|items[?@.id==9].id", "0:"],
    ["JSN.Get|$$T|$[?@==12345678901234567891]||none", "none"],
  ])("%s", async (line, expected) => {
    expect(await printed(ask(line), { var: { T } })).toBe(expected);
  });

  test.each([
    ["JSN.Get|$$T|items[0].smu", /nothing at .*: in \$.items\[0\] there are "id", "sum"; did you mean sum/],
    ["JSN.Get|$$T|items[2]", /\$.items is an array of 2 elements/],
    ["JSN.All|$$T|itmes[*]", /did you mean items/],
    ["JSN.Get|$$T|twice", /"twice" is in one JSON object twice/],
    ["JSN.Get|$$T|items[", /is no JSONPath/],
    ['JSN.Get|{"a": 1$lf$"b": 2}|a||x', /not JSON: comma expected on line 2, column 1/],
    ['JSN.Get|{"a": [1|a', /where the text ends/],
    ["JSN.Get|[1]$lf$[2]|a", /JSON Lines/],
    ["JSN.Get||a||x", /not JSON/],
    ["JSN.Get|data/a.json|a", /from FIL.Read/],
    [`JSN.Get|${"[".repeat(501)}|a`, /nested at most 500 deep/],
  ])("%s is an error", async (line, message) => {
    expect(await refusal(ask(line), { var: { T } })).toMatch(message);
  });

  test("a long list is read whole", async () => {
    const list = JSON.stringify(Array.from({ length: 150_000 }, (_, id) => id));
    expect(await printed("JSN.All|$$T|[*]|1\nPRT.$tos$", { var: { T: list } })).toBe("150000");
  });
});

describe("XML", () => {
  const T = `
<?xml version="1.0"?><!DOCTYPE shop [<!ENTITY firm "Möbel &#38;#38; Co">]>
<shop xmlns="urn:shop" xml:lang="de"><name>
    &firm;
  </name>
  <order id="007" note=""><sum>1.10</sum></order><order id="8"><sum>2<![CDATA[.5]]></sum><t:vat xmlns:t="urn:tax">19</t:vat></order>
</shop>`;

  test.each([
    ["XML.Get|$$T|/shop/name", "Möbel & Co"],
    ["XML.Get|$$T|shop/order[1]/@id", "007"],
    ["XML.Get|$$T|//order/@note||x", ""],
    ["XML.Get|$$T|//order[last()]/sum/text()", "2.5"],
    ["XML.Get|$$T|//t:vat/../@id", "8"],
    ["XML.Get|$$T|name(//*[local-name()='vat'])", "t:vat"],
    ["XML.Get|$$T|count(/shop/@*)", "1"],
    ["XML.Get|$$T|//order[lang('de')]/preceding-sibling::*[1]/@id", "007"],
    ["XML.Get|$$T|//none||x", "x"],
    ["XML.All|$$T|//sum $pipe$ //@id", "4:007,1.10,8,2.5"],
    ["XML.All|$$T|//none", "0:"],
    ["XML.Elements|$$T|//order[1]/sum", '1:<sum xmlns="urn:shop">1.10</sum>'],
  ])("%s", async (line, expected) => {
    expect(await printed(ask(line), { var: { T } })).toBe(expected);
  });

  test.each([
    ["XML.Get|$$T|/shop/order/smu", /in \/shop\/order there are "@id", "@note", "sum"; did you mean sum/],
    ["XML.Get|$$T|/store", /at the top there is "shop"/],
    ["XML.Get|$$T|//x:vat||d", /no prefix "x": there is "t"/],
    ["XML.Get|$$T|//[", /is no XPath/],
    ["XML.All|$$T|count(//sum)", /use XML.Get/],
    ["XML.Get|$lf$<a>$lf$<b></a>|/a", /not XML on line 3, column 4: .*expected "b"/],
    [
      'XML.Get|<!DOCTYPE a [<!ENTITY x SYSTEM "main.mrl">]><a>&x;</a>|/a',
      /outside entity, which is never loaded/,
    ],
    [`XML.Get|${"<a>".repeat(501)}|/a`, /nested at most 500 deep/],
  ])("%s is an error", async (line, message) => {
    expect(await refusal(ask(line), { var: { T } })).toMatch(message);
  });

  test("too many elements are refused before they are parsed", async () => {
    const text = `<a>${'<b c="" d="" e=""/>'.repeat(250_000)}`;
    expect(await refusal("XML.Get|$$T|/a", { var: { T: text } })).toMatch(/at most 1,000,000 elements/);
  });

  test("entities that multiply are refused", async () => {
    const entities = Array.from({ length: 9 }, (_, n) => `<!ENTITY e${n + 1} "${`&e${n};`.repeat(10)}">`);
    const text = `<!DOCTYPE a [<!ENTITY e0 "${"x".repeat(1000)}">${entities.join("")}]><a>&e9;</a>`;
    expect(await refusal("XML.Get|$$T|/a", { var: { T: text } })).toMatch(/too much entity expansion/);
  });

  test("a file is read in the encoding that it declares", async () => {
    const t = iconv.encode('<?xml version="1.0" encoding="windows-1251"?><a>да</a>', "cp1251");
    expect(await printed("FIL.Read|t|$$T\nXML.Get|$$T|a\nPRT.$tos$", { files: { t } })).toBe("да");
  });
});

describe("INI", () => {
  const t = `top = 1\n; no = 2\n[ Main ] ; first\nPort = 80 ; usual\ncolor=#fff\npath=a;b\nurl = http://x/?a=b\nname = " a ; b "\nflag\nempty =\nlist = a\n\n  b>=1\nhost: db\n[other]\n\tx = 1\n\ty = 2\n\ty = 3\n[main]\nlate=é`;

  test.each([
    ["|top", "1"],
    ["MAIN|port", "80"],
    ["main|color", "#fff"],
    ["main|path", "a;b"],
    ["main|url", "http://x/?a=b"],
    ["main|name", " a ; b "],
    ["main|flag||x", ""],
    ["main|empty||x", ""],
    ["main|list", "a / b>=1"],
    ["main|host", "db"],
    ["main|late", "é"],
    ["other|x", "1"],
    ["|no||x", "x"],
  ])("INI.Get|t|%s", async (rest, expected) => {
    expect(await printed(ask(`INI.Get|t|${rest}`), { files: { t } })).toBe(expected);
  });

  test.each([
    ["INI.Get|t|mian|port", /no section "mian" .*did you mean Main/],
    ["INI.Get|t|main|prot", /no key "prot" in the section "Main" .*did you mean Port/],
    ["INI.Get|t|other|y||x", /different values on lines 17 and 18/],
    ["INI.Get|none|a|b", /cannot read .*none: no such file/],
    ["INI.Set|t|main|port|1$lf$[x]", /cannot hold a line end/],
    ["INI.Set|t|main|a=b|1", /cannot be a key/],
  ])("%s is an error", async (source, message) => {
    expect(await refusal(source, { files: { t } })).toMatch(message);
  });

  test.each([
    ["a|K|2", "[A]\r\nk  = 1 ; c\n\xe9=\xe9\r", "[A]\r\nk  = 2 ; c\n\xe9=\xe9\r"],
    ["a|k|é", '[a]\nk="caf\xe9"', '[a]\nk="\xe9"'],
    ["a|k|x ; y", "[a]\nk=1", '[a]\nk="x ; y"'],
    ["a|k|1", "[a]\nk =\n", "[a]\nk = 1\n"],
    ["a|k|1", "[a]\nk = ; c\n", "[a]\nk = 1 ; c\n"],
    ["a|k|", "[a]\nk = 1 ; c\n", "[a]\nk =  ; c\n"],
    ["a|k|1", "[a]\nk\n", "[a]\nk=1\n"],
    ["a|k|1", "[a]\nk =\n  x\n  y\nz=2", "[a]\nk = 1\nz=2"],
    ["a|n|2", "[a]\r\n\tk = 1\r\n\r\n; b\r\n[b]\r\n", "[a]\r\n\tk = 1\r\n\tn = 2\r\n\r\n; b\r\n[b]\r\n"],
    ["b|n|2", "[a]\nk=1", "[a]\nk=1\n\n[b]\nn=2\n"],
    ["|n|2", "\xef\xbb\xbf[a]\n", "\xef\xbb\xbfn=2\n[a]\n"],
    ["|k|2", "\xff\xfek\0=\x001\0", "\xff\xfek\0=\x002\0"],
  ])("INI.Set|t|%s in %j", async (rest, before, after) => {
    const [section, key, value] = rest.split("|");
    const source = `INI.Set|t|${rest}\nINI.Get|t|${section}|${key}\nPRT.[$tos$]`;
    const { cwd, output } = await runSource(source, { files: { t: Buffer.from(before, "latin1") } });
    expect([readTree(cwd).t, output]).toEqual([after, [`[${value}]`]]);
  });

  test("a change by another command is seen at once", async () => {
    const source = "INI.Set|t|a|k|1\nINI.Get|t|a|k\nFIL.Rif|t|1|2\nINI.Get|t|a|k\nPRT.$tos$";
    expect(await printed(source)).toBe("2");
  });
});

describe("dates", () => {
  const parse = (text, format = "") =>
    `DAT.Parse|${text}|$$T|${format}|Europe/Berlin\nDAT.Format|$$T|yyyy-MM-ddTHH:mm:ss.SZ|$$T|UTC\nPRT.$$T`;

  test.each([
    ["2031-04-09T12:05:00Z"],
    ["2031-04-09 14:05"],
    [" 2031/4/9  2:05 PM$crlf$"],
    ["2031-04-09 07:05:00,000 -0500"],
    ["20310409T120500Z"],
    ["09.04.2031, 14:05"],
    ["Wed, 09 Apr 2031 12:05:00 GMT"],
    ["09/Apr/2031:13:05:00 +0100"],
    ["April 9th, 2031 at 2:05 p.m."],
    ["Wed Apr  9 14:05:00 CEST 2031"],
    ["Wed Apr 09 2031 14:05:00 GMT+0200 (Central European Summer Time)"],
    ["04/09/2031 02:05 pm", "MM/dd/yyyy hh:mm a"],
    ["9.4.31 14h05", "d.M.yy HH'h'mm"],
    ["2031-04-09T13:05+0100", "yyyy-MM-ddTHH:mmZ"],
  ])("%s %s", async (text, format) => {
    expect(await printed(parse(text, format))).toBe("2031-04-09T12:05:00.0+0000");
  });

  test.each([
    ["25/12/2031", "2031-12-24T23:00:00.0"],
    ["12/25/2031 12:30 AM", "2031-12-24T23:30:00.0"],
    ["1969-12-31T23:59:59.5Z", "1969-12-31T23:59:59.5"],
  ])("%s", async (text, expected) => {
    expect(await printed(parse(text))).toBe(`${expected}+0000`);
  });

  test.each([
    ["DAT.Parse|03/04/2031", /two ways: give a format, such as dd\/MM\/yyyy/],
    ["DAT.Parse|2031-02-30", /does not exist/],
    ["DAT.Parse|2031-02-03 25:00", /does not exist/],
    ["DAT.Parse|2031-02-03 10:00 IST", /several meanings/],
    ["DAT.Parse|47947", /give a format/],
    ["DAT.Parse|", /give a format/],
    ["DAT.Parse|31.02.2031||dd.MM.yyyy", /not a date of the format/],
    ["DAT.Parse|09.04.31||dd.MM.yyyy", /not a date of the format/],
    ["DAT.Parse|12:30||hh:mm", /write HH/],
    ["DAT.Format|0|YYYY-MM-DD", /write yyyy/],
    ["DAT.Format|0|yyyy-mm-dd HH:mm", /write MM for the month/],
    ["DAT.Format|0|HH:MM", /write mm for the minutes/],
    ["DAT.Format|0|%Y-%m-%d", /Unicode's letters/],
    ["DAT.Format||yyyy", /not a number of seconds/],
    ["DAT.Format|1933502400000|yyyy", /milliseconds/],
    ["DAT.Format|0|yyyy||Mars/Olympus", /unknown time zone/],
  ])("%s is an error", async (source, message) => {
    expect(await refusal(source)).toMatch(message);
  });
});
