/**
 * `Array.prototype.map` for what every script passes through. V8 gives that one's result another layout once
 * the caller is optimized, and then has to optimize again all the code that reads it.
 */
export function mapList<From, To>(items: readonly From[], convert: (item: From, index: number) => To): To[] {
  const results: To[] = [];
  for (let index = 0; index < items.length; index++) results.push(convert(items[index] as From, index));
  return results;
}
