// This folder makes text for people, and every layer may import it. This file formats numbers, times and
// sizes. errors.ts words errors, and suggest.ts and near-miss.ts find the name that was probably meant.
// printable.ts and secrets.ts make a user's text safe to show. line-diff.ts, trace-text.ts and debug-log.ts
// make longer texts.

import { type Counts, STATUSES } from "../results/results.js";

/** A number with thousands separators. Intl would do, but takes 20 ms to load. */
export function formatCount(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ",");
}

export function plural(count: number, noun: string, many = `${noun}s`): string {
  return `${formatCount(count)} ${count === 1 ? noun : many}`;
}

export function formatDuration(milliseconds: number): string {
  if (milliseconds < 1) return "<1 ms";
  if (milliseconds < 999.5) return `${Math.round(milliseconds)} ms`;
  if (milliseconds < 59_950) return `${(milliseconds / 1000).toFixed(1)} s`;
  const seconds = Math.round(milliseconds / 1000);
  const minutes = Math.floor(seconds / 60);
  return minutes < 60
    ? `${minutes} min ${seconds % 60} s`
    : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

export function formatBytes(bytes: number): string {
  const units = ["bytes", "kB", "MB", "GB", "TB"];
  const power = Math.min(Math.floor(Math.log10(Math.max(bytes, 1)) / 3), units.length - 1);
  return `${power === 0 ? bytes : (bytes / 1000 ** power).toFixed(1)} ${units[power]}`;
}

/** `12 passed, 1 failed`: the statuses that occur. */
export function formatCounts(
  counts: Counts,
  paint = (_status: keyof Counts, text: string): string => text,
): string {
  const parts = STATUSES.filter((status) => counts[status] > 0).map((status) =>
    paint(status, `${formatCount(counts[status])} ${status}`),
  );
  return parts.join(", ") || "no scripts";
}
