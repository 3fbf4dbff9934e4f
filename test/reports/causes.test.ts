import { expect, test } from "vitest";
import { Causes } from "../../reports/causes.js";

const failure = (message) => ({ file: "a.mrl", line: 1, message });
const check = (message, source) => ({
  ...failure(message),
  expected: "1",
  actual: "2",
  excerpt: { firstLine: 1, lines: [source] },
});

test.each([
  [[failure("late by 5 s"), failure("late by 5 s")], ["late by 5 s"]],
  [[failure("late by 5 s"), failure("late by 1,200.5 s"), failure("late by 5 s")], ["late by … s"]],
  [
    [failure("cannot read /a/b.txt: gone"), failure("cannot read C:\\c\\d.txt: gone")],
    ["cannot read …: gone"],
  ],
  [
    [failure("debit/credit mismatch"), failure("input/output mismatch")],
    ["debit/credit mismatch", "input/output mismatch"],
  ],
  [[failure("no data/a.csv"), failure("no in/b.txt"), failure("no ./c"), failure("no d/2031")], ["no …"]],
  ...["HTTP %", "HTTP/1.1 %", "status: %", "it answered %", "got % Oops", "exit code %"].map((form) => [
    [404, 500, 404].map((code, index) => failure(`${form.replace("%", code)} after ${index} s`)),
    [`${form.replace("%", 404)} after … s`, `${form.replace("%", 500)} after 1 s`],
  ]),
  [
    [failure('no window "Form 1"'), failure('no window "Form 2"')],
    ['no window "Form 1"', 'no window "Form 2"'],
  ],
  [
    [check("the values differ", "TST.Equal|$$A|1"), check("the values differ", "TST.Equal|$$B|1")],
    ["the values differ ($$A)", "the values differ ($$B)"],
  ],
  [
    [check("wrong sum", "TST.Equal|$$A|1|wrong sum"), check("wrong sum", "TST.Equal|$$B|1|wrong sum")],
    ["wrong sum"],
  ],
])("groups case %#", (failures, titles) => {
  const causes = new Causes();
  for (const each of failures) causes.add("failed", each);
  expect(causes.list.map(({ title }) => title)).toEqual(titles);
});

test("past the limit of causes, no failure is lost", () => {
  const causes = new Causes();
  for (let index = 0; index < 6000; index++) causes.add("error", failure(`"${index}"`));
  expect(causes.list).toHaveLength(5001);
  expect(causes.list.at(-1)).toEqual({ status: "error", title: "other causes", scripts: 1000 });
});
