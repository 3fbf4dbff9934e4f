// One request and the head of its response, directly or through a proxy.

import http from "node:http";
import net from "node:net";
import { type Duplex, Readable } from "node:stream";
import { setImmediate } from "node:timers/promises";
import { lazyRequire } from "../../../lazy-require.js";
import { errorCode } from "../../../text/errors.js";
import { bytesOf, type Content } from "./content.js";
import { hostOf, portOf } from "./proxy.js";

const https = lazyRequire<typeof import("node:https")>("node:https");
const tls = lazyRequire<typeof import("node:tls")>("node:tls");

/**
 * How long an idle connection is kept: shorter than servers do, so that none closes it just as a request sets
 * out.
 */
const IDLE_MS = 1000;
/** Node gives each address of a name only 250 ms, which a distant server or a busy thread exceeds. */
const ADDRESS_ATTEMPT_MS = 2000;
const MAX_HEADER_BYTES = 256 * 1024;
const REPEATABLE_METHODS = new Set(["GET", "HEAD", "OPTIONS"]);

export interface Hop {
  method: string;
  url: URL;
  headers: Record<string, string>;
  content: Content | undefined;
  proxy: URL | undefined;
  ca: string | undefined;
  /** Is given each request as it is made, so that it can end it. An AbortSignal costs a tenth of a request. */
  onRequest(request: http.ClientRequest): void;
}

/**
 * The connection pools, by protocol. A thread's scripts share them, or a large suite would use up the ports.
 */
const agents = new Map<string, http.Agent>();

const clientFor = (url: URL): Pick<typeof http, "request" | "Agent"> =>
  url.protocol === "https:" ? https() : http;

function agentFor(url: URL): http.Agent {
  const agent = agents.get(url.protocol) ?? new (clientFor(url).Agent)({ keepAlive: true, timeout: IDLE_MS });
  agents.set(url.protocol, agent);
  return agent;
}

/** The user and the password in an address, which holds them percent-encoded. */
export function userInfoOf({ username, password }: URL): { user: string; password: string } | undefined {
  const decoded = (text: string): string =>
    new URLSearchParams(`=${text.replace(/[+&]/g, encodeURIComponent)}`).get("") ?? "";
  return username || password ? { user: decoded(username), password: decoded(password) } : undefined;
}

export const basicAuthorization = ({ user, password }: { user: string; password: string }): string =>
  `Basic ${Buffer.from(`${user}:${password}`).toString("base64")}`;

/** Certificates are checked whatever NODE_TLS_REJECT_UNAUTHORIZED says, and against the address, not a Host header. */
function connectionTo(url: URL, { ca }: Hop): http.RequestOptions & import("node:tls").ConnectionOptions {
  const host = hostOf(url);
  const options = {
    host,
    port: Number(portOf(url)),
    servername: net.isIP(host) ? "" : host,
    rejectUnauthorized: true,
    ca,
    maxHeaderSize: MAX_HEADER_BYTES,
    autoSelectFamilyAttemptTimeout: ADDRESS_ATTEMPT_MS,
  };
  return options;
}

function proxyHeaders(proxy: URL): Record<string, string> {
  const userInfo = userInfoOf(proxy);
  return userInfo ? { "proxy-authorization": basicAuthorization(userInfo) } : {};
}

function openTunnel(proxy: URL, hop: Hop): Promise<Duplex> {
  const target = `${hop.url.hostname}:${portOf(hop.url)}`;
  const headers = { host: target, ...proxyHeaders(proxy) };
  return new Promise((resolve, reject) => {
    const request = clientFor(proxy)
      .request({ ...connectionTo(proxy, hop), method: "CONNECT", path: target, headers, agent: false })
      .on("error", reject)
      .on("connect", ({ statusCode, statusMessage }, socket) => {
        if (statusCode === 200) return resolve(socket);
        socket.destroy();
        reject(new Error(`the proxy answered ${statusCode} ${statusMessage}`));
      })
      .end();
    hop.onRequest(request);
  });
}

async function openRequest(hop: Hop, reusesConnection: boolean): Promise<http.ClientRequest> {
  const { method, url, proxy } = hop;
  const path = url.pathname + url.search;
  const headers = { host: url.host, ...hop.headers };
  if (proxy && url.protocol === "https:") {
    const socket = await openTunnel(proxy, hop);
    const options = connectionTo(url, hop);
    const createConnection = (): Duplex => tls().connect({ ...options, socket });
    return https().request({ ...options, method, path, headers, createConnection });
  }
  const server = proxy ?? url;
  const agent = reusesConnection && agentFor(server);
  // A busy script may not have noticed that a server closed its connection. Two turns of the event loop make
  // sure.
  if (agent && !REPEATABLE_METHODS.has(method)) await setImmediate().then(() => setImmediate());
  return clientFor(server).request({
    ...connectionTo(server, hop),
    method,
    agent,
    ...(proxy
      ? { path: url.origin + path, headers: { ...proxyHeaders(proxy), ...headers } }
      : { path, headers }),
  });
}

export async function send(hop: Hop, reusesConnection = true): Promise<http.IncomingMessage> {
  const request = await openRequest(hop, reusesConnection);
  const response = new Promise<http.IncomingMessage>((resolve, reject) => {
    request.on("response", resolve).on("error", reject);
    request.on("close", () => reject(new Error("the connection was closed without an answer")));
  });
  writeContent(request, hop.content);
  hop.onRequest(request);
  try {
    return await response;
  } catch (error) {
    // The server may have closed the idle connection at that moment. Only what changes nothing is sent twice.
    const isStale = request.reusedSocket && errorCode(error) === "ECONNRESET";
    if (isStale && REPEATABLE_METHODS.has(hop.method)) return send(hop, false);
    throw error;
  }
}

function writeContent(request: http.ClientRequest, content: Content | undefined): void {
  const [first, second] = content?.pieces ?? [];
  if (!content || (Buffer.isBuffer(first) && !second)) {
    request.end(first);
    return;
  }
  const source = Readable.from(bytesOf(content));
  source.on("error", (error) => request.destroy(error)).pipe(request);
  request.on("close", () => source.destroy());
}
