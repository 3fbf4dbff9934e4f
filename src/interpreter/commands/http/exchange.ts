// A request from its first hop to the end of its last response: redirects, credentials, the time limit, and the
// words for what goes wrong.

import type { ClientRequest, IncomingMessage } from "node:http";
import { unescape as percentDecoded } from "node:querystring";
import { describeError, errorCode } from "../../../text/errors.js";
import { formatDuration } from "../../../text/format.js";
import { maskWith } from "../../../text/secrets.js";
import type { Machine } from "../../runtime/machine.js";
import { ScriptError } from "../../script-error.js";
import { Deadline } from "../deadline.js";
import { settingsOf } from "../program/settings.js";
import { basicAuthorization, send, userInfoOf } from "./connection.js";
import { type Content, lengthOf } from "./content.js";
import { parseUrl } from "./parameters.js";
import { proxyFor } from "./proxy.js";
import { type CredentialKind, credentialIn, headerText, type Session, sessionOf } from "./session.js";

const MAX_REDIRECTS = 20;
const REDIRECTS = new Set([301, 302, 303, 307, 308]);
/**
 * The headers that follow a redirect to another origin. Any other may be a credential, such as `X-Api-Key`.
 */
const HEADERS_FOR_ANY_ORIGIN = /^(accept(-.*)?|user-agent|range|content-.*|cache-control)$/;
const USUAL_HEADERS = { accept: "*/*", "accept-encoding": "gzip, deflate, br", "user-agent": "mrl" };
/** A shorter value, as in `lang=de`, is no credential, and masking it would garble a message. */
const SHORTEST_MASKED = 4;
const SHOWN_OF_AN_ADDRESS = 500;

const UNTRUSTED =
  "the server's certificate is not signed by a trusted authority (name yours with HTP.Options|Ca=file)";
const CAUSES: Record<string, string> = {
  ENOTFOUND: "there is no host of that name",
  ECONNRESET: "the connection was closed before the answer was complete",
  EPROTO: "the TLS handshake failed; does the server speak plain http://?",
  DEPTH_ZERO_SELF_SIGNED_CERT: UNTRUSTED,
  SELF_SIGNED_CERT_IN_CHAIN: UNTRUSTED,
  UNABLE_TO_VERIFY_LEAF_SIGNATURE: UNTRUSTED,
  UNABLE_TO_GET_ISSUER_CERT_LOCALLY: UNTRUSTED,
};

function causeOf(error: unknown): string {
  // A name with several addresses has an error for each.
  if (error instanceof AggregateError) return causeOf(error.errors.at(-1));
  const code = errorCode(error) ?? "";
  if (code.startsWith("HPE_")) return `the answer is no valid HTTP (${describeError(error)})`;
  return CAUSES[code] ?? describeError(error);
}

export class Exchange {
  private readonly session: Session;
  private readonly first: { method: string; url: URL };
  private proxy: URL | undefined;
  /** What this exchange sent or got that no message may show. */
  private readonly credentials = new Set<string>();
  private request: ClientRequest | undefined;
  private isAbandoned = false;
  private readonly deadline: Deadline;

  constructor(
    private readonly machine: Machine,
    private method: string,
    private url: URL,
    private content: Content | undefined,
  ) {
    this.session = sessionOf(machine);
    this.deadline = new Deadline(machine, this.session.timeoutSeconds);
    this.first = { method, url };
  }

  /** Sends the request, and gives what `read` makes of the last response. Nothing goes on after it has settled. */
  async run<Result>(read: (response: IncomingMessage) => Promise<Result>): Promise<Result> {
    const { session } = this;
    session.lastResponse = undefined;
    let last: IncomingMessage | undefined;
    const work = this.followRedirects().then((response) => {
      last = response;
      return read(response);
    });
    try {
      if (!(await this.deadline.isMetBy(work)))
        throw new Error(
          `no whole answer came within ${session.timeoutSeconds} s (allow more with HTP.Options|Timeout=)`,
        );
      session.lastResponse = last;
      return work;
    } catch (error) {
      this.abandon();
      if (!(error instanceof Error)) throw error;
      const through = this.proxy ? ` through the proxy ${this.proxy.host}` : "";
      throw new ScriptError(this.masked(`${this.describe()} failed${through}: ${causeOf(error)}`));
    }
  }

  /** Starts the time limit anew. */
  noteProgress(): void {
    this.deadline.restart();
  }

  /** The method and the address, and where a redirect led. */
  describe(): string {
    const start = `${this.first.method} ${this.shown(this.first.url)}`;
    return this.url === this.first.url ? start : `${start}, redirected to ${this.shown(this.url)},`;
  }

  /** Masks this exchange's credentials. Call it before the text is cut. */
  masked(text: string): string {
    return maskWith(
      text,
      [...this.credentials].filter(({ length }) => length >= SHORTEST_MASKED),
    );
  }

  private readonly noteRequest = (request: ClientRequest): void => {
    this.request = request;
    if (this.isAbandoned) this.abandon();
  };

  private abandon(): void {
    this.isAbandoned = true;
    this.request?.destroy(new Error("the request was abandoned"));
  }

  private shown({ origin, pathname, search }: URL): string {
    const address = this.masked(origin + pathname + search);
    return address.length > SHOWN_OF_AN_ADDRESS ? `${address.slice(0, SHOWN_OF_AN_ADDRESS)}…` : address;
  }

  private async followRedirects(): Promise<IncomingMessage> {
    for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
      const response = await this.sendHop();
      const { statusCode = 0, headers } = response;
      if (!this.session.followsRedirects || !REDIRECTS.has(statusCode) || !headers.location) return response;
      if (response.complete) response.resume();
      else response.destroy();
      const location = headerText(headers.location);
      this.url = parseUrl(
        URL.canParse(location, this.url.href) ? new URL(location, this.url).href : location,
      );
      // These redirects turn the request into a GET, as they do in browsers.
      if (statusCode === 303 ? this.method !== "HEAD" : statusCode < 303 && this.method === "POST") {
        this.method = "GET";
        this.content = undefined;
      }
    }
    throw new Error(`there were more than ${MAX_REDIRECTS} redirects`);
  }

  private async sendHop(): Promise<IncomingMessage> {
    const { machine, session, method, url, content } = this;
    const proxy = proxyFor(url, settingsOf(machine).env ?? process.env);
    this.proxy = proxy;
    const proxyLogin = proxy && userInfoOf(proxy);
    if (proxyLogin) this.noteAuthorization(basicAuthorization(proxyLogin));
    const start = performance.now();
    const headers = this.headers();
    const response = await send({
      method,
      url,
      headers,
      content,
      proxy,
      ca: session.ca,
      onRequest: this.noteRequest,
    });
    for (const value of session.cookies.keep(url, response.headers["set-cookie"])) this.noteCookie(value);
    machine.trace?.note(
      `${method} ${this.shown(url)}: ${response.statusCode} after ${formatDuration(performance.now() - start)}`,
    );
    return response;
  }

  private headers(): Record<string, string> {
    const { session, url, content, first } = this;
    const isFirstOrigin = url.origin === first.url.origin;
    const own = [...session.headers].filter(([name]) => isFirstOrigin || HEADERS_FOR_ANY_ORIGIN.test(name));
    const headers: Record<string, string> = { ...USUAL_HEADERS, ...Object.fromEntries(own) };
    if (content)
      Object.assign(headers, { "content-type": content.type, "content-length": String(lengthOf(content)) });
    else if (this.method !== first.method) delete headers["content-type"];

    const inAddress = userInfoOf(url) ?? (isFirstOrigin ? userInfoOf(first.url) : undefined);
    const login =
      inAddress ?? (isFirstOrigin && session.user && !headers.authorization ? session : undefined);
    if (login) headers.authorization = basicAuthorization(login);
    for (const [name, value] of Object.entries(headers))
      if (name.endsWith("authorization")) this.noteAuthorization(value);

    const cookies = [
      ...(headers.cookie?.split(/;\s*/) ?? []),
      ...session.cookies.pairsFor(url, !isFirstOrigin),
    ];
    if (cookies.length > 0) headers.cookie = cookies.join("; ");
    for (const pair of cookies) this.noteCookie(pair.slice(pair.indexOf("=") + 1));
    return headers;
  }

  /** A server may echo a credential, and any later check may then show it. */
  private noteCredential(value: string, kind: CredentialKind): void {
    this.credentials.add(value);
    this.session.hide(value, kind);
  }

  private noteAuthorization(header: string): void {
    const credential = headerText(credentialIn(header));
    this.noteCredential(credential, "login");
    const login = /^basic\s/i.test(header) ? Buffer.from(credential, "base64").toString() : "";
    if (login.includes(":")) this.noteCredential(login.slice(login.indexOf(":") + 1), "login");
  }

  /** Servers take a cookie's quotes and percent signs off before they show it. */
  private noteCookie(sent: string): void {
    const value = headerText(sent).replace(/^"(.*)"$/, "$1");
    for (const spelling of [value, percentDecoded(value)]) this.noteCredential(spelling, "cookie");
  }
}
