// HTP.Check, HTP.Request and HTP.Download.

import type { IncomingMessage } from "node:http";
import path from "node:path";
import { isFolder } from "../../../files/folder-reader.js";
import { AtomicFile } from "../../../files/writing/atomic-write.js";
import { plural } from "../../../text/format.js";
import { clip } from "../../../text/printable.js";
import type { Machine } from "../../runtime/machine.js";
import { ScriptError } from "../../script-error.js";
import { UNREAD_STATUS } from "../../warnings/services.js";
import type { Slot } from "../command.js";
import { attempt, change } from "../file/access.js";
import { pushFailureCode } from "../unread-code.js";
import { type Content, contentOf, isJson } from "./content.js";
import { Exchange } from "./exchange.js";
import { parseMethod, parseUrl } from "./parameters.js";
import { bodyOf, bodyText, isBinary, wholeBody } from "./response-body.js";
import { headerText, sessionOf } from "./session.js";

const SHOWN_OF_A_BODY = 500;
/**
 * How much of a body is masked: far more than is shown, so that no secret is cut in two before it is masked.
 */
const MASKED_OF_A_BODY = 64 * 1024;

interface Answer {
  exchange: Exchange;
  response: IncomingMessage;
  bytes: Buffer;
  text: string;
}

const PARTIAL_CONTENT = 206;

/** A piece of a file is no success, unless the script asked for one. */
function isSuccess(machine: Machine, { statusCode = 0 }: IncomingMessage): boolean {
  if (statusCode === PARTIAL_CONTENT) return sessionOf(machine).headers.has("range");
  return statusCode >= 200 && statusCode < 300;
}

function prepare(
  machine: Machine,
  method: string,
  address: string,
  text?: string,
): [Exchange, Content | undefined] {
  const session = sessionOf(machine);
  const form = session.form.splice(0);
  const url = parseUrl(address);
  const content = contentOf(method, url, text, form, session.headers.get("content-type"));
  return [new Exchange(machine, method, url, content), content];
}

async function readAnswer(
  machine: Machine,
  exchange: Exchange,
  response: IncomingMessage,
  method: string,
): Promise<Answer> {
  const bytes = await wholeBody(response, method);
  const text = bodyText(machine, response, bytes, () => `the answer to ${exchange.describe()}`);
  return { exchange, response, bytes, text };
}

async function request(
  machine: Machine,
  writtenMethod: string,
  address: string,
  result: Slot,
  text: string | undefined,
): Promise<Answer & { content: Content | undefined }> {
  const method = parseMethod(writtenMethod);
  const [exchange, content] = prepare(machine, method, address, text);
  const answer = await exchange.run((response) => readAnswer(machine, exchange, response, method));
  machine.set(result, machine.checked(answer.text));
  return { ...answer, content };
}

function describeStatus({
  exchange,
  response: { statusCode = 0, statusMessage = "", headers },
}: Answer): string {
  const location = statusCode < 400 && headers.location ? ` to ${headerText(headers.location)}` : "";
  return `${exchange.describe()} gave ${clip(exchange.masked(`${statusCode} ${statusMessage}`.trim() + location), SHOWN_OF_A_BODY)}`;
}

function failWith(machine: Machine, answer: Answer, remark = ""): never {
  const { exchange, bytes, text } = answer;
  const start = isBinary(bytes)
    ? `${plural(bytes.length, "byte")} of binary data`
    : clip(exchange.masked(text.slice(0, MASKED_OF_A_BODY)).replace(/\s+/g, " ").trim(), SHOWN_OF_A_BODY);
  const isPartial = answer.response.statusCode === PARTIAL_CONTENT;
  machine.fail(
    describeStatus(answer) +
      (isPartial ? " (the request had no Range header)" : remark) +
      (start && `: ${start}`),
  );
}

export async function requestAndCheck(
  machine: Machine,
  method: string,
  address: string,
  result: Slot,
  text = "",
): Promise<void> {
  const answer = await request(machine, method, address, result, text);
  if (isSuccess(machine, answer.response)) return;
  const isBrokenJson =
    /^\s*[[{]/.test(text) && answer.content?.type.startsWith("text/plain") && !isJson(text);
  failWith(machine, answer, isBrokenJson ? " (the content is no valid JSON, so it went as text/plain)" : "");
}

export async function requestAndPushStatus(
  machine: Machine,
  method: string,
  address: string,
  result: Slot,
  text?: string,
): Promise<void> {
  const answer = await request(machine, method, address, result, text);
  const { statusCode = 0 } = answer.response;
  if (statusCode < 400) machine.stack.push(statusCode);
  else
    pushFailureCode(machine, statusCode, {
      warning: UNREAD_STATUS,
      event: describeStatus(answer),
      checkingCommand: "HTP.Check",
    });
}

export async function download(machine: Machine, address: string, file: string): Promise<void> {
  const [exchange] = prepare(machine, "GET", address);
  if (!isFolder(path.dirname(file)))
    throw new ScriptError(`cannot write ${file}: its folder does not exist (make it with FIL.MakeDir)`);
  const output = attempt(`write ${file}`, () => new AtomicFile(file));
  try {
    const refusal = await exchange.run(async (response) => {
      if (!isSuccess(machine, response)) return readAnswer(machine, exchange, response, "GET");
      for await (const chunk of bodyOf(response)) {
        exchange.noteProgress();
        attempt(`write ${file}`, () => output.write(chunk));
      }
      return undefined;
    });
    if (refusal) failWith(machine, refusal);
    await change(machine, "write", file, () => output.commit());
  } finally {
    output.discard();
  }
}
