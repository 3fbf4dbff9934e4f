import fs from "node:fs";
import path from "node:path";
import { type CompletionItem, CompletionItemKind, type Position } from "vscode-languageserver";
import type { Analysis } from "../../interpreter/analysis/analyse.js";
import { syntaxOf } from "../../interpreter/commands/command.js";
import { FAMILIES } from "../../interpreter/commands/index.js";
import { OPTIONS } from "../../interpreter/syntax/header.js";
import { paramAt } from "../../interpreter/syntax/parse.js";
import { CONSTANTS } from "../../interpreter/syntax/template.js";
import { WARNINGS } from "../../interpreter/warnings/index.js";
import { type Line, readCursorLine } from "./cursor.js";
import { lineRange } from "./ranges.js";

/** What completion needs of the editor's workspace, or of the shell. */
export interface Scripts {
  scriptsAround(file: string): { analysis: Analysis | undefined }[];
  keyOf(file: string): string;
}

/** Completion items, and the offset in the line from which they replace the typed text. */
type Offer = [from: number, items: CompletionItem[]];

export function completions(
  workspace: Scripts,
  file: string,
  line: Line,
  position: Position,
): CompletionItem[] {
  const offers = new Completer(workspace, file, line, position).offers();
  return offers.flatMap(([from, items]) => {
    const range = lineRange(position.line, from, position.character);
    return items.map((item) => ({ ...item, textEdit: { range, newText: item.label } }));
  });
}

const itemsOf = (kind: CompletionItemKind, labels: Iterable<string>): CompletionItem[] =>
  Array.from(new Set(labels), (label) => ({ label, kind }));

function commandItems(): CompletionItem[] {
  return FAMILIES.flatMap(({ commands }) => commands).flatMap((command) =>
    command.names.map((label) => ({
      label,
      kind: CompletionItemKind.Function,
      detail: syntaxOf(command).split("\n")[0],
      documentation: { kind: "markdown" as const, value: command.summary },
    })),
  );
}

class Completer {
  private readonly before: string;

  constructor(
    private readonly workspace: Scripts,
    private readonly file: string,
    private readonly line: Line,
    private readonly position: Position,
  ) {
    this.before = line.text.slice(0, position.character);
  }

  offers(): Offer[] {
    const { before } = this;
    const { start, commentStart, command, parameter } = readCursorLine(this.line, before.length);
    if (before.length > commentStart) return this.inComment(before.slice(commentStart));
    const typed = before.slice(start);
    const { isInTextBlock } = this.line;
    if (!isInTextBlock && /^#INC:/i.test(typed))
      return [this.paths(typed.slice(5).trimStart(), /\.(mrl|rem|inc)$/i)];
    if (!isInTextBlock && typed.startsWith(":")) return [];
    // Blanks out finished constants such as `$tab$`, so that their last `$` is not taken for a new name.
    const open = typed.replace(/\$\$[\p{L}\p{Nd}_]*|\$[a-z]{2,6}\$/giu, (found) =>
      found.startsWith("$$") ? found : " ".repeat(found.length),
    );
    const [sigil] = /\$\$[\p{L}\p{Nd}_]*$|\$[a-z]*$/iu.exec(open.slice(-200)) ?? [];
    if (sigil) {
      const constants = sigil.startsWith("$$")
        ? []
        : itemsOf(
            CompletionItemKind.Constant,
            [...CONSTANTS.keys()].filter((name) => name.startsWith("$")),
          );
      return [[before.length - sigil.length, [...this.variables(), ...constants]]];
    }

    if (isInTextBlock) return [];
    const names: Offer = [
      Math.min(start, before.length),
      [...commandItems(), { label: "#INC:", kind: CompletionItemKind.Keyword, detail: "#INC:path" }],
    ];
    if (!parameter) return typed.includes("|") ? [] : [names];
    // `FOR.` is a command, and the start of `FOR.Lines` too.
    const members = names[1].filter(
      ({ label }) => label !== command?.names[0] && label.toLowerCase().startsWith(typed.toLowerCase()),
    );
    return [[start, members], this.inParameter(parameter)];
  }

  private inParameter(parameter: NonNullable<ReturnType<typeof readCursorLine>["parameter"]>): Offer {
    const param = paramAt(parameter, parameter.index);
    const from = this.before.length - this.before.slice(parameter.start).trimStart().length;
    if (param?.kind === "label") return [from, this.labels()];
    if (param?.kind === "output") return [from, this.variables()];
    if (param?.kind !== "subroutine") {
      return [
        Math.max(from, this.before.lastIndexOf(";") + 1),
        itemsOf(CompletionItemKind.EnumMember, param?.choices ?? []),
      ];
    }
    const subroutines = new Map(this.analyses().flatMap(({ symbols }) => [...symbols.subroutines]));
    return [
      from,
      Array.from(subroutines.values(), ({ name, parameters }) => ({
        label: name,
        kind: CompletionItemKind.Function,
        detail: [name, ...parameters].join("|"),
      })),
    ];
  }

  private inComment(comment: string): Offer[] {
    const [, name, gap, value = ""] = /^'\s?@([a-z-]*)([\s:=]*)(.*)$/i.exec(comment) ?? [];
    const end = this.before.length;
    if (name === undefined) return [];
    if (gap === "") {
      const options = Object.entries(OPTIONS).map(([label, option]) => ({
        label,
        kind: CompletionItemKind.Property,
        detail: `'@${label} ${option.value}`.trimEnd(),
        documentation: { kind: "markdown" as const, value: option.summary },
      }));
      return [[end - name.length - value.length, options]];
    }
    switch (name.toLowerCase()) {
      case "allow": {
        const codes = Array.from(WARNINGS.values(), ({ code, explanation }) => ({
          label: code,
          kind: CompletionItemKind.EnumMember,
          detail: explanation,
        }));
        return [[end - (value.split(/[\s,]/).at(-1) as string).length, codes]];
      }
      case "finally":
        return [[end - value.length, this.labels()]];
      case "setup":
        return [this.paths(value, /\.(mrl|rem)$/i)];
      case "cases":
        return [this.paths(value, /\.(csv|tsv|txt)$/i)];
      default:
        return [];
    }
  }

  private analyses(): Analysis[] {
    return this.workspace.scriptsAround(this.file).flatMap(({ analysis }) => analysis ?? []);
  }

  private labels(): CompletionItem[] {
    const names = this.analyses().flatMap(({ listing }) =>
      Array.from(listing.labels.values(), ({ name }) => name),
    );
    return itemsOf(CompletionItemKind.Reference, names);
  }

  private variables(): CompletionItem[] {
    const { workspace, file, position } = this;
    const names = this.analyses().flatMap(({ listing, symbols, script }) => {
      const key = workspace.keyOf(file);
      const address = listing.statements.findLastIndex(
        ({ place }) => place.line <= position.line && workspace.keyOf(place.file.path) === key,
      );
      const isPastEnd = listing.statements[address]?.command.block === "endSubroutine";
      const scope = symbols.scopeAt(isPastEnd ? -1 : address);
      // A variable that only the cursor's line sets is probably a half-typed name, so it is not offered.
      const known = new Set(script.givenSlots?.values());
      for (const { access, slot, line } of symbols.uses) {
        if (access !== "read" && (line.line !== position.line + 1 || workspace.keyOf(line.file.path) !== key))
          known.add(slot);
      }
      const { ofScript, slotNames } = symbols.variables;
      return [...ofScript.values(), ...scope.values()]
        .filter((slot) => known.has(slot))
        .map((slot) => `$$${slotNames[slot]}`);
    });
    return itemsOf(CompletionItemKind.Variable, names);
  }

  private paths(typed: string, ending: RegExp): Offer {
    const slashed = typed.replaceAll("\\", "/");
    const folder = slashed.slice(0, slashed.lastIndexOf("/") + 1);
    const from = this.before.length - slashed.length + folder.length;
    let entries: fs.Dirent[];
    try {
      entries = fs.readdirSync(path.resolve(path.dirname(this.file), folder), { withFileTypes: true });
    } catch {
      return [from, []];
    }
    const isOffered = (entry: fs.Dirent): boolean =>
      !entry.name.startsWith(".") && (entry.isDirectory() || ending.test(entry.name));
    return [
      from,
      entries
        .filter(isOffered)
        .map((entry) =>
          entry.isDirectory()
            ? { label: `${entry.name}/`, kind: CompletionItemKind.Folder }
            : { label: entry.name, kind: CompletionItemKind.File },
        ),
    ];
  }
}
