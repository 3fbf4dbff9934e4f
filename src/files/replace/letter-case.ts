// `--preserve-case`: writes a replacement in the letter case of the text that it replaces.

/** A word of a name, however names are built: `shopping cart`, `shopping_cart`, `shoppingCart`, `XMLCart`. */
const WORD = /(?:\p{Lu}\p{M}*)+(?![\p{Ll}\p{M}])|\p{Lu}?[\p{Ll}\p{M}]+/gu;

const hasCapital = (text: string): boolean => /\p{Lu}/u.test(text);
const hasSmallLetter = (text: string): boolean => /\p{Ll}/u.test(text);
/** A single capital, such as `A`, counts as a capitalised word instead. */
const isAllCapitals = (text: string): boolean => !hasSmallLetter(text) && /\p{Lu}.*\p{Lu}/su.test(text);
const isCamelCase = (text: string): boolean => /\p{Ll}\p{Lu}/u.test(text);
const capitalised = (word: string): string => word.replace(/^./u, (first) => first.toUpperCase());

function likeWord(model: string, word: string): string {
  if (isAllCapitals(model)) return word.toUpperCase();
  return hasCapital(model) ? capitalised(word) : word.toLowerCase();
}

/**
 * `replacement` in the case of `match`: each word like the match's word at its place, and further words as typed.
 * `find` is the search text, if that is literal.
 */
export function inCaseOf(match: string, replacement: string, find = ""): string {
  if (isAllCapitals(match)) return replacement.toUpperCase();
  const models = match.match(WORD);
  if (!models) return replacement;
  // A search for `shoppingCart` that finds `shoppingcart` has met a name that is written without capitals.
  const lostCapitals = !hasCapital(match) && isCamelCase(find);
  const typed = lostCapitals || !hasSmallLetter(replacement) ? replacement.toLowerCase() : replacement;
  let count = 0;
  let previousEnd = -1;
  return typed.replace(WORD, (word: string, at: number) => {
    const model = models[count++];
    const isJoined = at === previousEnd;
    previousEnd = at + word.length;
    // In camel case a capital marks where a word starts. It says nothing about words that are parted otherwise.
    if (model === undefined || (count > 1 && isJoined !== isCamelCase(match))) return word;
    return likeWord(model, word);
  });
}
