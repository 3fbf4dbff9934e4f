// Only a watchdog thread can stop a regular expression, and starting one takes a hundred times as long as
// matching a line of a log. So this works out up to which length of text a pattern cannot take long.

import { type AST, RegExpParser } from "@eslint-community/regexpp";

/** The most backtracking steps that count as quick: well under a second. */
const MAX_STEPS = 1e8;
const LONGEST_TEXT = 2 ** 16;
const MEMBERS: Record<string, string> = {
  digit: "0123456789",
  space:
    " \t\n\v\f\r\u00a0\u1680\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009\u200a\u2028\u2029\u202f\u205f\u3000\ufeff",
};

type OneCharacter = AST.Character | AST.CharacterClass | AST.CharacterSet;
/** What must come after an element: a character, the pattern's end, or something unknown. */
type Follower = OneCharacter | "end" | undefined;

/** Says whether a pattern of one character matches that character. */
export type Accepts = (source: string, character: string) => boolean;

const isOneCharacter = (node: AST.Element): node is OneCharacter => node.type.startsWith("Character");

function membersOf(node: OneCharacter): string | undefined {
  if (node.type === "Character") return String.fromCodePoint(node.value);
  return node.type === "CharacterSet" && node.kind !== "any" && !node.negate ? MEMBERS[node.kind] : undefined;
}

function firstOf(node: AST.Element | undefined): OneCharacter | undefined {
  if (node === undefined || isOneCharacter(node)) return node;
  if (node.type === "Quantifier") return node.min > 0 ? firstOf(node.element) : undefined;
  const isGroup = node.type === "Group" || node.type === "CapturingGroup";
  return isGroup && node.alternatives.length === 1 ? firstOf(node.alternatives[0]?.elements[0]) : undefined;
}

/** At most how many ways there are to match, in a text of some length. */
type Ways = (length: number) => number;

class WayCounter {
  constructor(private readonly accepts: Accepts) {}

  ofAlternatives(alternatives: AST.Alternative[], follower: Follower): Ways {
    const sequences = alternatives.map(({ elements }) =>
      elements.map((element, index) =>
        this.ofElement(
          element,
          index === elements.length - 1 ? follower : followerOf(elements, index, follower),
        ),
      ),
    );
    return (length) =>
      sequences.reduce(
        (sum, sequence) => sum + sequence.reduce((product, ways) => product * ways(length), 1),
        0,
      );
  }

  private ofElement(node: AST.Element, follower: Follower): Ways {
    if (node.type === "Quantifier") return this.ofRepetition(node, follower);
    if (node.type === "Backreference") return (length) => length;
    if (!("alternatives" in node)) return () => 1;
    if (node.type !== "Assertion") return this.ofAlternatives(node.alternatives, follower);
    const inner = this.ofAlternatives(node.alternatives, undefined);
    return (length) => inner(length) * length;
  }

  private ofRepetition({ element, min, max }: AST.Quantifier, follower: Follower): Ways {
    const stops: Ways = (length) => Math.min(max - min, length) + 1;
    // In `\d+-`, giving back a digit cannot help the hyphen to match.
    if (isOneCharacter(element)) return this.excludes(element, follower) ? () => 1 : stops;
    const inner = this.ofElement(element, undefined);
    return (length) => (stops(length) + min) * inner(length) ** Math.min(max, min + length);
  }

  private excludes(node: OneCharacter, follower: Follower): boolean {
    if (follower === undefined || follower === "end") return follower === "end";
    const acceptsNoneOf = (pattern: OneCharacter, other: OneCharacter): boolean => {
      const members = membersOf(other);
      return members !== undefined && ![...members].some((member) => this.accepts(pattern.raw, member));
    };
    return acceptsNoneOf(node, follower) || acceptsNoneOf(follower, node);
  }
}

function followerOf(elements: AST.Element[], index: number, outer: Follower): Follower {
  const next = elements[index + 1];
  const isFinalAnchor = next?.type === "Assertion" && next.kind === "end" && index + 2 === elements.length;
  return isFinalAnchor && outer === "end" ? "end" : firstOf(next);
}

/** The longest text in which all matches of a pattern are sure to be found quickly. */
export function longestSafeText(source: string, isMultiline: boolean, accepts: Accepts): number {
  const { alternatives } = new RegExpParser().parsePattern(source, 0, source.length, { unicode: true });
  const ways = new WayCounter(accepts).ofAlternatives(alternatives, "end");
  const isAnchored =
    !isMultiline &&
    alternatives.every(({ elements: [first] }) => first?.type === "Assertion" && first.kind === "start");
  let length = LONGEST_TEXT;
  while (length > 0 && !(ways(length) * length * (isAnchored ? 1 : length) <= MAX_STEPS)) {
    length = Math.floor(length * 0.8);
  }
  return length;
}
