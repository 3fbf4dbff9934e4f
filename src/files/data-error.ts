/** A fault in the content of a data file. Like a system error, its message does not name the file. */
export class DataError extends Error {
  override readonly name: string = "DataError";

  /** `line` counts from 1, and is 0 where the whole file is meant. */
  constructor(
    message: string,
    readonly line = 0,
  ) {
    super(message);
  }
}
