// Warnings about requests to services, and about SQL.

import type { Warning } from "./warning.js";

export const UNREAD_STATUS: Warning = {
  code: "unread-status",
  strictLevel: 2,
  explanation: "The server answered with a status of 400 or more, and nothing read that status.",
  advice: "`HTP.Check` expects a status of 2xx.",
  example: {
    bad: "HTP.Request|GET|$$URL/status/404|$$BODY",
    good: "HTP.Request|GET|$$URL/status/404|$$BODY\nTST.Equal|$tos$|404",
  },
};

export const VALUE_IN_SQL: Warning = {
  code: "value-in-sql",
  strictLevel: 2,
  explanation:
    "A variable is put into the text of a query, where an apostrophe in it changes what the query means.",
  example: {
    bad: "SQL.Run|a.db|create table t (name)\nSQL.Run|a.db|insert into t values ('$$TEXT')",
    good: "SQL.Run|a.db|create table t (name)\nSQL.Run|a.db|insert into t values (?)|$$TEXT",
  },
};
