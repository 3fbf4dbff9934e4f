// A shell that outlives mrl, and ends the programs of the scripts that were running when mrl was killed.
import { spawn } from "node:child_process";
import type { Socket } from "node:net";
import type { Session } from "./sessions.js";

// Each line lists all that is alive: process groups as negative numbers, and tree ids. The input
// ends when this thread does, however it ends, and what the last whole line names is then killed.
// The shell would read each byte with a system call of its own, so tail passes over the earlier lines.
const SCRIPT = `
tail -n 2 | {
  while read -r line; do alive=$line; done
  for signal in TERM KILL; do
    [ -n "$alive" ] || exit
    ids=
    for item in $alive; do
      case $item in
        -*) kill -s $signal -- "$item" ;;
        *) ids="$ids -e $item" ;;
      esac
    done
    for file in $(grep -lF $ids /proc/[0-9]*/environ); do
      file=\${file#/proc/}; kill -s $signal "\${file%/environ}"
    done
    [ $signal = KILL ] || sleep 1
  done
}`;

const trees = new Map<string, readonly Session[]>();
let watchdog: Socket | undefined;

/** Has a tree ended if mrl is killed. `undefined` takes it off the list. */
export function watchTree(treeId: string, sessions: readonly Session[] | undefined): void {
  if (sessions) trees.set(treeId, sessions);
  else if (!trees.delete(treeId)) return;
  watchdog ??= startWatchdog();
  const alive = [...trees].flatMap(([id, list]) => [...list.map(({ leader }) => -leader), id]);
  watchdog?.write(`${alive.join(" ")}\n`);
}

function startWatchdog(): Socket | undefined {
  const child = spawn("/bin/sh", ["-c", SCRIPT, "mrl-watchdog"], {
    cwd: "/",
    env: { PATH: `/usr/bin:/bin:${process.env.PATH}` },
    detached: true,
    stdio: ["pipe", "ignore", "ignore"],
  });
  // It is only a safety net: scripts run without it, and the next change starts a new one.
  const forget = (): void => {
    watchdog = undefined;
  };
  child.on("error", forget).on("exit", forget).unref();
  const input = child.stdin as Socket | undefined;
  return input?.on("error", forget).unref();
}
