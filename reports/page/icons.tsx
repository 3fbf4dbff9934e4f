import type { VNode } from "preact";

/** Each status has a shape of its own, so that none depends on colour. */
const PATHS = {
  passed: "M4.5 8.4l2.4 2.4 4.6-5.2",
  failed: "M5.2 5.2l5.6 5.6M10.8 5.2l-5.6 5.6",
  error: "M8 4.2v4.6M8 11.6v.1",
  timeout: "M8 4.2V8l2.6 1.8",
  flaky: "M3.8 8.8c1.2-3 2.8-3 4.2-.8s3 2.2 4.2-.8",
  skipped: "M4.5 8h7M8.8 5.3L11.5 8l-2.7 2.7",
  "not-run": "M5 8h6",
  paused: "M6.2 5v6M9.8 5v6",
  next: "M6 3.5L10.5 8 6 12.5",
  previous: "M10 3.5L5.5 8l4.5 4.5",
  close: "M3.5 3.5l9 9M12.5 3.5l-9 9",
  search: "M7 2.5a4.5 4.5 0 100 9 4.5 4.5 0 000-9zM10.5 10.5l3 3",
  theme: "M13.5 9.5A5.8 5.8 0 016.5 2.5a5.8 5.8 0 107 7z",
  picture: "M2 3h12v10H2zM2 11l3.5-3.5 3 3 2-2L14 12",
  file: "M4 1.8h5l3.5 3.5v8.9H4zM9 1.8v3.5h3.5",
} as const;

export type IconName = keyof typeof PATHS;

export function Icon({ name }: { name: IconName }): VNode {
  return (
    <svg class="icon" viewBox="0 0 16 16" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}
