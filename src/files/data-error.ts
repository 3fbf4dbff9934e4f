/** A fault in the content of a data file. Like a system error, its message does not name the file. */
export class DataError extends Error {
  override readonly name: string = "DataError";

  /**
   * `line` counts from 1, and is 0 where the whole file is meant. `advice` names the option of FOR.Rows that settles
   * the matter, for callers that take those options.
   */
  constructor(
    message: string,
    readonly line = 0,
    readonly advice?: string,
  ) {
    super(message);
  }

  get withAdvice(): string {
    return this.advice ? `${this.message}; ${this.advice}` : this.message;
  }
}
