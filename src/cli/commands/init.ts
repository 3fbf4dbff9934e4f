import fs from "node:fs";
import path from "node:path";
import { configSchema } from "../../options/config-file.js";
import { describeError, errorCode, UserError } from "../../text/errors.js";
import { printableLine } from "../../text/printable.js";
import { cliCommand } from "../cli-command.js";
import { EXIT } from "../exit-codes.js";
import { stdout } from "../terminal/terminal.js";

const SUITE = "suite";
const SCHEMA = "mrl.schema.json";
const CONFIG = { $schema: `./${SCHEMA}`, paths: [SUITE], strictLevel: 2 };

const SAMPLE_SUITE = {
  "data/orders.csv": `order,customer,quantity,price
10231,Atelier du Pont,12,4.50
10232,"Baker, Hill & Co",3,19.90
10233,Atelier du Pont,40,0.35
`,
  "orders-are-valid.mrl": `' Every order has a number of five digits and a quantity above 0.
FOR.Rows|data/orders.csv
  ROW.Get|order|$$ORDER
  TST.Matches|$$ORDER|^\\d{5}$|an order number has five digits
  ROW.Number|quantity|$$QUANTITY
  TST.True|$$QUANTITY>0|the quantity must be above 0
NEX.
`,
  "total-is-right.mrl": `' The orders add up to the amount on the invoice.
$$TOTAL=0
FOR.Rows|data/orders.csv
  ROW.Number|quantity|$$QUANTITY
  ROW.Number|price|$$PRICE
  CAL.$$TOTAL=$$TOTAL+$$QUANTITY*$$PRICE
NEX.
PRT.The total is $$TOTAL
TST.Equal|$$TOTAL|127.7|the orders do not add up to the invoice
`,
};

const json = (value: object): string => `${JSON.stringify(value, null, 2)}\n`;
const shown = (file: string): string => printableLine(path.normalize(file));

/** Creates a file, or a folder without `content`. Gives false if the name is taken, even by a dangling link. */
function create(file: string, content?: string): boolean {
  try {
    if (content === undefined) fs.mkdirSync(file);
    else fs.writeFileSync(file, content, { flag: "wx" });
  } catch (error) {
    if (errorCode(error) !== "EEXIST") throw new UserError(`cannot create ${file}: ${describeError(error)}`);
    stdout.line(`kept     ${shown(file)}`);
    return false;
  }
  if (content !== undefined) stdout.line(`created  ${shown(file)}`);
  return true;
}

export const command = cliCommand({
  usage: "[FOLDER]",
  argumentCount: [0, 1],
  flags: {},
  examples: [["mrl init", "Start a project in this folder"]],
  run([folder = "."]) {
    fs.mkdirSync(folder, { recursive: true });
    const hasOurConfig = create(path.join(folder, "mrl.config.json"), json(CONFIG));
    create(path.join(folder, SCHEMA), json(configSchema()));
    // Samples do not belong among the scripts of a suite that is there.
    const hasSamples = create(path.join(folder, SUITE));
    for (const [name, content] of hasSamples ? Object.entries(SAMPLE_SUITE) : []) {
      const file = path.join(folder, SUITE, name);
      fs.mkdirSync(path.dirname(file), { recursive: true });
      create(file, content);
    }
    const where = path.resolve(folder) === process.cwd() ? "" : ` in ${shown(folder)}`;
    const call = hasOurConfig ? "mrl run" : `mrl run ${SUITE} --strict-level 2`;
    stdout.line(`\nNext${where}: \`${call}\`, and then \`mrl report --open\`.`);
    return EXIT.green;
  },
});
