// Connects the readers of files with a script: its encoding, its limits and its warnings.

import type { TableOptions } from "../../../files/csv/table.js";
import type { StreamOptions } from "../../../files/text-stream.js";
import type { Machine } from "../../runtime/machine.js";
import { warnOfBinary, warnOfDoubt } from "../file/access.js";
import { encodingChoiceOf } from "../file/encoding-choice.js";
import { TABLE_WARNINGS } from "./doubts.js";

/** Warnings go to the current statement, even those that come while a later one runs. */
export function streamOptions(machine: Machine, file: string): StreamOptions {
  const { address } = machine;
  return {
    encoding: encodingChoiceOf(machine).name,
    onRead: (bytes) => machine.allocated(bytes),
    onDetect: (encoding) => warnOfDoubt(machine, file, encoding, address),
    onBinary: (description) => warnOfBinary(machine, file, description, address),
  };
}

export function tableOptions(machine: Machine, file: string): TableOptions {
  const { address } = machine;
  return {
    ...streamOptions(machine, file),
    onDoubt: ({ kind, message }) => machine.warn(TABLE_WARNINGS[kind], `${file} ${message}`, address),
  };
}
