/** The errors that keep a script from starting. The codes are public, and never change. */
export const ERRORS = {
  "unreadable-script": "The script is missing, binary or too large.",
  "bad-include": "An include cannot be read, includes itself, or is nested too deep.",
  "bad-option": "A header option has a value that it cannot take.",
  "unknown-command": "No command has this name.",
  "parameter-count": "A command has too few or too many parameters.",
  "bad-parameter": "A parameter has a value that the command cannot take.",
  "not-a-number": "A number is needed here.",
  "not-a-variable": "A variable is needed here, to take a result.",
  "bad-condition": "A condition has no operator.",
  "bad-expression": "An expression cannot be calculated.",
  "bad-label": "A label has no name, or the name of another.",
  "unknown-label": "No label that can be reached from here has this name.",
  "bad-subroutine": "A subroutine has no name, the name of another, or two parameters of one name.",
  "unknown-subroutine": "No `SUB.Define` has this name.",
  "argument-count": "`SUB.Call` gives more or fewer values than the subroutine has parameters.",
  "bad-block": "A block is not closed, or a statement stands outside the block that it needs.",
  "internal-error": "mrl itself failed on this line. Please report it.",
};

export type ErrorCode = keyof typeof ERRORS;
