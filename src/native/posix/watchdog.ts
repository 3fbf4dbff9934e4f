// A shell that outlives mrl, and ends the programs of the scripts that were running when mrl was killed.
//
// The live programs are listed in an unlinked file, one entry in each slot: process groups as negative
// numbers, and
// tree ids. So a change is one small write, however many programs run. The shell sleeps until its input ends,
// which it does when this thread ends in any way, and only then reads the file.
import { spawn } from "node:child_process";
import fs from "node:fs";
import type { Socket } from "node:net";
import os from "node:os";
import path from "node:path";
import type { Session } from "./sessions.js";

const SCRIPT = `
read -r nothing
for item in $(cat <&3); do
  case $item in
    -*) groups="$groups $item" ;;
    *) ids="$ids -e $item" ;;
  esac
done
[ -n "$ids" ] || exit
for signal in TERM KILL; do
  for group in $groups; do kill -s $signal -- "$group"; done
  for file in $(grep -lF $ids /proc/[0-9]*/environ); do
    file=\${file#/proc/}; kill -s $signal "\${file%/environ}"
  done
  [ $signal = KILL ] || sleep 1
done`;
/** Room for a UUID and a space. It divides a memory page, so a kill cannot leave a slot half written. */
const SLOT_BYTES = 64;

/** For each tree, the slot of each of its entries. */
const trees = new Map<string, Map<string, number>>();
const freeSlots: number[] = [];
let slotCount = 0;
let list: number | undefined;
let isWatched = false;

/** Has a tree ended if mrl is killed. `undefined` takes it off the list. */
export function watchTree(treeId: string, sessions: readonly Session[] | undefined): void {
  const slots = trees.get(treeId) ?? new Map<string, number>();
  const entries = new Set(sessions && [treeId, ...sessions.map(({ leader }) => `-${leader}`)]);
  if (sessions) trees.set(treeId, slots);
  else if (!trees.delete(treeId)) return;
  list ??= openList();
  if (!isWatched && list !== undefined) startWatchdog(list);
  for (const [entry, slot] of slots) {
    if (entries.has(entry)) continue;
    writeSlot(slot, "");
    slots.delete(entry);
    freeSlots.push(slot);
  }
  for (const entry of entries) {
    if (slots.has(entry)) continue;
    const slot = freeSlots.pop() ?? slotCount++;
    slots.set(entry, slot);
    writeSlot(slot, entry);
  }
}

// The watchdog is only a safety net. Scripts run without it, and the next change tries again.

function writeSlot(slot: number, entry: string): void {
  try {
    if (list !== undefined) fs.writeSync(list, entry.padEnd(SLOT_BYTES), slot * SLOT_BYTES);
  } catch {}
}

/** Opens the list of live programs, in memory where possible, so that a full disk does not affect it. */
function openList(): number | undefined {
  for (const folder of ["/dev/shm", os.tmpdir()]) {
    try {
      const file = path.join(folder, `mrl-watchdog-${crypto.randomUUID()}`);
      const descriptor = fs.openSync(file, "wx+", 0o600);
      fs.unlinkSync(file);
      return descriptor;
    } catch {}
  }
  return undefined;
}

function startWatchdog(list: number): void {
  const child = spawn("/bin/sh", ["-c", SCRIPT, "mrl-watchdog"], {
    cwd: "/",
    env: { PATH: `/usr/bin:/bin:${process.env.PATH}` },
    detached: true,
    stdio: ["pipe", "ignore", "ignore", list],
  });
  isWatched = true;
  const forget = (): void => {
    isWatched = false;
  };
  child.on("error", forget).on("exit", forget).unref();
  (child.stdin as Socket | undefined)?.on("error", forget).unref();
}
