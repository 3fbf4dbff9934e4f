import { type Command, command, param } from "../command.js";
import { lazyRun } from "../lazy-run.js";
import { checkConstant, optionalDefault, optionalResult } from "../lookup.js";
import { INI_OPTION_WORDS, iniOptionsOf, parseIniOptions } from "./options.js";

const editing = lazyRun(() => import("./settings.js"));

const place = [param.path("path"), param.text("section"), param.text("key")] as const;
const WRITE = "FIL.Write|a.ini|[Database]$lf$Port = 5432 ; the usual one";

export const iniCommands: Command[] = [
  command({
    names: ["INI.Get"],
    origin: "extension",
    summary: "Gives a value of an INI file. One that is not there is an error, unless there is a default.",
    details:
      "Letter case does not matter in the section and the key, unless the dialect says so. An empty section means " +
      "the lines above the first one. See [INI files](data.md#ini-files).",
    example: { source: `${WRITE}\nINI.Get|a.ini|database|port|$$PORT\nPRT.$$PORT`, output: "5432" },
    answers: "fails if missing",
    params: [...place, optionalResult, optionalDefault],
    run: editing((work) => work.getSetting),
  }),
  command({
    names: ["INI.Set"],
    origin: "extension",
    summary: "Sets a value of an INI file, and leaves every other byte as it was.",
    details:
      "A missing key, section or file is added. Where [dialects](data.md#ini-dialects) disagree about the change, " +
      "it is an error until `INI.Options` names one.",
    example: {
      source: `${WRITE}\nINI.Set|a.ini|database|port|6543\nFIL.Read|a.ini|$$TXT\nPRT.$$TXT`,
      output: "[Database]\nPort = 6543 ; the usual one",
    },
    params: [...place, param.text("value")],
    run: editing((work) => work.setSetting),
  }),
  command({
    names: ["INI.Options"],
    origin: "extension",
    summary: "Names the dialect in which later `INI.` commands read and write.",
    details:
      "`Dialect=` takes `git`, `python`, `systemd`, `windows` or `common`, and `auto` goes back to naming none. " +
      "See [INI dialects](data.md#ini-dialects).",
    example: {
      source:
        "FIL.Write|a.ini|[DEFAULT]$lf$port = 80$lf$[web]\nINI.Options|Dialect=python\nINI.Get|a.ini|web|port|$$PORT\nPRT.$$PORT",
      output: "80",
    },
    params: [param.offering(param.text("options"), INI_OPTION_WORDS)],
    lint: (use) => checkConstant(use, 0, parseIniOptions),
    run: (machine, options) => void Object.assign(iniOptionsOf(machine), parseIniOptions(options)),
  }),
];
