// The commands for services, against programs that others wrote.
import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { printed } from "../data/support.js";
import { freePort } from "../support/http-server.js";
import { runSource } from "../support/script.js";
import { requireTools } from "../support/tools.js";

describe("nginx", () => {
  requireTools("nginx", "openssl");
  const config = (port) => `daemon off; master_process off; pid nginx.pid; error_log stderr notice; events {}
    http {
      access_log off; gzip on; gzip_types text/plain; default_type text/plain;
      ${["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map((kind) => `${kind}_temp_path temp;`).join(" ")}
      server {
        listen 127.0.0.1:${port} ssl; ssl_certificate cert; ssl_certificate_key key; root www;
        charset koi8-r; client_max_body_size 1m; dav_methods PUT;
        location /private/ { auth_basic shop; auth_basic_user_file users; }
      }
    }`;
  const START = `PRC.Check|$$OUT|openssl|req|-x509|-newkey|ec|-pkeyopt|ec_paramgen_curve:P-256|-nodes|-keyout|key|-out|cert|-subj|/CN=a|-addext|subjectAltName=IP:127.0.0.1
    VAF.$$HERE=.
    PRC.Start|nginx|nginx|-p|$$HERE|-c|nginx.conf|-e|stderr
    PRC.Await|nginx|getrlimit|1
    HTP.Options|Ca=cert\n`;

  async function run(source) {
    const port = await freePort();
    const files = {
      "nginx.conf": config(port),
      users: "ann:{PLAIN}open;sesame",
      "www/private/index.html": Buffer.from("\xc4\xc1 ".repeat(99), "latin1"),
      "small.bin": Buffer.from(Array.from({ length: 500_000 }, (_, index) => index)),
      "large.bin": Buffer.alloc(20_000_000),
    };
    return runSource(START + source, { files, var: { URL: `https://127.0.0.1:${port}` } });
  }

  test("serves a protected, compressed page in a code page, takes an upload and gives it back", async () => {
    const { status, failure, output, diagnostics } = await run(`HTP.Request|GET|$$URL/private/|$$PAGE
      TST.Equal|$tos$|401
      HTP.Options|User=ann;Password=open;sesame
      HTP.Check|GET|$$URL/private|$$PAGE
      TST.Matches|$$PAGE|^(да ){99}$
      HTP.GetHeader|Content-Encoding|$$CODING
      HTP.File||small.bin
      HTP.Check|PUT|$$URL/up.bin|$$BODY
      HTP.Download|$$URL/up.bin|down.bin
      TST.File|down.bin|small.bin
      HTP.File||large.bin
      HTP.Request|PUT|$$URL/up.bin|$$BODY
      POP.$$REFUSAL
      PRC.Stop|nginx
      PRT.$$CODING $$REFUSAL $tos$`);
    expect([status, output.at(-1), diagnostics], failure?.message).toEqual(["passed", "gzip 413 0", []]);
  });

  test("has its log in the result of a failed script", async () => {
    const { failure, output } = await run("HTP.Check|GET|$$URL/gone|$$PAGE");
    expect(failure.message).toMatch(/^GET https:.*\/gone gave 404 Not Found: <html> <head><title>404/);
    expect(output.at(-1)).toMatch(/^\[nginx\] .*gone" failed \(2: No such file/);
  });
});

describe("ssh-keygen", () => {
  requireTools("ssh-keygen");

  test("gets a passphrase at its prompts, and then wants that one", async () => {
    const source = `PRC.Terminal|on
      PRC.Start|keygen|ssh-keygen|-t|ed25519|-a|1|-f|key
      PRC.Await|keygen|Enter passphrase.*: |1
      PRC.Send|keygen|open sesame$lf$
      PRC.Await|keygen|again: |1
      PRC.Send|keygen|open sesame$lf$
      PRC.Wait|keygen
      PRT.$tos$
      PRC.Run|$$OUT|ssh-keygen|-y|-P|wrong|-f|key
      PRT.$tos$
      PRC.Check|$$OUT|ssh-keygen|-y|-P|open sesame|-f|key`;
    expect(await printed(source)).toBe("0 / 255");
  });
});

describe("git", () => {
  requireTools("git");

  test("stages one of two changes by its prompts, and its checkout equals the folder", async () => {
    const source = `ENV.Set|GIT_CONFIG_GLOBAL|/dev/null
      PRC.Folder|work
      PRC.Check|$$OUT|git|init|-q
      PRC.Check|$$OUT|git|add|.
      FIL.Write|work/a.txt|new$lf$
      FIL.Write|work/deep/b.txt|new$lf$
      PRC.Start|git|git|add|-p
      PRC.Await|git|Stage this hunk .*\\? |1
      PRC.Send|git|y$lf$
      PRC.Await|git|Stage this hunk .*\\? |1
      PRC.Send|git|n$lf$
      PRC.Wait|git
      PRC.Check|$$OUT|git|checkout-index|-a|--prefix=../staged/
      TST.Folder|work|staged|Ignore=.git`;
    const { failure } = await runSource(source, {
      files: { "work/a.txt": "old\n", "work/deep/b.txt": "old\n" },
    });
    expect(failure.differences?.listed, failure.message).toEqual([
      { place: "deep/b.txt, line 1", expected: "old", actual: "new" },
    ]);
  });
});

describe("sqlite3", () => {
  requireTools("sqlite3");

  test("imports a file that a query sees at its commit, while the shell has the database open", async () => {
    const source = `PRC.Start|shell|sqlite3|shop.db
      PRC.Send|shell|pragma journal_mode = wal;$lf$.import --csv orders.csv orders$lf$begin; delete from orders where id = '1'; select 'open';$lf$
      PRC.Await|shell|open|1
      SQL.Get|shop.db|select count(*) from orders|$$BEFORE
      PRC.Send|shell|commit; select 'done';$lf$
      PRC.Await|shell|done|1
      SQL.Get|shop.db|select name from orders where id = ?|$$NAME|9007199254740993
      SQL.Get|shop.db|select count(*) from orders|$$AFTER
      PRC.Wait|shell
      PRT.$$BEFORE $$AFTER $$NAME`;
    const { cwd, output, failure } = await runSource(source, {
      files: { "orders.csv": "id,name\n1,a\n9007199254740993,O'Ré\n" },
    });
    expect(output, failure?.message).toEqual(["2 1 O'Ré"]);
    expect(fs.existsSync(path.join(cwd, "shop.db-wal"))).toBe(false);
  });
});
