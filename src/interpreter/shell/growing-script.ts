// The script of a shell. Each entry's statements are added at the end, and the whole is analysed again. So earlier
// statements keep their addresses and variables their slots, and one `Machine` can go on from entry to entry.

import { type Analysis, analyseListing, type CompileOptions } from "../analysis/analyse.js";
import { type Listing, readListing, type Statement } from "../analysis/listing.js";
import { DISK } from "../analysis/sources.js";
import type { ErrorCode } from "../error-codes.js";
import { type Diagnostic, Diagnostics, type Message } from "../syntax/diagnostics.js";
import { emptyHeader } from "../syntax/header.js";
import { paramAt } from "../syntax/parse.js";
import type { Place, SizedFile } from "../syntax/source-file.js";
import { FOREGONE_CHECK } from "../warnings/checks.js";
import { UNREAD_RESULT } from "../warnings/files.js";
import { MISPLACED_OPTION, NO_STATEMENTS, UNREACHABLE_CHECK } from "../warnings/flow.js";
import { LOST_VALUE, MISSPELT_VARIABLE } from "../warnings/variables.js";
import type { Warning } from "../warnings/warning.js";
import type { Entry } from "./typed-lines.js";

/** These say that something never happens, which cannot be known while more may be typed. */
const OF_A_WHOLE_SCRIPT = [
  NO_STATEMENTS,
  UNREACHABLE_CHECK,
  MISSPELT_VARIABLE,
  LOST_VALUE,
  UNREAD_RESULT,
  FOREGONE_CHECK,
];

/** Keeps all errors, but only the warnings of the lines from `firstLine` on, and of what they include. */
class EntryDiagnostics extends Diagnostics {
  constructor(private readonly firstLine: number) {
    super();
  }

  override report(kind: ErrorCode | Warning, place: Place, message: Message): void {
    let typed = place;
    while (typed.includedFrom) typed = typed.includedFrom;
    if (typeof kind !== "string" && (typed.line < this.firstLine || OF_A_WHOLE_SCRIPT.includes(kind))) return;
    const isOption = kind === MISPLACED_OPTION && typed === place;
    super.report(kind, place, isOption ? "this option is ignored: the shell has no header" : message);
  }
}

/** A SUB.Define or an include, with the subroutines and labels that it defines, and its addresses. */
interface Definer {
  entry: Entry;
  names: string[];
  start: number;
  end: number;
}

export interface Growth {
  diagnostics: Diagnostic[];
  /** Undefined after an error. Else the earlier entries whose definitions this one has replaced. */
  replaced?: Entry[];
}

const keyOf = (name = ""): string => name.trim().toLowerCase();

export class GrowingScript {
  analysis: Analysis;
  private definers: Definer[] = [];

  constructor(
    private readonly file: SizedFile,
    private readonly options: CompileOptions,
  ) {
    const listing = { statements: [], labels: new Map(), includes: [], unparsed: [], mayGrow: true };
    this.analysis = analyseListing(file, emptyHeader(), listing, options, new EntryDiagnostics(1));
  }

  /** Adds the file's last entry, unless it has an error. */
  add(entry: Entry): Growth {
    const { file, options } = this;
    const { firstLine } = entry;
    const diagnostics = new EntryDiagnostics(firstLine);
    const added = readListing(file, { firstLine }, options.folders, DISK, diagnostics);
    const subroutines = added.statements.filter(({ command }) => command.block === "subroutine");
    // A typed label marks a place among the entries, so no later one can stand for it.
    const labels = subroutines.length + added.includes.length > 0 ? added.labels.keys() : [];
    const names = [...subroutines.map(({ written }) => keyOf(written[0])), ...labels];
    const replaced = this.definers.filter((earlier) => earlier.names.every((name) => names.includes(name)));
    const earlier = replaced.reduce(withNamesFreed, this.analysis.listing);
    const listing = joined(earlier, added, diagnostics);
    const analysis = analyseListing(file, emptyHeader(), listing, options, diagnostics);
    const all = [...diagnostics.errors, ...diagnostics.warnings];
    if (diagnostics.errors.length > 0) return { diagnostics: all };

    this.analysis = analysis;
    this.definers = this.definers.filter((each) => !replaced.includes(each));
    if (names.length > 0)
      this.definers.push({ entry, names, start: earlier.statements.length, end: listing.statements.length });
    return { diagnostics: all, replaced: replaced.map((each) => each.entry) };
  }
}

function joined(earlier: Listing, added: Listing, diagnostics: Diagnostics): Listing {
  const offset = earlier.statements.length;
  const labels = new Map(earlier.labels);
  for (const [key, label] of added.labels) {
    if (labels.has(key)) diagnostics.report("bad-label", label.namePlace, `the label ${label.name} is taken`);
    else labels.set(key, { ...label, address: label.address + offset });
  }
  const includes = added.includes.map((each) => ({
    ...each,
    start: each.start + offset,
    end: each.end + offset,
  }));
  return {
    ...earlier,
    statements: earlier.statements.concat(added.statements),
    labels,
    includes: earlier.includes.concat(includes),
    unparsed: added.unparsed.map(({ place, address }) => ({ place, address: address + offset })),
  };
}

/** Renames what an entry defines, and its own uses of that. Its statements must stay, to keep the later addresses. */
function withNamesFreed(listing: Listing, { entry, names, start, end }: Definer): Listing {
  const renamed = (name: string): string =>
    names.includes(keyOf(name)) ? `${name.trim()}|${entry.firstLine}` : name;
  const isName = (statement: Statement, index: number): boolean => {
    const kind = paramAt(statement, index)?.kind;
    return (
      kind === "label" || kind === "subroutine" || (index === 0 && statement.command.block === "subroutine")
    );
  };
  const statements = listing.statements.map((statement, address) => {
    if (address < start || address >= end) return statement;
    const written = statement.written.map((text, index) => (isName(statement, index) ? renamed(text) : text));
    return { ...statement, written };
  });
  const labels = new Map(Array.from(listing.labels, ([key, label]) => [renamed(key), label]));
  return { ...listing, statements, labels };
}
