export type { Argument, CompiledScript, Instruction, Loop } from "../runtime/script.js";
