// Finds a place again by the text at it or before it, in a window that publishes no control there.
import { exactPattern, loosePattern } from "../interpreter/commands/desktop/search/locator.js";
import { readPhrases, type SeenPhrase } from "../interpreter/commands/desktop/seeing/reading.js";
import { textMatches } from "../interpreter/commands/desktop/seeing/text-matches.js";
import type { Machine } from "../interpreter/runtime/machine.js";
import { ScriptError } from "../interpreter/script-error.js";
import { asParameter } from "../interpreter/syntax/spelling.js";
import { contains, grown, middleOf, type Point, type Rect } from "../native/geometry.js";
import type { WindowView } from "../native/watching/user-input.js";
import type { Target } from "./steps.js";

/** A click this near to a text is on the button that shows it. */
const PADDING_PIXELS = 8;
/** How far a field may be to the right of its label. */
const LABEL_PIXELS = 250;
/** Recognition is least sure of short texts and of signs. */
const READABLE = /[\p{L}\p{N}]{2}/u;

/** Gives undefined if no text leads to the point. */
export type Sight = (view: WindowView, point: Point, mayBeBeside: boolean) => Promise<Target | undefined>;

/** `onFailure` hears once why no text can be recognised, as when tesseract is missing. */
export function sightOf(machine: Machine, onFailure: (message: string) => void): Sight {
  let hasFailed = false;
  const giveUp = (error: unknown): SeenPhrase[] => {
    if (!(error instanceof ScriptError)) throw error;
    hasFailed = true;
    onFailure(error.message);
    return [];
  };
  return async ({ picture, surfaces }, point, mayBeBeside) => {
    if (!picture || hasFailed) return undefined;
    const origin = { x: picture.area.left, y: picture.area.top };
    // `SEE.Text` does not see the title bar, and so must not count its text.
    const owns = ({ rect }: { rect: Rect }): boolean =>
      surfaces.some((each) => contains(each, middleOf(rect)));
    const phrases = await readPhrases(machine, { picture: picture.bitmap, origin, owns }).catch(giveUp);
    const readable = phrases.filter(({ text }) => READABLE.test(text));
    const [at] = [0, PADDING_PIXELS].flatMap((padding) =>
      readable.filter(({ rect }) => contains(grown(rect, padding), point)),
    );
    if (at) return textTarget(at, phrases);
    const [label] = readable
      .filter(({ rect }) =>
        contains({ ...grown(rect, PADDING_PIXELS), right: rect.right + LABEL_PIXELS }, point),
      )
      .sort((a, b) => b.rect.right - a.rect.right);
    return mayBeBeside && label ? textTarget(label, phrases, point) : undefined;
  };
}

function textTarget(phrase: SeenPhrase, phrases: SeenPhrase[], beside?: Point): Target | undefined {
  const choices = [loosePattern(phrase.text), exactPattern(phrase.text) ?? []].flat().flatMap((pattern) => {
    const matches = textMatches(phrases, pattern);
    const index = matches.findIndex(({ rect }) => contains(phrase.rect, middleOf(rect)));
    const match = matches[index];
    return match ? { pattern, middle: middleOf(match.rect), nth: matches.length > 1 ? index + 1 : 0 } : [];
  });
  const chosen = choices.find(({ nth }) => nth === 0) ?? choices[0];
  if (!chosen) return undefined;
  const { pattern, middle, nth } = chosen;
  const shift = beside && { Right: beside.x - middle.x, Below: beside.y - middle.y };
  return {
    line(waitSeconds) {
      const options = Object.entries({ Nth: nth, ...shift, Wait: waitSeconds }).filter(([, value]) => value);
      const written = options.map((option) => option.join("=")).join(";");
      return `SEE.Text|${asParameter(pattern)}${written && `|${written}`}`;
    },
  };
}
