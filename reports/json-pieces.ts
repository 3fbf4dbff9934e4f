export const roundMs = (milliseconds: number): number => Math.round(milliseconds * 100) / 100;

/** A JSON array, an item at a time. */
export function* jsonArray<T>(
  items: Iterable<T>,
  stringify: (item: T) => string = JSON.stringify,
): Generator<string> {
  let before = "[";
  for (const item of items) {
    yield before + stringify(item);
    before = ",\n";
  }
  yield before === "[" ? "[]" : "]";
}
