// What the analysis and the runtime need to know of a command, besides how to run it. A command states these traits
// in its declaration, so that no other code has to know it by name.

export type BlockRole =
  "if" | "elseIf" | "else" | "endIf" | "for" | "exitFor" | "next" | "subroutine" | "return" | "endSubroutine";

export interface CommandTraits {
  /** The command's part in a block of statements. */
  block?: BlockRole;
  /**
   * Set if the command never simply goes on with the next statement. After a `call`, a `return` goes on
   * there.
   */
  flow?: "jump" | "call" | "return" | "end";
  /** A loop that waits for one good round, instead of going through things. */
  repeatsUntilDone?: boolean;
  /** What the command does with a timeout flag that is set. A `desktop` command also fails if it is unread. */
  timeoutFlag?: "reads" | "fails if unread";
  /** A script with such a command runs on the UI worker. */
  desktop?: boolean;
  /**
   * The command fails the script unless something holds. A result counts these; one that never runs is
   * suspect.
   */
  check?: boolean;
  /** A check that fails whenever it is reached: the condition before it does the checking. */
  alwaysFails?: boolean;
  /**
   * For a command that is not a check, but fails the script if the number in one of its parameters says so.
   */
  failsWith?: { parameter: number; isFailure(value: number): boolean };
  /** A check that passes if its first parameter is not equal to its second, does not contain it, or does not match it. */
  denies?: "equality" | "part" | "match";
  /**
   * The command only sets its first parameter's variable: to a text, to a result, or to itself plus an
   * amount.
   */
  assigns?: "text" | "calculation" | "increment";
  /**
   * The command changes nothing, and only gives an answer. One that `fails if missing` can also serve to make sure that
   * something is there.
   */
  answers?: "always" | "fails if missing";
  /** The answer is of the record that a loop is at. */
  readsRow?: boolean;
  /** The block runs if the condition does not hold. */
  negates?: boolean;
  /** The command only shows its text. */
  prints?: boolean;
  /** The command only moves a value onto the stack, or off it. */
  stack?: "push" | "pop";
  /**
   * `$NAME` in the parameters is no misspelt variable: it may be for a shell, a pattern, or a file's name or
   * text.
   */
  takesDollars?: boolean;
}

/** What a parameter is for, where that matters to a warning. */
export type ParamRole =
  /** Shown if a check fails. */
  | "message"
  | "delimiter"
  /** Literal text to look for. */
  | "part"
  /** Text to replace. */
  | "oldText"
  | "pattern"
  /** The number of an array that the command sets or changes. */
  | "arrayToFill"
  | "arrayToRead"
  /** The name of a map that the command creates or changes. */
  | "mapToFill"
  /** A loop's first value, last value or step. */
  | "bound"
  /** A number that is only compared with 0, so an unset counter needs no warning. */
  | "count"
  /** A path whose absence is an answer, and no error. */
  | "testedPath"
  /** A program's name, or one of its arguments. */
  | "commandLine"
  | "environmentName"
  /** A variable that a set-up hands on. */
  | "exported"
  /** A result that counts from 1, and is 0 for "not found". */
  | "positionResult"
  /** A result that is 1 or 0. */
  | "flagResult"
  /** A result that counts from 0, and is -1 for "not found". */
  | "indexResult"
  /** A result that is never negative. */
  | "countResult"
  /** A result in seconds since 1970. */
  | "timeResult"
  /** What is given in place of something that is missing. */
  | "default"
  | "pathResult"
  /** A result that is a program's standard error. */
  | "errorsResult"
  /** A result that is the text of the file in the first parameter. */
  | "contentResult"
  /** A result of text recognition, which may lack something that is on the screen. */
  | "recognisedResult"
  /** A result that is the number under which a file was loaded. */
  | "loadedFileResult";
