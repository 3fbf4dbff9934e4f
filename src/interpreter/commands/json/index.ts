import { type Command, command, param } from "../command.js";
import { lazyRun } from "../lazy-run.js";
import { optionalDefault, optionalResult } from "../lookup.js";

const querying = lazyRun(() => import("./query.js"));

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
    params: [text, path, param.arrayToFill],
    run: querying((work) => work.getAll),
  }),
];
