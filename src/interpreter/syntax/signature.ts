// What the parser needs to know of a command: its names and its parameters.

/** The index of a variable, for `Machine.set`. */
export type Slot = number & { readonly brand: "slot" };

export type ParamKind =
  | "text"
  | "value"
  | "number"
  | "numberOrNaN"
  | "path"
  | "literal"
  | "output"
  | "label"
  | "condition"
  | "comparison"
  | "expression";

/** One parameter. `T` is what the implementation receives. */
export interface Param<T = unknown> {
  readonly kind: ParamKind;
  readonly name: string;
  readonly optional?: boolean;
  readonly repeated?: boolean;
  readonly receives?: T;
}
