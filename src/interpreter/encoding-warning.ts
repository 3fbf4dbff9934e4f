import type { TextEncoding } from "../files/encodings/encoding.js";
import { DOUBTFUL_ENCODING, OTHER_CODE_PAGE } from "./warnings/files.js";
import type { Warning } from "./warnings/warning.js";

/** For an encoding with `alternatives`. A suspicion can be wrong, and so must not fail a suite at strict level 1. */
export const encodingWarningFor = ({ isOnlySuspected }: TextEncoding): Warning =>
  isOnlySuspected ? OTHER_CODE_PAGE : DOUBTFUL_ENCODING;
