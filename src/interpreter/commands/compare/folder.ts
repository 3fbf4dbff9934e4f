// TST.Folder.

import fs from "node:fs";
import path from "node:path";
import { isFolder } from "../../../files/folder-reader.js";
import { excludeMatcher } from "../../../files/glob.js";
import { realPath } from "../../../files/real-path.js";
import { formatCount, plural } from "../../../text/format.js";
import type { Machine } from "../../runtime/machine.js";
import { ScriptError } from "../../script-error.js";
import { attempt } from "../file/access.js";
import { DifferenceList, type FoundDifference } from "./differences.js";
import { comparableText, firstDifferingByte, kindOfFile } from "./file-content.js";
import { parseFolderOptions } from "./folder-options.js";

/** Larger files are not decoded only to say in which line they differ. */
const MAX_DESCRIBED_BYTES = 32 * 1024 * 1024;

/**
 * An entry of a tree with nothing below it. Only a regular file has `file`; others are equal if described
 * alike.
 */
interface Leaf {
  description: string;
  file?: string;
}

interface Tree {
  /** By the path from the root, with `/`. */
  leaves: Map<string, Leaf>;
  folders: Set<string>;
}

const EMPTY_FOLDER: Leaf = { description: "an empty folder" };

/** Links are followed, except back to a folder that they are in. */
function readTree(machine: Machine, root: string, ignore: string[]): Tree {
  if (!isFolder(root)) throw new ScriptError(`there is no folder ${root}`);
  const isIgnored = excludeMatcher(ignore, root);
  const tree: Tree = { leaves: new Map(), folders: new Set() };

  const visit = (file: string, name: string, above: string[]): void => {
    machine.checkInterruption();
    const stats = attempt(`read ${file}`, () => fs.statSync(file, { throwIfNoEntry: false }));
    if (stats?.isFile()) {
      tree.leaves.set(name, { description: `a file of ${plural(stats.size, "byte")}`, file });
    } else if (stats && !stats.isDirectory()) {
      tree.leaves.set(name, { description: "a pipe, socket or device" });
    } else if (!stats || above.includes(realPath(file))) {
      tree.leaves.set(name, {
        description: `a link to ${attempt(`read ${file}`, () => fs.readlinkSync(file))}`,
      });
    } else {
      visitFolder(file, name, [...above, realPath(file)]);
    }
  };

  const visitFolder = (folder: string, name: string, above: string[]): void => {
    const entries = new Set(attempt(`list ${folder}`, () => fs.readdirSync(folder)));
    tree.folders.add(name);
    if (entries.size === 0 && name !== "") tree.leaves.set(name, EMPTY_FOLDER);
    for (const entry of entries) {
      const file = path.join(folder, entry);
      // A Mac spells `ü` in a name with two characters.
      const spelling = entries.has(entry.normalize()) ? entry : entry.normalize();
      if (!isIgnored(file)) visit(file, name === "" ? spelling : `${name}/${spelling}`, above);
    }
  };

  visitFolder(root, "", [realPath(root)]);
  return tree;
}

/** The first line in which two unequal texts differ. A text that has ended has no such line. */
function firstDifferingLine(
  expected: string,
  actual: string,
): { line: number; texts: (string | undefined)[] } {
  for (let line = 1, start = 0; ; line++) {
    const texts = [expected, actual].map((text) => {
      const end = text.indexOf("\n", start);
      return start > text.length ? undefined : text.slice(start, end === -1 ? undefined : end);
    });
    if (texts[0] === undefined || texts[0] !== texts[1]) return { line, texts };
    start += texts[0].length + 1;
  }
}

function differenceOfFiles(
  machine: Machine,
  place: string,
  files: { expected: string; actual: string },
  asText: boolean,
): FoundDifference | undefined {
  const byte = firstDifferingByte(machine, files.expected, files.actual);
  if (byte === undefined) return undefined;
  const atByte = `${place}, byte ${formatCount(byte)}`;
  const kinds = [kindOfFile(files.expected), kindOfFile(files.actual)];
  if (kinds.some(({ isBinary, bytes }) => isBinary || (!asText && bytes > MAX_DESCRIBED_BYTES))) {
    return { place: atByte, expected: kinds[0]?.description, actual: kinds[1]?.description };
  }
  const [expected, actual] = [comparableText(machine, files.expected), comparableText(machine, files.actual)];
  if (expected.text === actual.text)
    return asText ? undefined : { place: atByte, expected: expected.form, actual: actual.form };
  const { line, texts } = firstDifferingLine(expected.text, actual.text);
  return { place: `${place}, line ${formatCount(line)}`, expected: texts[0], actual: texts[1] };
}

export function compareFolders(
  machine: Machine,
  actualRoot: string,
  expectedRoot: string,
  options = "",
): void {
  const { ignore = [], asText = false, message } = parseFolderOptions(options);
  const [actualTree, expectedTree] = [
    readTree(machine, actualRoot, ignore),
    readTree(machine, expectedRoot, ignore),
  ];
  if (realPath(actualRoot) === realPath(expectedRoot))
    throw new ScriptError(`${actualRoot} is compared with itself`);
  const places = [...new Set([...expectedTree.leaves.keys(), ...actualTree.leaves.keys()])].sort();
  if (places.length === 0) {
    const cause = ignore.length > 0 ? "Ignore= leaves no file in either folder" : "both folders are empty";
    throw new ScriptError(`${cause}, so there is nothing to compare; to count files, use FIL.List`);
  }
  const differences = new DifferenceList();
  for (const place of places) {
    machine.checkInterruption();
    // A folder's contents are compared separately, so an empty folder needs only a folder on the other side.
    if (expectedTree.folders.has(place) && actualTree.folders.has(place)) continue;
    const [expected, actual] = [expectedTree.leaves.get(place), actualTree.leaves.get(place)];
    if (expected?.file && actual?.file) {
      const files = { expected: expected.file, actual: actual.file };
      const found = differenceOfFiles(machine, place, files, asText);
      if (found) differences.add(found);
    } else if (expected?.description !== actual?.description) {
      differences.add({ place, expected: expected?.description, actual: actual?.description });
    }
  }
  differences.failIfAny(machine, "the folders", message);
}
