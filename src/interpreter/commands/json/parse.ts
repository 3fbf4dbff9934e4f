import { type ParseErrorCode, printParseErrorCode, visit } from "jsonc-parser";
import { withStrayBytesRead } from "../../../files/encodings/stray-bytes.js";
import type { Machine } from "../../runtime/machine.js";
import { quote, ScriptError } from "../../script-error.js";
import { isSameValue, JsonObject, type JsonValue, numberOf } from "./value.js";

export const MAX_JSON_CHARACTERS = 64 * 1024 * 1024;
export const MAX_JSON_DEPTH = 500;
export const TOO_DEEP = `JSON may be nested at most ${MAX_JSON_DEPTH} deep`;
const BYTES_PER_VALUE = 64;

export function assertJsonLength(characters: number): void {
  if (characters > MAX_JSON_CHARACTERS)
    throw new ScriptError("a JSON text may hold at most 64 Mi characters");
}

/** Comments and a comma after the last element are allowed. `subject` is what an error calls the text. */
export function parseJson(machine: Machine, written: string, subject = "the text"): JsonValue {
  assertJsonLength(written.length);
  const text = withStrayBytesRead(written).replace(/^\ufeff/, "");
  const top: JsonValue[] = [];
  let current: { container: JsonValue[] | JsonObject; name: string } = { container: top, name: "" };
  const enclosing: (typeof current)[] = [];

  const add = (value: JsonValue): void => {
    const { container, name } = current;
    machine.allocated(BYTES_PER_VALUE);
    if (Array.isArray(container)) return void container.push(value);
    if (container.has(name) && !isSameValue(value, container.get(name)))
      container.doubled = (container.doubled ?? new Set()).add(name);
    container.set(name, value);
  };
  const begin = (container: JsonValue[] | JsonObject): void => {
    if (enclosing.push(current) > MAX_JSON_DEPTH) throw new ScriptError(TOO_DEEP);
    current = { container, name: "" };
  };
  const end = (): void => {
    const { container } = current;
    current = enclosing.pop() as typeof current;
    add(container);
  };
  visit(
    text,
    {
      onObjectBegin: () => begin(new JsonObject()),
      onArrayBegin: () => begin([]),
      onObjectEnd: end,
      onArrayEnd: end,
      onObjectProperty(name) {
        current.name = name;
      },
      onLiteralValue: (value, offset, length) =>
        add(typeof value === "number" ? numberOf(text.slice(offset, offset + length)) : value),
      onError(code, offset, _, line, column) {
        throw new ScriptError(
          `${subject} is not JSON: ${describeFault(code, text.slice(offset), line, column)}`,
        );
      },
    },
    { allowTrailingComma: true },
  );
  return top[0] as JsonValue;
}

export const doubledKey = (name: string): ScriptError =>
  new ScriptError(`the key ${quote(name)} is in one JSON object twice, with different values`);

function describeFault(code: ParseErrorCode, rest: string, line: number, column: number): string {
  const cause = printParseErrorCode(code)
    .replace(/\B[A-Z]+/g, " $&")
    .toLowerCase();
  const found = rest === "" ? "where the text ends" : `at ${quote(rest.split(/[\r\n]/, 1)[0] ?? "")}`;
  const isPath = /^[^\s{["<]+\.json\w?$/i.test(rest);
  const isNextValue = cause.startsWith("end of file") && /^[{[]/.test(rest);
  const hint = isPath
    ? "; give a file's text, from FIL.Read"
    : isNextValue
      ? "; read JSON Lines with FOR.Lines"
      : "";
  return `${cause} on line ${line + 1}, column ${column + 1}, ${found}${hint}`;
}
