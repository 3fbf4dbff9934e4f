import { attemptState } from "../../runtime/attempt-state.js";
import { choose, parseOptionList } from "../option-list.js";

const DIALECT_NAMES = ["git", "python", "systemd", "windows", "common", "auto"] as const;
export type DialectName = (typeof DIALECT_NAMES)[number];

export interface IniOptions {
  dialect: DialectName;
}

export const INI_OPTION_WORDS = DIALECT_NAMES.map((name) => `Dialect=${name}`);

export const parseIniOptions = (written: string): Partial<IniOptions> =>
  parseOptionList<IniOptions>(written, {
    Dialect: (value) => ({
      dialect: choose("Dialect", value, Object.fromEntries(DIALECT_NAMES.map((name) => [name, name]))),
    }),
  });

/** What INI.Options has set. */
export const iniOptionsOf = attemptState((): IniOptions => ({ dialect: "auto" }));
