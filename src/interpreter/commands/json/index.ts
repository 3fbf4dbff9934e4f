import { type Command, command, param } from "../command.js";
import { lazyRun } from "../lazy-run.js";
import { checkConstant, optionalDefault, optionalResult } from "../lookup.js";
import { isJsonMode } from "./set-mode.js";

const querying = lazyRun(() => import("./query.js"));
const editing = lazyRun(() => import("./edit.js"));
const yaml = lazyRun(() => import("./yaml.js"));

const text = param.text("text");
const path = param.text("path");
const ORDERS = '$$JSON={"orders": [{"id": 9007199254740993, "sum": 1.10}, {"id": 2, "sum": 7}]}';

export const jsonCommands: Command[] = [
  command({
    names: ["JSN.Get"],
    origin: "extension",
    summary:
      "Gives the first value that a JSONPath finds. Finding none is an error, unless there is a default.",
    details:
      "The `$.` at the start is optional. Numbers keep all their digits, and an object or an array is given " +
      "as JSON. See [JSON](data.md#json).",
    example: { source: `${ORDERS}\nJSN.Get|$$JSON|orders[0].id|$$ID\nPRT.$$ID`, output: "9007199254740993" },
    answers: "fails if missing",
    params: [text, path, optionalResult, optionalDefault],
    run: querying((work) => work.getFirst),
  }),
  command({
    names: ["JSN.All"],
    origin: "extension",
    summary: "Puts all values that a JSONPath finds into an array, and pushes their number.",
    details: "An empty list or a filter may find none, but a name that is not there is an error.",
    example: {
      source: `${ORDERS}\nJSN.All|$$JSON|orders[*].sum|1\nARR.Join|1| |$$ALL\nPRT.$tos$: $$ALL`,
      output: "2: 1.10 7",
    },
    answers: "fails if missing",
    params: [text, path, param.arrayToFill],
    run: querying((work) => work.getAll),
  }),
  command({
    names: ["JSN.Type"],
    origin: "extension",
    summary:
      "Gives `string`, `number`, `boolean`, `null`, `array` or `object`: the type of the value at a JSONPath.",
    details: "Finding none is an error, unless there is a default.",
    example: { source: 'JSN.Type|{"paid": "true"}|paid|$$TYPE\nPRT.$$TYPE', output: "string" },
    answers: "fails if missing",
    params: [text, path, optionalResult, optionalDefault],
    run: querying((work) => work.getType),
  }),
  command({
    names: ["JSN.Set"],
    origin: "extension",
    summary: "Sets a member or an element in a variable's JSON, and makes the objects and arrays on the way.",
    details:
      "The value is a string, escaped as needed, unless `json` follows. An empty variable begins a new document. " +
      "See [writing JSON](data.md#writing-json).",
    example: {
      source: 'JSN.Set|$$DOC|user.name|Ann "A" Lee\nJSN.Set|$$DOC|items[0].count|2|json\nPRT.$$DOC',
      output: '{"user":{"name":"Ann \\"A\\" Lee"},"items":[{"count":2}]}',
    },
    params: [
      param.output("DOCUMENT"),
      path,
      param.text("value"),
      param.optional(param.offering(param.literal("json"), ["json"])),
    ],
    lint: (use) => checkConstant(use, 3, isJsonMode),
    run: editing((work) => work.setValue),
  }),
  command({
    names: ["YML.Json"],
    origin: "extension",
    summary: "Gives a YAML 1.2 text as JSON, so that the `JSN.` commands and `TST.Json` apply.",
    details: "Numbers keep their digits, and several documents give an array. See [YAML](data.md#yaml).",
    example: {
      source: "YML.Json|ports: [80, 443]$lf$version: 1.10|$$JSON\nPRT.$$JSON",
      output: '{"ports":[80,443],"version":1.10}',
    },
    answers: "fails if missing",
    params: [text, optionalResult],
    run: yaml((work) => work.yamlToJson),
  }),
];
