// The commands that locate and read by sight, for programs that publish no controls.
//
// For text, ink.ts takes away all but the writing, phrases.ts cuts that up, and reading.ts has tesseract read each
// piece. For pictures there is image-matches.ts. What is found becomes a `Spot`, on which the other commands act.
import type { TopWindow, Widget } from "../../../../native/desktop.js";
import { CannotSee, DesktopFailure } from "../../../../native/desktop-failure.js";
import {
  contains,
  formatRect,
  grown,
  intersection,
  isEmpty,
  middleOf,
  type Rect,
  shifted,
} from "../../../../native/geometry.js";
import { quote } from "../../../script-error.js";
import { UNSURE_READING } from "../../../warnings/desktop.js";
import type { SightOptions } from "../declarations/sight-syntax.js";
import { DEFAULT_WAIT_SECONDS, type DesktopState } from "../desktop-state.js";
import { parkPointer } from "../pictures/picture.js";
import { describeWindow, locatedWindow, setLocated } from "../search/locate.js";
import { NotReady, waitFor } from "../search/waiting.js";
import { imageMatches } from "./image-matches.js";
import { linesOf } from "./lines.js";
import { readPhrases, type SeenPhrase, textOf } from "./reading.js";
import { readSoughtPicture } from "./sought-picture.js";
import { Spot } from "./spot.js";
import { nearestTexts, textMatches } from "./text-matches.js";
import { viewOf } from "./view.js";

const DEFAULT_SIMILARITY = 0.98;
const LISTED = 5;

interface SightSearch {
  /** What messages call the thing to find. */
  sought: string;
  look(window: TopWindow): Promise<{ matches: Match[]; whatIsThere(): string }>;
}

interface Match {
  rect: Rect;
  label: string;
}

export function seeText(state: DesktopState, pattern: string, options: SightOptions): Promise<void> {
  return locateBySight(state, options, {
    sought: `the text ${quote(pattern)}`,
    async look(window) {
      const phrases = await phrasesOf(state, window, options);
      const labelled = ({ rect }: { rect: Rect }): Match => ({
        rect,
        label: quote(textOf(touching(phrases, rect))),
      });
      const nearest = (): string[] =>
        nearestTexts(phrases, pattern)
          .slice(0, LISTED)
          .map((text) => quote(text));
      return {
        matches: textMatches(phrases, pattern).map(labelled),
        whatIsThere: () =>
          phrases.length > 0
            ? `the nearest are ${nearest().join(", ")}`
            : "it shows no text that can be read",
      };
    },
  });
}

export function seeImage(state: DesktopState, file: string, options: SightOptions): Promise<void> {
  const sought = readSoughtPicture(file);
  const { similar = DEFAULT_SIMILARITY } = options;
  return locateBySight(state, options, {
    sought: `the picture ${file}`,
    async look(window) {
      // A button under the pointer looks different. But a menu may close if the pointer leaves it.
      if (window.surfaces().length === 1) parkPointer(state);
      const { picture, origin, owns } = await viewOf(state, window);
      const matches = imageMatches(picture, sought, similar, () => state.machine.checkInterruption())
        .map(({ rect, similarity }) => ({
          rect: shifted(rect, origin),
          label: `${Math.floor(similarity * 1000) / 1000} alike`,
        }))
        .filter(owns);
      const sizes = `it is ${sought.width}x${sought.height}, the window only ${picture.width}x${picture.height}`;
      const fits = sought.width <= picture.width && sought.height <= picture.height;
      return {
        matches,
        whatIsThere: () => (fits ? `nothing is ${similar} alike, and Similar= asks for less` : sizes),
      };
    },
  });
}

export function seeRead(state: DesktopState, options: SightOptions): Promise<string> {
  const widget = state.located();
  const read = async (): Promise<string> =>
    widget instanceof Spot ? widget.text(options) : asText(state, await phrasesOf(state, widget, options));
  return untilSeen(state, options.seconds ?? state.waitSeconds, read);
}

async function locateBySight(state: DesktopState, options: SightOptions, search: SightSearch): Promise<void> {
  const { seconds = DEFAULT_WAIT_SECONDS, nth, right = 0, below = 0 } = options;
  const window = locatedWindow(state);
  state.target = undefined;
  const find = async (): Promise<Rect> => {
    const { matches, whatIsThere } = await search.look(window);
    const match = nth === undefined && matches.length > 1 ? undefined : matches[(nth ?? 1) - 1];
    state.marked = (match ? [match] : matches).map(({ rect }) => rect);
    if (match) return match.rect;
    const what = `${search.sought} in ${describeWindow(window)}`;
    if (matches.length === 0) throw new NotReady(`did not see ${what} within ${seconds} s; ${whatIsThere()}`);
    const cure = nth === undefined ? "choose one with Nth=" : `there is no match ${nth}`;
    throw new NotReady(
      `saw ${what} ${matches.length === 1 ? "once" : `${matches.length} times`}: ${listOf(matches)}; ${cure}`,
    );
  };
  const match = await untilSeen(state, seconds, find);
  const shift = { x: right, y: below };
  const middle = middleOf(shifted(match, shift));
  if (!window.surfaces().some((surface) => contains(surface, middle))) {
    throw new DesktopFailure(`Right= and Below= move the target from ${formatRect(match)} out of the window`);
  }
  const spot: Spot = new Spot(window, match, shift, {
    // A click may change the look of what it hits, so only the first is checked.
    findAgain: async () => (state.pointedAt === spot ? undefined : find()),
    async read(target, matchNow, own) {
      const phrases = touching(await phrasesOf(state, window, { ...options, ...own }), target);
      const labels = spot.isBesideMatch ? touching(phrases, matchNow) : [];
      return asText(
        state,
        phrases.filter((phrase) => !labels.includes(phrase)),
      );
    },
  });
  setLocated(state, spot, seconds);
}

/** What recognition misses may be there all the same, so a miss is never a plain failure. */
async function untilSeen<T>(state: DesktopState, seconds: number, look: () => Promise<T>): Promise<T> {
  try {
    return await waitFor(state, look, seconds);
  } catch (error) {
    throw error instanceof NotReady ? new CannotSee(error.message) : error;
  }
}

async function phrasesOf(
  state: DesktopState,
  widget: Widget,
  { language }: SightOptions,
): Promise<SeenPhrase[]> {
  return readPhrases(state.machine, await viewOf(state, widget), language);
}

function touching(phrases: SeenPhrase[], area: Rect): SeenPhrase[] {
  return phrases.filter(({ rect }) => !isEmpty(intersection(rect, grown(area, -1))));
}

function asText({ machine }: DesktopState, phrases: SeenPhrase[]): string {
  if (phrases.length === 0)
    throw new NotReady("no text can be read there, which does not prove that there is none");
  // Among other text, a lone digit is most likely an icon.
  const unsure = phrases.find(
    ({ text, unsureNumber }) => unsureNumber && (text.length > 1 || phrases.length === 1),
  )?.unsureNumber;
  if (unsure)
    machine.warn(
      UNSURE_READING,
      `${quote(unsure)} may be misread; a larger font helps, or copy the text and use CLP.Get`,
    );
  return linesOf(phrases).map(textOf).join("\n");
}

function listOf(matches: Match[]): string {
  const listed = matches.slice(0, LISTED).map(({ label, rect }) => `${label} at ${rect.left},${rect.top}`);
  return listed.join(", ") + (matches.length > LISTED ? " and more" : "");
}
