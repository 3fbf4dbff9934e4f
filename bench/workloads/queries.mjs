import assert from "node:assert/strict";
import path from "node:path";
import { mrl, PYTHON, ratio, write } from "../measure.mjs";

const printing = (command, answer) => ({
  command,
  check: (stdout) => assert.equal(stdout.trim(), String(answer)),
});
const orders = (count) =>
  Array.from({ length: count }, (_, id) => ({ id: id % (count - 10), total: (id % 100) + 0.5 }));

export const xpath = {
  title: "Find the repeated ids among 5,000 XML records",
  rounds: 3,
  setUp(folder) {
    const query = "count(//order[@id=preceding-sibling::order/@id])";
    const records = orders(5000).map(({ id, total }) => `<order id="${id}">${total}</order>`);
    write(path.join(folder, "orders.xml"), `<orders>${records.join("\n")}</orders>`);
    write(path.join(folder, "repeats.mrl"), `FIL.Read|orders.xml|$$XML\nXML.Get|$$XML|${query}\nPRT.$tos$`);
    return {
      "XML.Get": printing(mrl("exec", "repeats.mrl"), 10),
      xmllint: printing(["xmllint", "--xpath", query, "orders.xml"], 10),
    };
  },
  targets: [ratio("XML.Get", "xmllint")],
};

export const jsonpath = {
  title: "Filter 200,000 JSON records",
  rounds: 5,
  setUp(folder) {
    write(path.join(folder, "orders.json"), JSON.stringify({ orders: orders(200_000) }));
    write(
      path.join(folder, "filter.mrl"),
      "FIL.Read|orders.json|$$JSON\nJSN.All|$$JSON|orders[?@.total>50].id|1\nPRT.$tos$",
    );
    const python =
      'import json; print(len([o["id"] for o in json.load(open("orders.json"))["orders"] if o["total"] > 50]))';
    return {
      "JSN.All": printing(mrl("exec", "filter.mrl"), 100_000),
      CPython: printing([PYTHON, "-c", python], 100_000),
    };
  },
  targets: [ratio("JSN.All", "CPython")],
};
