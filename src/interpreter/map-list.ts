/**
 * `Array.prototype.map` for the compiler's hot paths. V8 gives the result of the built-in another layout once
 * its caller is optimized, and then has to optimize again all the code that reads that result.
 */
export function mapList<From, To>(items: readonly From[], convert: (item: From, index: number) => To): To[] {
  const results: To[] = [];
  for (let index = 0; index < items.length; index++) results.push(convert(items[index] as From, index));
  return results;
}
