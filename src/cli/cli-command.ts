import { type Given, type Options, wholeNumber } from "../options/option.js";

/** The optional RUN argument of several commands. */
export function runNumber(argument: string | undefined): number | undefined {
  return argument === undefined ? undefined : wholeNumber(argument, "RUN", 1);
}

/** One `mrl` command. */
export interface CliCommand<F extends Options = Options> {
  /** The arguments after the command's name, for the help. */
  usage: string;
  /** The least and the most arguments. */
  argumentCount: readonly [number, number];
  flags: F;
  /** Pairs of a command line and what it does. */
  examples?: readonly (readonly [string, string])[];
  /** Returns the exit code. Arguments are always text. */
  run(args: string[], given: Given<F>): number | Promise<number>;
}

export function cliCommand<F extends Options>(command: CliCommand<F>): CliCommand<F> {
  return command;
}

export function usageOf(name: string, { usage }: CliCommand): string {
  return `mrl ${name} ${usage}`.trimEnd();
}
