import { crc32, deflateRawSync } from "node:zlib";

function fields(...pairs) {
  return Buffer.concat(
    pairs.map(([bytes, value]) => {
      const field = Buffer.alloc(bytes);
      field.writeUIntLE(value, 0, bytes);
      return field;
    }),
  );
}

/**
 * A zip file of `[name, content, claims]`, or of an object of names and contents. `claims` overrides what the directory
 * says of the entry: its `crc`, `size`, `method`, `flags` or Unix `mode`.
 */
export function zipOf(entries) {
  const [parts, directory] = [[], []];
  let offset = 0;
  for (const [written, content, claims] of Array.isArray(entries) ? entries : Object.entries(entries)) {
    const [name, data] = [Buffer.from(written), Buffer.from(content)];
    const packed = deflateRawSync(data);
    const { crc = crc32(data), size = data.length, method = 8, flags = 0, mode = 0o100644 } = claims ?? {};
    const shared = fields(
      [2, 20],
      [2, flags],
      [2, method],
      [2, 0],
      [2, 0x21],
      [4, crc],
      [4, packed.length],
      [4, size],
    );
    const nameLength = fields([2, name.length], [2, 0]);
    const local = Buffer.concat([Buffer.from("PK\x03\x04"), shared, nameLength, name, packed]);
    const place = fields([6, 0], [2, 0], [2, mode], [4, offset]);
    directory.push(Buffer.concat([Buffer.from("PK\x01\x02\x14\x03"), shared, nameLength, place, name]));
    parts.push(local);
    offset += local.length;
  }
  const list = Buffer.concat(directory);
  const end = fields([4, 0], [2, parts.length], [2, parts.length], [4, list.length], [4, offset], [2, 0]);
  return Buffer.concat([...parts, list, Buffer.from("PK\x05\x06"), end]);
}

const relationship = (type, target) =>
  `<Relationships><Relationship Id="a" Type="http://example.com/${type}" Target="${target}"/></Relationships>`;

/** A workbook of one sheet with this XML in its `sheetData`. */
export function workbookOf(rows, claims?) {
  return zipOf([
    ["_rels/.rels", relationship("officeDocument", "xl/workbook.xml")],
    ["xl/_rels/workbook.xml.rels", relationship("worksheet", "/xl/sheet.xml")],
    ["xl/workbook.xml", '<workbook><sheets><sheet name="Stock" r:id="a"/></sheets></workbook>'],
    ["xl/sheet.xml", `<worksheet><sheetData>${rows}</sheetData></worksheet>`, claims],
  ]);
}

/** The XML of rows whose cells are inline strings and numbers. */
export function rowsXml(rows) {
  const cell = (value) =>
    typeof value === "number" ? `<c><v>${value}</v></c>` : `<c t="inlineStr"><is><t>${value}</t></is></c>`;
  return rows.map((row) => `<row>${row.map(cell).join("")}</row>`).join("");
}
