// The HTP. commands. `session.ts` holds what a script has set for its requests, and `requests.ts` carries out the
// commands that send one. Below it, `content.ts` builds the body, `exchange.ts` follows redirects, `connection.ts`
// makes each hop with Node's own client, and `response-body.ts` unpacks and decodes the answer.

import { type Command, command, param } from "../command.js";
import { lazyRun } from "../lazy-run.js";
import { checkConstant, optionalDefault, optionalResult } from "../lookup.js";
import { HTTP_OPTION_WORDS, parseHeaderName, parseHttpOptions, parseMethod, parseUrl } from "./parameters.js";

const requesting = lazyRun(() => import("./requests.js"));
const setting = lazyRun(() => import("./session.js"));

const url = param.text("url");
const requestParams = [
  param.offering(param.text("method"), ["GET", "POST", "PUT", "PATCH", "DELETE", "HEAD", "OPTIONS"]),
  url,
  param.output("BODY"),
  param.optional(param.text("content")),
] as const;
const lintRequest: Command["lint"] = (use) => {
  checkConstant(use, 0, parseMethod);
  checkConstant(use, 1, parseUrl);
};

export const httpCommands: Command[] = [
  command({
    names: ["HTP.Check"],
    origin: "extension",
    summary:
      "Sends an HTTP request, gives the response's body, and fails the script unless its status is 2xx.",
    details:
      "Content that is JSON goes as `application/json` and any other as `text/plain`, unless a header says " +
      "otherwise. Redirects are followed, and cookies last for the attempt. To get no whole answer is an error. " +
      "See [HTTP](services.md#http).",
    example: {
      source:
        'HTP.Check|POST|$$URL/orders|$$BODY|{"item": "tea"}\nJSN.Get|$$BODY|$.headers["content-type"]|$$TYPE\nPRT.$$TYPE',
      output: "application/json",
    },
    check: true,
    takesDollars: true,
    params: requestParams,
    lint: lintRequest,
    run: requesting((work) => work.requestAndCheck),
  }),
  command({
    names: ["HTP.Request"],
    origin: "extension",
    summary: "Sends an HTTP request as `HTP.Check` does, gives the response's body, and pushes its status.",
    details: "A status of 400 or more that the script never reads is a warning.",
    example: { source: "HTP.Request|GET|$$URL/status/404|$$BODY\nPRT.$tos$", output: "404" },
    takesDollars: true,
    params: requestParams,
    lint: lintRequest,
    run: requesting((work) => work.requestAndPushStatus),
  }),
  command({
    names: ["HTP.Header"],
    origin: "extension",
    summary: "Sets a header for the script's later requests. An empty value removes it.",
    details: "A line end in it is an error. It does not follow a redirect to another origin.",
    example: {
      source: "HTP.Header|X-Shop|north\nHTP.Check|GET|$$URL|$$BODY\nTST.Contains|$$BODY|north",
      output: "",
    },
    params: [
      param.offering(param.text("name"), ["Authorization", "Accept", "Content-Type"]),
      param.text("value"),
    ],
    lint: (use) => checkConstant(use, 0, parseHeaderName),
    run: setting((work) => work.setHeader),
  }),
  command({
    names: ["HTP.GetHeader"],
    origin: "extension",
    summary: "Gives a header of the last response. One that it lacks is an error, unless there is a default.",
    details: "The values of a repeated header are joined by `, `, and those of `Set-Cookie` by `$lf$`.",
    example: {
      source: "HTP.Check|HEAD|$$URL|$$BODY\nHTP.GetHeader|Content-Type|$$TYPE\nPRT.$$TYPE",
      output: "application/json",
    },
    answers: "fails if missing",
    params: [param.text("name"), optionalResult, optionalDefault],
    run: setting((work) => work.getHeader),
  }),
  command({
    names: ["HTP.Field"],
    origin: "extension",
    summary: "Adds a form field to the next request.",
    details: "For `GET` and `HEAD`, and beside other content, the fields go into the address's query.",
    example: {
      source:
        "HTP.Field|user|Ann & Co\nHTP.Check|POST|$$URL/login|$$BODY\nJSN.Get|$$BODY|$.content|$$SENT\nPRT.$$SENT",
      output: "user=Ann+%26+Co",
    },
    params: [param.text("name"), param.text("value")],
    run: setting((work) => work.addField),
  }),
  command({
    names: ["HTP.File"],
    origin: "extension",
    summary: "Adds a file of any size to the next request, which then goes as `multipart/form-data`.",
    details: "With an empty name, the file alone is the request's content.",
    example: {
      source:
        "FIL.Write|prices.csv|tea,2\nHTP.File|upload|prices.csv\nHTP.Check|POST|$$URL/import|$$BODY\nTST.Contains|$$BODY|tea,2",
      output: "",
    },
    params: [param.text("name"), param.path("path")],
    run: setting((work) => work.addFile),
  }),
  command({
    names: ["HTP.Options"],
    origin: "extension",
    summary: "Sets options for the script's later requests.",
    details:
      "They are joined by `;`: `Timeout=30` in seconds, `Redirects=no`, `Ca=` with a file of the certificates " +
      "to trust, and `User=` and `Password=` for basic authentication. Those that are not named stay as they " +
      "are, and an empty `Ca=` or `User=` removes it.",
    example: {
      source: "HTP.Options|Timeout=5;Redirects=no\nHTP.Request|GET|$$URL/status/302|$$BODY\nPRT.$tos$",
      output: "302",
    },
    params: [param.offering(param.text("options"), HTTP_OPTION_WORDS)],
    lint: (use) => checkConstant(use, 0, parseHttpOptions),
    run: setting((work) => work.setOptions),
  }),
  command({
    names: ["HTP.Download"],
    origin: "extension",
    summary: "Gets an address into a file, which appears whole or not at all. The status must be 2xx.",
    details: "It may be of any size and take any time: `Timeout=` limits only each wait for more data.",
    example: {
      source: "HTP.Download|$$URL/export|export.json\nFIL.Read|export.json|$$TXT\nTST.Contains|$$TXT|/export",
      output: "",
    },
    takesDollars: true,
    params: [url, param.path("path")],
    lint: (use) => checkConstant(use, 0, parseUrl),
    run: requesting((work) => work.download),
  }),
];
