// Redirects, cookies, certificates and proxies.
import { execFileSync } from "node:child_process";
import http from "node:http";
import https from "node:https";
import net from "node:net";
import { describe, expect, test } from "vitest";
import { proxyFor } from "../../src/interpreter/commands/http/proxy.js";
import { printed, refusal } from "../data/support.js";
import { readText, tempFolder } from "../support/folder.js";
import { echo, serve } from "../support/http-server.js";
import { runSource } from "../support/script.js";
import { requireTools } from "../support/tools.js";

/** `/302?address` sets a cookie and redirects. Every request is noted in `seen`. */
function redirecting(seen = []) {
  return serve((request, response) => {
    seen.push(request.headers);
    const [, status, location] = /^\/(\d+)\?(.*)/.exec(request.url) ?? [];
    if (!status) return echo(request, response);
    response
      .writeHead(Number(status), { location, "set-cookie": `p${request.socket.localPort}=1` })
      .end("moved");
  });
}

describe("a redirect", () => {
  test.each([
    ["POST", 302, "GET", ""],
    ["PUT", 303, "GET", ""],
    ["PUT", 301, "PUT", "[1]"],
    ["POST", 307, "POST", "[1]"],
  ])("of %s by %i goes on as %s", async (first, status, method, content) => {
    const source = `HTP.Check|${first}|$$URL/${status}?next|$$BODY|[1]\nPRT.$$BODY`;
    const last = JSON.parse(await printed(source, { var: { URL: await redirecting() } }));
    expect(last).toMatchObject({
      method,
      content,
      url: "/next",
      headers: { cookie: expect.stringMatching(/=1$/) },
    });
  });

  test("to another origin takes no credentials or cookies there", async () => {
    const [atHome, abroad] = [[], []];
    const [HOME, OTHER] = [await redirecting(atHome), await redirecting(abroad)];
    const credentials = "HTP.Options|User=ann;Password=pw\nHTP.Header|X-Api-Key|k\nHTP.Header|Cookie|own=1";
    await printed(`${credentials}\nHTP.Check|GET|$$HOME/302?$$OTHER/302?$$HOME|$$BODY`, {
      var: { HOME, OTHER },
    });
    expect(Object.keys(abroad[0]).sort()).toEqual([
      "accept",
      "accept-encoding",
      "connection",
      "host",
      "user-agent",
    ]);
    expect(atHome[1]).toMatchObject({
      authorization: "Basic YW5uOnB3",
      "x-api-key": "k",
      cookie: expect.stringMatching(/^own=1; p/),
    });
  });

  test("is refused in a circle and to other schemes, and fails a check if it is not followed", async () => {
    const circle = await serve((_, response) => response.writeHead(302, { location: "/" }).end());
    const options = { var: { CIRCLE: circle, URL: await redirecting() } };
    expect(await refusal("HTP.Check|GET|$$CIRCLE|$$BODY", options)).toMatch(/more than 20 redirects/);
    expect(await refusal("HTP.Check|GET|$$URL/302?file:///a|$$BODY", options)).toMatch(
      /must start with http/,
    );
    const { failure } = await runSource(
      "HTP.Options|Redirects=no\nHTP.Check|GET|$$URL/302?in|$$BODY",
      options,
    );
    expect(failure.message).toMatch(/gave 302 Found to in: moved$/);
  });
});

test("cookies end with the attempt", async () => {
  const seen = [];
  const options = { var: { URL: await redirecting(seen) } };
  await printed("HTP.Check|GET|$$URL/302?a|$$BODY\nHTP.Check|GET|$$URL|$$BODY", options);
  await printed("HTP.Check|GET|$$URL|$$BODY", options);
  expect(seen.map(({ cookie }) => cookie !== undefined)).toEqual([false, true, true, false]);
});

/** Answers plain requests itself, and opens tunnels to loopback for one user. */
function proxy(seen) {
  const server = http.createServer(echo).on("connect", ({ url, headers }, client) => {
    seen.push(url);
    if (headers["proxy-authorization"] !== `Basic ${btoa("ann:p@ss")}`)
      return client.end("HTTP/1.1 407 Who\r\n\r\n");
    client.write("HTTP/1.1 200 OK\r\n\r\n");
    client.pipe(net.connect(Number(url.split(":")[1]), "127.0.0.1").on("error", () => {})).pipe(client);
  });
  return serve(server);
}

describe("TLS", () => {
  requireTools("openssl");
  const GET = "HTP.Check|GET|$$URL|$$BODY";

  async function secureServer(name = "IP:127.0.0.1") {
    const cwd = tempFolder();
    const args =
      "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key -out cert -subj /CN=test";
    execFileSync("openssl", [...args.split(" "), "-addext", `subjectAltName=${name}`], {
      cwd,
      stdio: "ignore",
    });
    const [key, cert] = [readText(cwd, "key"), readText(cwd, "cert")];
    return {
      files: { "ca.pem": cert },
      var: { URL: await serve(https.createServer({ key, cert }, echo), "https") },
    };
  }

  test("trusts a certificate only by Ca=, and only for its name", async () => {
    const options = await secureServer();
    await printed(`HTP.Options|Ca=ca.pem\n${GET}`, options);
    expect(await refusal(GET, options)).toMatch(/not signed by a trusted authority .*Ca=file/);
    const misnamed = await secureServer("IP:127.0.0.2");
    expect(await refusal(`HTP.Options|Ca=ca.pem\n${GET}`, misnamed)).toMatch(/does not match/);
  });

  test("goes through a proxy's tunnel, and is checked there too", async () => {
    const [seen, options] = [[], await secureServer()];
    const address = await proxy(seen);
    const use = (login) => `ENV.Set|HTTPS_PROXY|${address.replace("//", `//${login}@`)}\n`;
    const body = await printed(`${use("ann:p%40ss")}HTP.Options|Ca=ca.pem\n${GET}\nPRT.$$BODY`, options);
    expect(seen).toEqual([new URL(options.var.URL).host]);
    expect(JSON.parse(body).headers["proxy-authorization"]).toBeUndefined();
    expect(await refusal(use("ann:p%40ss") + GET, options)).toMatch(/not signed by a trusted authority/);
    expect(await refusal(use("ann:no") + GET, options)).toMatch(
      /through the proxy 127[\d.:]+ the proxy answered 407/,
    );
  });
});

describe("a proxy", () => {
  test("gets the whole address of a plain request, unless no_proxy has the host", async () => {
    const options = { var: { URL: await serve(), PROXY: await proxy([]) } };
    const request = "HTP.Check|GET|$$URL/a|$$BODY\nJSN.Get|$$BODY|$.url|$$PATH\nPRT.$$PATH\n";
    const source = `ENV.Set|http_proxy|$$PROXY\n${request}ENV.Set|NO_PROXY|127.0.0.1\n${request}`;
    expect(await printed(source, options)).toBe(`${options.var.URL}/a / /a`);
  });

  test.each([
    ["*", "shop.test", true],
    ["a.test, .Shop.test", "eu.shop.test", true],
    ["*.shop.test", "shop.test", true],
    ["shop.test", "workshop.test", false],
    ["shop.test:8080", "shop.test", false],
    ["shop.test:80", "shop.test", true],
    ["127.0.0.0/8", "127.1.2.3", true],
    ["127.0.0.0/24,0.0.1,127.0.0.0/99", "127.1.0.1", false],
    ["::1", "[::1]:81", true],
    ["[::1]:81", "[::1]:81", true],
  ])("no_proxy=%s and %s: direct is %s", (exceptions, host, isDirect) => {
    const chosen = proxyFor(new URL(`http://${host}`), { ALL_PROXY: "127.0.0.1:3128", no_proxy: exceptions });
    expect(chosen?.href).toBe(isDirect ? undefined : "http://127.0.0.1:3128/");
  });
});
