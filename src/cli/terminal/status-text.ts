import type { Verdict } from "../../../reports/summary.js";
import type { Status } from "../../results/results.js";
import type { Colors } from "./terminal.js";

const COLOR_OF = {
  passed: "green",
  flaky: "yellow",
  skipped: "dim",
  failed: "red",
  error: "red",
  timeout: "red",
  "not-run": "magenta",
} as const;

export function paintStatus(colors: Colors, status: Status, text: string = status): string {
  return colors[COLOR_OF[status]](text);
}

export function paintVerdict(colors: Colors, verdict: Verdict, text: string = verdict): string {
  return paintStatus(colors, verdict === "passed" || verdict === "failed" ? verdict : "not-run", text);
}
