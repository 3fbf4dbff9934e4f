import type { JSONValue } from "json-p3";
import { type ParseErrorCode, printParseErrorCode, visit } from "jsonc-parser";
import { withStrayBytesRead } from "../../../files/encodings/stray-bytes.js";
import { quote, ScriptError } from "../../script-error.js";
import { expandExponent } from "../decimal-text.js";

const MAX_CHARACTERS = 64 * 1024 * 1024;
export const MAX_DEPTH = 500;

export type Key = string | number;
type Container = Record<Key, JSONValue>;

/** A parsed text, with what JavaScript's own values would lose. Comments and a last comma are allowed. */
export class JsonDocument {
  /** Holds the whole value under the key 0, so that every value has a container. */
  private readonly top = [] as unknown as Container;
  /** Of numbers that a double would print in another way. */
  private readonly spellings = new Map<Container, Map<Key, string>>();
  private readonly doubledKeys = new Map<Container, Set<Key>>();

  constructor(text: string, onProgress: (characters: number) => void) {
    if (text.length > MAX_CHARACTERS) throw new ScriptError("a JSON text may hold at most 64 Mi characters");
    this.parse(withStrayBytesRead(text).replace(/^\ufeff/, ""), onProgress);
  }

  get root(): JSONValue {
    return this.top[0];
  }

  /** A text without its quotes, a number without an exponent, and anything else as compact JSON. */
  textAt(location: Key[]): string {
    let container = this.top;
    let key: Key = 0;
    for (const step of location) {
      container = container[key] as Container;
      key = step;
      if (this.doubledKeys.get(container)?.has(key)) {
        throw new ScriptError(
          `the key ${quote(String(key))} is in one JSON object twice, with different values`,
        );
      }
    }
    const value = container[key];
    if (typeof value === "string") return value;
    const json = this.toJson(container, key);
    const [, sign, whole, fraction = "", exponent] =
      /^(-?)(\d+)(?:\.(\d+))?e([-+]?\d{1,3})$/i.exec(json) ?? [];
    return whole ? sign + expandExponent(whole, fraction, Number(exponent)) : json;
  }

  private toJson(container: Container, key: Key): string {
    const value = container[key];
    if (typeof value === "number") return this.spellings.get(container)?.get(key) ?? String(value);
    if (typeof value !== "object" || value === null) return JSON.stringify(value);
    const inner = (name: Key): string => this.toJson(value as Container, name);
    if (Array.isArray(value)) return `[${value.map((_, index) => inner(index)).join()}]`;
    return `{${Object.keys(value)
      .map((name) => `${JSON.stringify(name)}:${inner(name)}`)
      .join()}}`;
  }

  private parse(text: string, onProgress: (characters: number) => void): void {
    const open = [this.top];
    let name = "";
    const add = (value: JSONValue, spelling?: string): void => {
      const container = open.at(-1) as Container;
      const key = Array.isArray(container) ? container.length : name;
      if (Object.hasOwn(container, key) && container[key] !== value) {
        this.doubledKeys.set(container, (this.doubledKeys.get(container) ?? new Set()).add(key));
      }
      if (key !== "__proto__") container[key] = value;
      else Object.defineProperty(container, key, { value, enumerable: true, configurable: true });
      if (spelling)
        this.spellings.set(container, (this.spellings.get(container) ?? new Map()).set(key, spelling));
      onProgress(32);
    };
    const begin = (container: JSONValue): void => {
      add(container);
      if (open.push(container as Container) > MAX_DEPTH + 1)
        throw new ScriptError(`JSON may be nested at most ${MAX_DEPTH} deep`);
    };
    visit(
      text,
      {
        onObjectBegin: () => begin({}),
        onArrayBegin: () => begin([]),
        onObjectEnd: () => void open.pop(),
        onArrayEnd: () => void open.pop(),
        onObjectProperty(property) {
          name = property;
        },
        onLiteralValue(value, offset, length) {
          const written = typeof value === "number" ? text.slice(offset, offset + length) : undefined;
          add(value, written === String(value) ? undefined : written);
        },
        onError(code, offset, _, line, column) {
          throw invalid(code, text.slice(offset), line, column);
        },
      },
      { allowTrailingComma: true },
    );
  }
}

function invalid(code: ParseErrorCode, rest: string, line: number, column: number): ScriptError {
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
  return new ScriptError(
    `the text is not JSON: ${cause} on line ${line + 1}, column ${column + 1}, ${found}${hint}`,
  );
}
