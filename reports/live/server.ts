// `mrl report --serve`: a read-only web server on the loopback address. live-report.ts makes what it serves, and
// ../page/live.tsx is the browser's end.

import { once } from "node:events";
import fs from "node:fs";
import http from "node:http";
import type { AddressInfo } from "node:net";
import path from "node:path";
import { describeError, errorCode, UserError } from "../../src/text/errors.js";
import { STATUS_PATH } from "../html/page-data.js";
import { LiveReport, type ReportChoice } from "./live-report.js";

/** The Host headers that are accepted, against DNS rebinding. Any port will do, as a tunnel has its own. */
const OWN_HOST = /^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/i;

const TEXT = "text/plain; charset=utf-8";
/** The attachments that the browser may show. Every other is offered for download. */
const TYPES: Record<string, string> = {
  ".js": "text/javascript; charset=utf-8",
  ".png": "image/png",
  ".jpg": "image/jpeg",
  ".jpeg": "image/jpeg",
  ".gif": "image/gif",
  ".bmp": "image/bmp",
  ".txt": TEXT,
  ".log": TEXT,
};

const HEADERS = {
  "Cache-Control": "no-store",
  "X-Content-Type-Options": "nosniff",
  // Other sites may neither frame the page nor include its details as a script.
  "Cross-Origin-Resource-Policy": "same-origin",
  "X-Frame-Options": "DENY",
  "Referrer-Policy": "no-referrer",
};

type Answer = [status: number, type: string, body: string | Buffer];

export interface ReportServer {
  url: string;
  close(): void;
}

/** Port 0 lets the system choose. Rejects with a UserError if there is no such run, or the port is taken. */
export async function serveReport(choice: ReportChoice, port: number): Promise<ReportServer> {
  const report = new LiveReport(choice);
  const server = http.createServer(async (request, response) => {
    const [status, type, body] = await answer(report, request).catch(
      (error: unknown): Answer => [503, TEXT, describeError(error)],
    );
    response.writeHead(status, { ...HEADERS, "Content-Type": type }).end(body);
  });
  try {
    await report.status();
    await once(server.listen(port, "127.0.0.1"), "listening");
  } catch (error) {
    report.close();
    if (!/^(EADDRINUSE|EACCES)$/.test(errorCode(error) ?? "")) throw error;
    throw new UserError(`cannot listen on port ${port}: ${describeError(error)}; name another with --port`);
  }
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/`,
    close() {
      server.close();
      server.closeAllConnections();
      report.close();
    },
  };
}

async function answer(
  report: LiveReport,
  { method, headers, url = "" }: http.IncomingMessage,
): Promise<Answer> {
  if (!OWN_HOST.test(headers.host ?? "")) return [403, TEXT, "Ask for this page at 127.0.0.1 or localhost."];
  if (method !== "GET" && method !== "HEAD") return [405, TEXT, "This report is read-only."];
  const name = url.replace(/\?.*/s, "").slice(1);
  if (name === "" || name === "index.html") return [200, "text/html; charset=utf-8", await report.page()];
  if (name === STATUS_PATH) return [200, "application/json", JSON.stringify(await report.status())];
  const [, folder = "", inFolder = ""] = /^([^/]+)\/(.+)$/.exec(name) ?? [];
  const file = report.fileOf(folder, inFolder);
  if (!file) return [404, TEXT, "The report has no such file."];
  return [
    200,
    TYPES[path.extname(file).toLowerCase()] ?? "application/octet-stream",
    await fs.promises.readFile(file),
  ];
}
