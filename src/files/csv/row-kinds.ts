// What a row of a table looks like: a header, a record or a total. These are only signs; layout.ts weighs them.

const MAX_COLUMNS = 40;
const MAX_RECORDS = 20;
/** The share of a column's fields that must be of one kind, for the column to be of that kind. */
const USUAL_SHARE = 0.75;

/** Usual names of columns, in the languages that exports are mostly written in. */
const COLUMN_WORDS = new Set(
  `id no nr key code sku name title item product article customer client user account email mail phone address street
  city country region date time timestamp year month day amount price cost total sum balance debit credit currency
  quantity qty count number value result status state type kind category description text note notes comment message
  memo payee reference file path url host case input output expected actual age score tag tags old new from to
  datum betrag preis menge anzahl kunde artikel ort stadt bezeichnung beschreibung wert nummer buchungstag saldo
  nom montant prix libellé quantité ville fecha nombre importe precio cantidad concepto descripción ciudad nome valor
  importo prezzo descrizione naam bedrag omschrijving data kwota nazwa opis`.split(/\s+/),
);

const MISSING = /^(?:|=|-+|\?|n\/?a|null|none|nan|nil|\\N|#[A-Z/0]+[!?]?)$/i;
const MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}\\.?";
const YEAR = /^(?:19|20)\d\d$/;

/** The kinds of values, which hardly ever name a column. The first that fits counts. */
const VALUE_KINDS = Object.entries({
  date: new RegExp(
    `^(?:\\d{4}[-/.]\\d\\d?[-/.]\\d\\d?|\\d\\d?[-/.]\\d\\d?[-/.]\\d{2,4}|\\d\\d?[- ]?${MONTH}[- ]?\\d{2,4}|${MONTH} \\d\\d?,? \\d{4})(?:,?[T ]\\d\\d?:.*)?$`,
    "i",
  ),
  time: /^\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)?(?: ?[AP]M)?$/i,
  number:
    /^[-+−(]?(?:[A-Z]{3} |\p{Sc} ?)?[-+]?[.,]?\d[\d.,'\s]*(?:e[-+]?\d+)?[-)]?(?: ?[\p{Sc}%]| [A-Z]{2,3})?$/u,
  digits: /^[^\p{L}\d]*\d[^\p{L}]*$/u,
  truth: /^(?:true|false)$/i,
  address: /^(?:[^\s@]+@[^\s@]+\.\w+|\w+:\/\/\S+|(?:\/|[A-Z]:\\)\S+)$/,
  code: /^(?=(?:\D*\d){3})[A-Z\d][-A-Z\d_/.]+$|^[\da-f]{8}[-\da-f]+$/,
});
/** A longer field is text. */
const MAX_VALUE_LENGTH = 200;

/** The kind of value that a field holds, such as `date`. Undefined for plain text. */
export function valueKind(field: string): string | undefined {
  const text = field.trim();
  if (!/[\d@/\\]|^(?:true|false)$/i.test(text)) return undefined;
  return text.length > MAX_VALUE_LENGTH ? undefined : VALUE_KINDS.find(([, kind]) => kind.test(text))?.[0];
}

/** Whether a field is a usual name of a column, such as `Price`, `unit_price` or `Price (EUR)`. */
export function isUsualColumnName(field: string): boolean {
  const name = field.slice(0, MAX_VALUE_LENGTH).replace(/\(.*/, "").trim();
  const words = name.split(/[ _-]|(?<=\p{Ll})(?=\p{Lu})/u);
  return words.length <= 3 && COLUMN_WORDS.has((words.at(-1) as string).toLowerCase().replace(/\.$/, ""));
}

function letterCase(text: string): "small" | "capitals" | "mixed" {
  return text === text.toLowerCase() ? "small" : text === text.toUpperCase() ? "capitals" : "mixed";
}

/**
 * Whether the row is a series of numbers: `2030, 2031`, `0, 1, 2` as pandas names columns, or `size, 10, 20,
 * 30`.
 */
function isSeries(row: string[]): boolean {
  const labels = row.filter((field) => /^\d+$/.test(field));
  const numbers = labels.map(Number);
  const [first = 0, second = first] = numbers;
  const step = second - first;
  if (step === 0) return false;
  if (labels.every((label) => YEAR.test(label))) return true;
  if (numbers.some((number, index) => number !== first + index * step)) return false;
  return (
    (first === 0 && step === 1 && labels.length === row.length) ||
    (labels.length >= 3 && labels[0] !== row[0])
  );
}

const wordsOf = (text: string): string[] => text.slice(0, MAX_VALUE_LENGTH).match(/\p{L}+/gu) ?? [];

/** Whether each word of a longer label comes again in its column, as those of `Ann Rossi` or `tea;milk` do. */
function isMadeOfWordsBelow(label: string, column: string[]): boolean {
  const words = wordsOf(label);
  if (words.length < 2) return false;
  const below = new Set(column.flatMap(wordsOf));
  return words.every((word) => below.has(word));
}

/** Signs for and against a row being the header. Each counts fields, compared with the column below them. */
export interface HeaderSigns {
  /** Text above values. */
  contrasts: number;
  usualNames: number;
  /** Text in another letter case than all the text below. */
  otherCases: number;
  /** A value above values of its kind, or a text whose words come again below. */
  likenesses: number;
}

export function headerSigns(fields: readonly string[], below: readonly (readonly string[])[]): HeaderSigns {
  const signs: HeaderSigns = { contrasts: 0, usualNames: 0, otherCases: 0, likenesses: 0 };
  const row = fields.slice(0, MAX_COLUMNS).map((field) => field.trim());
  const namesSeries = isSeries(row);
  // Exports that were joined repeat their header, and those rows are left out. One field alone is rather a repeated value.
  const records = below
    .slice(0, MAX_RECORDS)
    .filter((record) => row.length === 1 || record.some((field, index) => field !== fields[index]));
  row.forEach((label, index) => {
    if (MISSING.test(label)) return;
    const column = records.map((record) => record[index]?.trim() ?? "").filter((text) => !MISSING.test(text));
    const kinds = column.map(valueKind);
    const isUsual = (count: number): boolean => count > 0 && count >= column.length * USUAL_SHARE;
    const kind = valueKind(label);
    if (kind) {
      const isYearAboveOthers = YEAR.test(label) && !column.some((text) => YEAR.test(text));
      if (isYearAboveOthers || (namesSeries && kind === "number")) signs.contrasts++;
      else if (column.length === 0 || isUsual(kinds.filter((each) => each === kind).length))
        signs.likenesses++;
      return;
    }
    const isUsualName = isUsualColumnName(label);
    if (isUsualName) signs.usualNames++;
    const stem = (text: string): string => text.replace(/\d+/g, "0");
    if (column.some((text) => stem(text) === stem(label)) || isMadeOfWordsBelow(label, column))
      signs.likenesses += Number(!isUsualName);
    else if (kinds[0] && isUsual(kinds.filter(Boolean).length)) signs.contrasts++;
    else if (column.length > 0 && column.every((text) => letterCase(text) !== letterCase(label))) {
      signs.otherCases += Number(letterCase(label) !== "mixed" && row.length > 1);
    }
  });
  return signs;
}

/** A word such as `Credit` or `Transfer to` can be a record's text too, so one value outweighs one name. */
export function looksLikeRecord({ likenesses, contrasts, usualNames }: HeaderSigns): boolean {
  return likenesses > 0 && likenesses > contrasts + usualNames / 2;
}

/** `# made by the shop` and `Sales report, April 2031` are rather titles than names of a column. */
export function isWordedAsTitle(text: string): boolean {
  const words = text.slice(0, MAX_VALUE_LENGTH).replace(/\(.*/, "").trim().split(/\s+/);
  return text.startsWith("# ") || (words.length >= 3 && (/\d/.test(words.join("")) || text.endsWith(":")));
}

const TOTAL_WORDS =
  "(?:grand |sub-?)?totals?|sum|(?:closing|ending|final) balance|(?:gesamt|end)?summe|gesamt(?:betrag)?|" +
  "(?:end|schluss)saldo|total g[ée]n[ée]ral|total general|totale|totaal|totalt|summa|suma|razem|celkem|" +
  "toplam|итого|всего|合計|合计|总计";
/** `Total:`, `Total (3 items)` and `Total for April`, but not the name of a firm, such as `Total Energies`. */
const TOTAL_LABEL = new RegExp(
  `^[\\s*=-]*(?:${TOTAL_WORDS})(?:[\\s*=:.-]*$|\\s*[:(]|\\s+(?:\\d|(?:for|of|all|amount|due|net|gross|sales|eur|usd|gbp|chf)\\b))`,
  "iu",
);

/** The label of a row that sums up the others: its first text, beside a number or a formula. */
export function totalLabel(fields: readonly string[]): string | undefined {
  const label = fields.find((field) => /\p{L}/u.test(field));
  const hasNumber = fields.some((field) => /\d|^=/.test(field));
  return label !== undefined && hasNumber && TOTAL_LABEL.test(label.slice(0, MAX_VALUE_LENGTH))
    ? label.trim()
    : undefined;
}

/** Whether a row has the same kinds of values as a record. A label and a sum alone may be a total by any name. */
export function isLikeRecord(fields: readonly string[], record: readonly string[]): boolean {
  const shapeOf = (row: readonly string[]): string =>
    row.map((field) => valueKind(field) ?? (/\d/.test(field) ? "mixed" : field.trim() && "text")).join();
  const hasDetail = /\d/.test(fields[0] ?? "") || fields.filter((field) => /\p{L}/u.test(field)).length > 1;
  return hasDetail && totalLabel(fields) === undefined && shapeOf(fields) === shapeOf(record);
}
