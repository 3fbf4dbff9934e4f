export const HIGHEST_STRICT_LEVEL = 2;

/** Something that is valid MRL, but looks like a mistake. */
export interface Warning {
  /** What `'@allow` and the reports call it. It is public, and never changes. */
  code: string;
  /**
   * The lowest strict level at which it keeps a script from passing. It is shown at any level. A released level
   * gains no warning, and its warnings find no new cases, so that a strict suite stays green after an upgrade.
   */
  strictLevel: 1 | typeof HIGHEST_STRICT_LEVEL;
  /** What happens, and why that is a mistake. In Markdown. */
  explanation: string;
  /** What the good example does not show: another way to mend it. In Markdown. */
  advice?: string;
  example: Example;
}

/** Two scripts, which the tests run with `$$N` set to 1, `$$TEXT` to `a` and `$$URL` to a server's address. */
export interface Example {
  /** A script that gets this warning, and no other. */
  bad: string;
  /** The mended script, which gets no warning. It passes, unless `goodFails`. */
  good: string;
  /** The mended script does not pass, because it finds the fault that the bad one hid. */
  goodFails?: true;
  /** The files beside both scripts, as text or as bytes. */
  files?: Record<string, string | number[]>;
  /**
   * What running the scripts needs. Without it the tests only compile them, and they never have a desktop.
   */
  needs?: "desktop" | "no drive letters" | "sh";
}
