import { type Command, command, param } from "../command.js";
import { lazyRun } from "../lazy-run.js";
import { optionalDefault, optionalResult } from "../lookup.js";

const querying = lazyRun(() => import("./query.js"));

const text = param.text("text");
const xpath = param.text("xpath");
const array = param.arrayToFill;
const ORDERS = '$$XML=<orders xmlns="urn:shop"><order id="7">tea</order><order id="8">milk</order></orders>';

export const xmlCommands: Command[] = [
  command({
    names: ["XML.Get"],
    origin: "extension",
    summary:
      "Gives the text of the first node that an XPath finds. Finding none is an error, unless there is a default.",
    details:
      "It takes XPath 1.0, also with a result such as `count(//order)`. A name without a prefix finds those " +
      "that have none, in whichever default namespace. See [XML](data.md#xml).",
    example: { source: `${ORDERS}\nXML.Get|$$XML|/orders/order[@id=8]|$$TXT\nPRT.$$TXT`, output: "milk" },
    answers: "fails if missing",
    params: [text, xpath, optionalResult, optionalDefault],
    run: querying((work) => work.getFirst),
  }),
  command({
    names: ["XML.All"],
    origin: "extension",
    summary: "Puts the text of all nodes that an XPath finds into an array, and pushes their number.",
    example: {
      source: `${ORDERS}\nXML.All|$$XML|//order/@id|1\nARR.Join|1|,|$$ALL\nPRT.$tos$: $$ALL`,
      output: "2: 7,8",
    },
    answers: "fails if missing",
    params: [text, xpath, array],
    run: querying((work) => work.getAll),
  }),
  command({
    names: ["XML.Elements"],
    origin: "extension",
    summary: "Like `XML.All`, but gives each element as XML, so that a loop can ask about one at a time.",
    example: {
      source: `${ORDERS}\nXML.Elements|$$XML|//order|1\nARR.Get|1|1|$$ORDER\nXML.Get|$$ORDER|/order/@id|$$ID\nPRT.$$ID`,
      output: "8",
    },
    answers: "fails if missing",
    params: [text, xpath, array],
    run: querying((work) => work.getElements),
  }),
];
