import { ERRORS } from "../error-codes.js";
import { WARNING_TOPICS } from "./index.js";
import type { Warning } from "./warning.js";

const row = (cells: (string | number)[]): string =>
  `| ${cells.map((cell) => String(cell).replaceAll("|", "\\|")).join(" | ")} |`;

const table = (titles: string[], rows: (string | number)[][]): string =>
  [titles, titles.map(() => "---"), ...rows].map(row).join("\n");

const codeLines = (source: string): string =>
  source
    .split("\n")
    .map((line) => `\`${line.trim()}\``)
    .join("<br>");

function cellsOf({ code, strictLevel, explanation, advice, example }: Warning): (string | number)[] {
  const instead = [codeLines(example.good), advice].filter(Boolean).join("<br>");
  return [`\`${code}\``, strictLevel, codeLines(example.bad), explanation, instead];
}

/** One warning in full, in Markdown that also reads well as plain text. */
export function warningEntry({ code, strictLevel, explanation, advice, example }: Warning): string {
  const indented = (source: string): string => source.replace(/^/gm, "    ");
  const parts = [
    `\`${code}\`: a warning of strict level ${strictLevel}`,
    explanation,
    "Such as:",
    indented(example.bad),
    "Write instead:",
    indented(example.good),
    advice,
    `Where the script means what it says, accept it with \`'@allow ${code}\`.`,
  ];
  return parts.filter(Boolean).join("\n\n");
}

/** The generated parts of docs/warnings.md, by the name in their markers. */
function warningTables(): Record<string, string> {
  const titles = ["code", "level", "such as", "what happens", "write instead"];
  const topics = WARNING_TOPICS.map(
    ({ title, warnings }) => `### ${title}\n\n${table(titles, warnings.map(cellsOf))}`,
  );
  const errors = Object.entries(ERRORS).map(([code, meaning]) => [`\`${code}\``, meaning]);
  return { warnings: topics.join("\n\n"), errors: table(["code", "meaning"], errors) };
}

/** The page, with the text between each `<!-- generated: NAME -->` and `<!-- end -->` made anew. */
export function withWarningTables(page: string): string {
  const tables = warningTables();
  return page.replace(
    /(<!-- generated: (\w+) -->).*?(<!-- end -->)/gs,
    (_, start, name, end) => `${start}\n\n${tables[name]}\n\n${end}`,
  );
}
