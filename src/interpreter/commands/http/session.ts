// What a script has set for its requests, and what it remembers of their answers.

import { isUtf8 } from "node:buffer";
import { X509Certificate } from "node:crypto";
import type { IncomingMessage } from "node:http";
import { readRegularFile } from "../../../files/read-file.js";
import { attemptState } from "../../runtime/attempt-state.js";
import type { Machine } from "../../runtime/machine.js";
import { quote, ScriptError } from "../../script-error.js";
import type { Slot } from "../command.js";
import { attempt } from "../file/access.js";
import { whatIsThere } from "../lookup.js";
import { queryDoubtsOf } from "../query-doubts.js";
import { Cookies } from "./cookies.js";
import { parseHeaderName, parseHttpOptions } from "./parameters.js";

const MAX_CA_BYTES = 16 * 1024 * 1024;
const MAX_HEADER_LENGTH = 16 * 1024;
/** A shorter credential is too likely to be ordinary text to be masked in all of a script's output. */
const SHORTEST_SECRET = 8;
/**
 * The most credentials that are masked. A script that signs each request anew would otherwise keep slowing
 * down.
 */
const MAX_SECRETS = { login: 100, cookie: 1000 };
export type CredentialKind = keyof typeof MAX_SECRETS;

export type FormPart = { name: string; value: string } | { name: string; file: string };

export class Session {
  timeoutSeconds = 30;
  followsRedirects = true;
  /** The certificates to trust instead of the usual ones, as PEM. */
  ca: string | undefined;
  user = "";
  password = "";
  /** By lower-case name. */
  readonly headers = new Map<string, string>();
  /** The form fields for the next request. */
  form: FormPart[] = [];
  readonly cookies = new Cookies();
  lastResponse: IncomingMessage | undefined;
  private readonly secrets = { login: new Set<string>(), cookie: new Set<string>() };

  constructor(private readonly machine: Machine) {}

  /** Masks a credential as TST.Secret would, as it shows in the variables of failures and traces too. */
  hide(credential: string, kind: CredentialKind = "login"): void {
    const secrets = this.secrets[kind];
    if (credential.trim().length < SHORTEST_SECRET || secrets.size >= MAX_SECRETS[kind]) return;
    secrets.add(credential);
    this.machine.host.addSecret(credential);
  }
}

export const sessionOf = attemptState((machine) => new Session(machine));

/** What follows a scheme such as `Bearer`. */
export const credentialIn = (authorization: string): string => authorization.trim().replace(/^\S+\s+/, "");

export function setHeader(machine: Machine, writtenName: string, value: string): void {
  const session = sessionOf(machine);
  const name = parseHeaderName(writtenName);
  if (value.length > MAX_HEADER_LENGTH)
    throw new ScriptError("a header may be at most 16 Ki characters long");
  if (name.endsWith("authorization")) session.hide(credentialIn(value));
  if (/[\r\n]/.test(value))
    throw new ScriptError(`the header ${writtenName.trim()} holds a line end; take it off with STR.Trim`);
  if (/[^\t -~\x80-\uffff]/.test(value))
    throw new ScriptError(`the header ${writtenName.trim()} holds a control character`);
  // Node sends each character of a header as one byte.
  if (value.trim() !== "") session.headers.set(name, Buffer.from(value.trim()).toString("latin1"));
  else session.headers.delete(name);
}

/** Node reads each byte of a header as a character, but most servers write UTF-8. */
export function headerText(raw: string): string {
  const bytes = Buffer.from(raw, "latin1");
  return isUtf8(bytes) ? bytes.toString() : raw;
}

export function getHeader(machine: Machine, written: string, result?: Slot, fallback?: string): void {
  const headers = sessionOf(machine).lastResponse?.headersDistinct;
  if (!headers) throw new ScriptError("there is no response: make a request first");
  const name = written.trim().toLowerCase();
  const values = Object.hasOwn(headers, name) ? headers[name] : undefined;
  const value = values?.map(headerText).join(name === "set-cookie" ? "\n" : ", ") ?? fallback;
  if (value === undefined) {
    const names = Object.keys(headers);
    throw new ScriptError(
      `the response has no header ${quote(written)}; ${whatIsThere(name, names, names.length)}`,
    );
  }
  const search = queryDoubtsOf(machine).searchFor("header", written.trim());
  search.wasFound ||= values !== undefined;
  for (const other of values ? [] : Object.keys(headers)) search.sawInstead(other);
  machine.set(result, value);
}

export function addField(machine: Machine, name: string, value: string): void {
  if (name.trim() === "") throw new ScriptError("a field needs a name");
  sessionOf(machine).form.push({ name: name.trim(), value });
}

export function addFile(machine: Machine, name: string, file: string): void {
  sessionOf(machine).form.push({ name: name.trim(), file });
}

export function setOptions(machine: Machine, written: string): void {
  const session = sessionOf(machine);
  const { caFile, ...options } = parseHttpOptions(written);
  Object.assign(session, options);
  if (options.password) session.hide(options.password);
  if (options.user === "" && options.password === undefined) session.password = "";
  if (caFile !== undefined)
    session.ca = caFile === "" ? undefined : readCertificates(machine.paths.resolve(caFile));
}

/** TLS would take a file without any certificate, and then trust nothing. */
function readCertificates(file: string): string {
  const bytes = attempt(`read ${file}`, () => readRegularFile(file, MAX_CA_BYTES));
  const text = bytes.toString();
  try {
    const first = new X509Certificate(bytes);
    return text.includes("-----BEGIN") ? text : first.toString();
  } catch {
    throw new ScriptError(`${file} holds no certificate in PEM or DER form`);
  }
}
