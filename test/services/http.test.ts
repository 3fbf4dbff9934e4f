import fs from "node:fs";
import path from "node:path";
import { buffer } from "node:stream/consumers";
import zlib from "node:zlib";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { printed, refusal, warningsOf } from "../data/support.js";
import { echo, serve } from "../support/http-server.js";
import { runSource } from "../support/script.js";

const GET = "HTP.Check|GET|$$URL|$$BODY";
const at = async (handler?, options = {}) => ({
  ...options,
  var: { URL: await serve(handler), ...options.var },
});
const answering = (headers, body, status = 200) =>
  at((_, response) => response.writeHead(status, headers).end(body));

/** What the server saw of the script's last request. */
async function seen(source, options?) {
  return JSON.parse(await printed(`${source}\nPRT.$$BODY`, await at(echo, options)));
}

describe("a request", () => {
  test.each([
    ['{"a": "ü"}', "application/json"],
    ["[1]", "application/json"],
    ["{a: 1}", "text/plain; charset=utf-8"],
  ])("sends %s as %s", async (content, type) => {
    expect(await seen(`HTP.Check|put|$$URL/a b?c=ü|$$BODY|${content}`)).toMatchObject({
      method: "PUT",
      url: "/a%20b?c=%C3%BC",
      headers: { "content-type": type },
      content,
    });
  });

  test("keeps headers until they are removed, and encodes content as its Content-Type says", async () => {
    const source =
      "HTP.Header|A|1\nHTP.Header|B|2\nHTP.Header|a|\nHTP.Header|Content-Type|text/xml; charset=ISO-8859-1";
    const { headers } = await seen(`${source}\n${GET}\nHTP.Check|POST|$$URL|$$BODY|<ü/>`);
    expect(headers).toMatchObject({
      b: "2",
      "content-type": "text/xml; charset=ISO-8859-1",
      "content-length": "4",
    });
    expect(headers.a).toBeUndefined();
  });

  test("has its fields in the query of a GET, and only once", async () => {
    const field = "HTP.Field|q|a&b=ü\n";
    expect((await seen(`${field}HTP.Check|GET|$$URL/?p=1|$$BODY`)).url).toBe("/?p=1&q=a%26b%3D%C3%BC");
    expect((await seen(`${field}${GET}\n${GET}`)).url).toBe("/");
  });

  test("has forms and uploads that another parser reads back", async () => {
    let form: FormData;
    const URL = await serve(async (request, response) => {
      form = await new Response(await buffer(request), { headers: request.headers }).formData();
      response.end();
    });
    const text = fc.string({ unit: fc.constantFrom(..."a-=&+%\"' ;|ü😀", "\r\n") });
    const property = fc.asyncProperty(text, text, fc.option(fc.uint8Array()), async (name, VALUE, bytes) => {
      const NAME = `n${name}e`;
      const source = `HTP.Field|$$NAME|$$VALUE\n${bytes ? "HTP.File|up|ä.png" : ""}\nHTP.Check|POST|$$URL|$$BODY`;
      await printed(source, { var: { URL, NAME, VALUE }, files: { "ä.png": bytes ?? "" } });
      expect(form.get(NAME)).toBe(VALUE);
      if (!bytes) return;
      expect(form.get("up")).toMatchObject({ name: "ä.png", type: "image/png" });
      expect(new Uint8Array(await form.get("up").arrayBuffer())).toEqual(bytes);
    });
    await fc.assert(property, { seed: 1, numRuns: 40 });
  });

  test("can have a file alone as its content", async () => {
    const files = { "a.csv": "x".repeat(300_000) };
    const { headers, content } = await seen("HTP.File||a.csv\nHTP.Check|PUT|$$URL|$$BODY", { files });
    expect([headers["content-type"], content]).toEqual(["text/csv", files["a.csv"]]);
  });

  test("logs in with a password that holds ; and =", async () => {
    let login = "";
    const options = await at(({ headers }, response) => {
      login = Buffer.from(headers.authorization.slice(6), "base64").toString();
      response.end();
    });
    await printed(`HTP.Options|User=ann;Password=a;b=ü;Timeout=60\n${GET}`, options);
    expect(login).toBe("ann:a;b=ü");
  });

  test.each([
    ["HTP.Header|A|1$crlf$B: 2", /header A holds a line end/],
    ["HTP.Header|A|1$nul$", /control character/],
    [
      "HTP.Header|Authorization: Bearer abc|",
      /^"Authorization:" is no name of a header; its value goes after/,
    ],
    ["HTP.Header|Content-Length|1", /cannot be set/],
    ["HTP.Check|GET|$$URL$lf$/a|$$BODY", /holds a line end/],
    ["HTP.Check|GET|file:///a|$$BODY", /must start with http/],
    ["HTP.Check|$$URL|GET|$$BODY", /must start with http/],
    ["HTP.Check|GE T|$$URL|$$BODY", /is no method/],
    ["HTTP.Get|$$URL", /write HTP.Check\|GET/],
    ["HTP.Options|Timeout=0", /Timeout= takes seconds/],
    ["HTP.Options|Ca=main.mrl", /holds no certificate/],
    ["HTP.File|a|none\nHTP.Check|POST|$$URL|$$BODY", /cannot read .*none/],
    ["HTP.File|a|main.mrl\nHTP.Check|POST|$$URL|$$BODY|text", /has one content/],
    ["HTP.GetHeader|Date|$$DATE", /there is no response/],
    [`${GET}\nHTP.GetHeader|Content-Typ|$$TYPE`, /has no header "Content-Typ".*did you mean content-type/],
  ])("is refused: %s", async (source, message) => {
    expect(await refusal(source, await at())).toMatch(message);
  });
});

describe("a response", () => {
  const text = "grüße ".repeat(5000);
  const packed = {
    gzip: zlib.gzipSync(text),
    deflate: zlib.deflateSync(text),
    Deflate: zlib.deflateRawSync(text),
    br: zlib.brotliCompressSync(text),
    "br, gzip": zlib.gzipSync(zlib.brotliCompressSync(text)),
  };

  test.each(Object.entries(packed))(
    "in %s is unpacked, and is an error if cut off",
    async (coding, bytes) => {
      const headers = { "content-encoding": coding };
      expect(await printed(`${GET}\nPRT.$$BODY`, await answering(headers, bytes))).toBe(text);
      expect(await refusal(GET, await answering(headers, bytes.subarray(0, -3)))).toMatch(
        /damaged or cut off/,
      );
      expect(await printed("HTP.Check|HEAD|$$URL|$$BODY\nPRT.<$$BODY>", await answering(headers))).toBe("<>");
    },
  );

  test.each([
    ["text/plain; charset=ISO-8859-1", "\xfc\x80", "ü€"],
    ['text/plain;charset="koi8-r"', "\xc4\xc1", "да"],
    ["text/plain; charset=Shift_JIS", "\x93\x8c", "東"],
    ["text/html", "<meta charset=windows-1251>\xe4", "<meta charset=windows-1251>д"],
    ["application/json", "\xef\xbb\xbf[1]", "[1]"],
    ["text/csv; charset=none", "\xff\xfea\0", "a"],
  ])("of %s is decoded", async (type, bytes, decoded) => {
    const options = await answering({ "content-type": type }, Buffer.from(bytes, "latin1"));
    expect(await printed(`${GET}\nPRT.$$BODY`, options)).toBe(decoded);
  });

  test("gives its headers, repeated ones joined", async () => {
    const options = await answering({ vary: ["a", "b"], "set-cookie": ["a=1", "b=2"] });
    const source = `${GET}\nHTP.GetHeader|VARY|$$A\nHTP.GetHeader|Set-Cookie|$$B\nHTP.GetHeader|C|$$C|-\nPRT.$$A/$$B/$$C`;
    expect(await printed(source, options)).toBe("a, b/a=1 / b=2/-");
  });

  test("that is too large, or expands too far, is refused", async () => {
    const endless = await at((_, response) =>
      response.writeHead(200, { "content-length": 2 ** 30 }).write("a"),
    );
    expect(await refusal(GET, endless)).toMatch(/at most 256 MiB/);
    const members = Buffer.concat(Array(1000).fill(zlib.gzipSync(Buffer.alloc(2 ** 22))));
    expect(await refusal(GET, await answering({ "content-encoding": "gzip" }, members))).toMatch(
      /expands past 256 MiB/,
    );
  });

  test("with a status of 400 or more must be read", async () => {
    const request = (status) => `HTP.Request|GET|$$URL/status/${status}|$$BODY\n`;
    const source = `${request(304)}${request(500)}${request(404)}POP.$$UNUSED\n${request(400)}TST.Equal|$tos$|400`;
    expect(await warningsOf(source, await at())).toEqual(["2 unread-status", "3 unread-status"]);
  });
});

describe("a failure", () => {
  test("shows the method, address, status and start of the body, without credentials", async () => {
    const options = await at(
      (request, response) => {
        if (request.url === "/login") return response.setHeader("set-cookie", "id=c00kie").end();
        response
          .writeHead(403)
          .end(
            `no\n  entry for ${request.headers.authorization}, ${request.headers.cookie}${".".repeat(999)}`,
          );
      },
      { trace: "on", var: { TOKEN: "t0ken-of-ann" } },
    );
    const source =
      "HTP.Check|GET|$$URL/login|$$BODY\nHTP.Header|Authorization|Bearer $$TOKEN\nHTP.Check|POST|$$URL/a?b|$$BODY|{a}";
    const { status, failure, artifacts } = await runSource(source, options);
    expect([status, failure.message.replace(options.var.URL, "URL").replace(/\.{400,500}…$/, "")]).toEqual([
      "failed",
      "POST URL/a?b gave 403 Forbidden (the content is no valid JSON, so it went as text/plain): no entry for Bearer ***, id=***",
    ]);
    const trace = Buffer.from(artifacts[0].data).toString();
    expect(JSON.parse(trace).steps[0].output).toEqual([
      expect.stringMatching(/^GET http.*\/login: 200 after /),
    ]);
    expect(trace).not.toMatch(/t0ken|c00kie/);
  });

  test.each([
    ["a cookie that it set", "HTP.Check|GET|$$URL/login|$$BODY", /c00kie/],
    ["a cookie of the script", "HTP.Header|Cookie|a=1; id=my-own-$$WORD", /own-cookie/],
    ["a short password in Basic", "HTP.Options|User=annabel;Password=pw", /YW5uYWJlbDpwdw/],
    ["a login in the address", "STR.Replace|$$URL|//|//annabel:pw@|$$URL", /YW5uYWJlbDpwdw/],
    ["the password in a Basic header", "HTP.Header|Authorization|Basic $$BASIC", /hunter|YW5u/],
    [
      "a proxy's login",
      "STR.Replace|$$URL|//|//annabel:pw@|$$P\nENV.Set|http_proxy|$$P\nENV.Set|no_proxy|x",
      /YW5uYWJlbDpwdw/,
    ],
  ])("of a later check hides %s, which the server has echoed", async (_, login, credential) => {
    const sent = [];
    const options = await at(
      ({ url, headers }, response) => {
        if (url === "/login") return response.setHeader("set-cookie", 'id="s%3Ac00kie.sig"').end();
        const { cookie = "", authorization = headers["proxy-authorization"] ?? "" } = headers;
        const decoded = [decodeURIComponent(cookie), Buffer.from(authorization.slice(6), "base64")];
        sent.push(`${cookie} ${authorization} ${decoded.join(" ")}`);
        response.end(sent[0]);
      },
      { trace: "on", var: { WORD: "cookie", BASIC: btoa("ann:hunter-2-b") } },
    );
    const { failure, output, artifacts } = await runSource(
      `${login}\n${GET}\nPRT.$$BODY\nTST.Equal|$$BODY|x`,
      options,
    );
    expect(sent[0]).toMatch(credential);
    expect(failure.actual).toContain("***");
    expect(JSON.stringify([failure, output, `${Buffer.from(artifacts[0].data)}`])).not.toMatch(credential);
  });

  test.each([
    [(socket) => socket.destroy(), /closed before the answer was complete/],
    [(socket) => socket.end("HTTP/1.1 200 OK\r\nContent-Length: 9\r\n\r\nabc"), /closed before the answer/],
    [
      (socket) => socket.end("HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n1\r\na\r\n"),
      /closed before/,
    ],
    [(socket) => socket.end("220 mail ready\r\n"), /no valid HTTP/],
    [(socket) => socket.end("HTTP/1.1 101 OK\r\nConnection: upgrade\r\nUpgrade: x\r\n\r\n"), /closed/],
  ])("to answer whole is an error (%#)", async (misbehave, message) => {
    expect(
      await refusal("HTP.Request|POST|$$URL|$$BODY", await at(({ socket }) => misbehave(socket))),
    ).toMatch(message);
  });

  test("to answer in time ends the request, as does the script's own limit", async () => {
    let open = 0;
    const options = await at(({ socket }, response) => {
      open++;
      socket.on("close", () => open--);
      response.write("a");
    });
    expect(await refusal(`HTP.Options|Timeout=0.2\n${GET}`, options)).toMatch(
      /no whole answer came within 0.2 s/,
    );
    expect((await runSource(`'@timeout 0.3\n${GET}`, options)).status).toBe("timeout");
    await expect.poll(() => open, { timeout: 30_000 }).toBe(0);
  });

  test("of a kept connection repeats a GET, but never a POST", async () => {
    const served = new WeakSet();
    const methods = [];
    const options = await at(({ socket, method }, response) => {
      methods.push(method);
      if (served.has(socket)) socket.destroy();
      else response.end();
      served.add(socket);
    });
    await printed(`${GET}\n${GET}`, options);
    await runSource(`${GET}\nHTP.Check|POST|$$URL|$$BODY`, options);
    expect(methods.filter((method) => method === "POST")).toHaveLength(1);
  });
});

describe("HTP.Download", () => {
  const DOWNLOAD = "HTP.Download|$$URL|a.bin";
  const bytes = Buffer.from(Array.from({ length: 300_000 }, (_, index) => index * 7));

  test("writes the bytes", async () => {
    const { cwd, status } = await runSource(
      DOWNLOAD,
      await answering({ "content-encoding": "gzip" }, zlib.gzipSync(bytes)),
    );
    expect([status, fs.readFileSync(path.join(cwd, "a.bin")).equals(bytes)]).toEqual(["passed", true]);
  });

  test("takes a piece that the script has asked for", async () => {
    const server = await at((_, response) => response.writeHead(206).end("a piece"));
    const { cwd } = await runSource(`HTP.Header|Range|bytes=0-6\n${DOWNLOAD}`, server);
    expect(fs.readFileSync(path.join(cwd, "a.bin"), "utf8")).toBe("a piece");
  });

  test.each([
    [
      "error",
      (_, response) =>
        response.writeHead(200, { "content-length": 999_999 }).write(bytes, () => response.destroy()),
    ],
    ["failed", (_, response) => response.writeHead(404).end("gone")],
    ["failed", (_, response) => response.writeHead(206).end("a piece")],
  ])("that ends as %s leaves the old file and no other", async (ending, handler) => {
    const { cwd, status } = await runSource(DOWNLOAD, await at(handler, { files: { "a.bin": "old" } }));
    expect([status, fs.readdirSync(cwd), fs.readFileSync(path.join(cwd, "a.bin"), "utf8")]).toEqual([
      ending,
      ["a.bin", "main.mrl"],
      "old",
    ]);
  });
});
