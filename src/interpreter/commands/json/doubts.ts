// Warns of JSON that holds something else than the data that a script expects.

import type { Machine } from "../../runtime/machine.js";
import { statementsAfter } from "../../runtime/tracing/later-tests.js";
import { isSoughtIn, isWrittenIn, soleVariable, templateIn } from "../../runtime/tracing/origins.js";
import { quote } from "../../script-error.js";
import { UNLIKE_VALUES } from "../../warnings/checks.js";
import { NOTHING_TO_SEARCH } from "../../warnings/evidence.js";
import { JsonObject, type JsonValue, toScriptText } from "./value.js";

/** For a query that has found nothing. A tool that could not do its work often says so in place of its findings. */
export function warnOfErrorReply(machine: Machine, document: JsonValue): void {
  const error = machine.script.checks && document instanceof JsonObject ? document.get("error") : undefined;
  if (!error || !(typeof error === "string" || (error instanceof JsonObject && error.size > 0))) return;
  machine.warn(NOTHING_TO_SEARCH, () =>
    isWrittenIn(machine.script, "error")
      ? undefined
      : `nothing is found, and the JSON reports an error: ${quote(toScriptText(error))}`,
  );
}

/** For a query that has found null, which a script gets as a word of four letters. */
export function warnOfMeasuredNull(machine: Machine, slot: number): void {
  const { script, address } = machine;
  machine.warn(UNLIKE_VALUES, () => {
    const measure = statementsAfter(script, address).find(
      ({ command, args }) =>
        command.params[1]?.role === "countResult" && soleVariable(templateIn(args[0])) === slot,
    );
    if (!measure || !script.checks || isSoughtIn(script, "null")) return undefined;
    return `this is null, and line ${measure.place.line} measures it as the word "null"; test for that first`;
  });
}
