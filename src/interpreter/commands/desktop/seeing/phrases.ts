// Cuts a window's ink into phrases: runs of words on one line, such as a label. Tesseract's own search for text is
// made for pages, and passes over many of a window's short labels.
import { CannotSee } from "../../../../native/desktop-failure.js";
import {
  grown,
  heightOf,
  intersection,
  middleOf,
  type Rect,
  rectAt,
  union,
  widthOf,
} from "../../../../native/geometry.js";
import { type Blot, blotOf, blotsIn, MIN_INK } from "./blots.js";
import { type GreyPicture, type Ink, MAX_LETTER_HEIGHT } from "./ink.js";

export interface PhrasePicture {
  /** Where the picture is from. */
  rect: Rect;
  /** Dark on white, at full contrast. */
  picture: GreyPicture;
}

/** Its top and bottom are those of its letters, without their dots and accents. */
interface Phrase extends Rect {
  blots: Blot[];
}

/** A full screen of small text has half as many. */
const MAX_BLOTS = 50_000;
const MIN_LETTER_HEIGHT = 5;
const MIN_LINE_HEIGHT = 12;
const MIN_SYMBOL_SIZE = 7;
/** A narrower gap is within a word, through which the edge of a selection may run. */
const MIN_DIVIDED_GAP = 4;
const MIN_ICON_SIZE = 16;
/** The widest gap within a phrase, as a share of its height. */
const MAX_GAP = 0.9;

export function phrasesIn(ink: Ink): PhrasePicture[] {
  const blots = blotsIn(ink).filter((blot) => heightOf(blot) <= MAX_LETTER_HEIGHT);
  if (blots.length > MAX_BLOTS) {
    throw new CannotSee(
      "the window has too much fine detail to find text in; make it smaller, or use SEE.Image",
    );
  }
  const tall = blots.filter((blot) => heightOf(blot) >= MIN_LETTER_HEIGHT);
  const letters = tall.filter((blot) => !isStrayLine(blot, tall));
  const runs = joined(
    ink,
    letters.map((blot) => ({ ...blot, blots: [blot] })),
  );
  // In large text, a dot or a comma is as high as a letter elsewhere.
  const isLargeMark = (run: Phrase): boolean =>
    run.blots.length === 1 &&
    runs.some(
      (other) => other.blots.length > 1 && heightOf(other) > 2.5 * heightOf(run) && isMarkOf(other, run),
    );
  const largeMarks = runs.filter(isLargeMark);
  const phrases = runs.filter((run) => !largeMarks.includes(run));
  const marks = blots.filter((blot) => heightOf(blot) < MIN_LETTER_HEIGHT);
  for (const mark of [...marks, ...largeMarks.flatMap((run) => run.blots)].sort(fromLeft)) {
    const near = phrases.filter((each) => isMarkOf(each, mark));
    const [phrase] = near.sort((a, b) => heightOf(intersection(b, mark)) - heightOf(intersection(a, mark)));
    if (!phrase || isUnderline(phrase, mark)) continue;
    add(phrase, { ...phrase, left: mark.left, right: mark.right, blots: [mark] });
  }
  return joined(ink, phrases).flatMap(({ blots }) =>
    apartFromSymbol(withoutCaret(blots, ink.width)).map((part) => pictureOf(ink, part)),
  );
}

const boxOf = (rects: Rect[]): Rect => rects.reduce(union);
const fromLeft = (a: Rect, b: Rect): number => a.left - b.left;

function add(phrase: Phrase, other: Phrase): void {
  Object.assign(phrase, union(phrase, other));
  for (const blot of other.blots) phrase.blots.push(blot);
}

function joined(ink: Ink, parts: Phrase[]): Phrase[] {
  const phrases: Phrase[] = [];
  for (const part of parts.sort(fromLeft)) {
    const isApart = ({ right }: Rect): boolean =>
      part.left - right >= MIN_DIVIDED_GAP && ink.isDivided(middleOf(part).y, right, part.left);
    const phrase = phrases.findLast((each) => isContinuedBy(each, part) && !isApart(each));
    if (phrase) add(phrase, part);
    else phrases.push(part);
  }
  return phrases;
}

function isContinuedBy(phrase: Rect, next: Rect): boolean {
  const [lower, higher] = heightOf(phrase) < heightOf(next) ? [phrase, next] : [next, phrase];
  if (next.left - phrase.right > MAX_GAP * heightOf(higher)) return false;
  // An icon must not join the text beside it, which may have several lines.
  const mayBeIcon =
    heightOf(higher) >= MIN_ICON_SIZE && Math.abs(widthOf(higher) / heightOf(higher) - 1) < 0.3;
  const isOfLikeSize = heightOf(higher) <= (mayBeIcon ? 1.8 : 2.5) * heightOf(lower);
  return isOfLikeSize && heightOf(intersection(phrase, next)) >= heightOf(lower) / 2;
}

/** Dots, accents, hyphens and the like. */
function isMarkOf(phrase: Rect, mark: Rect): boolean {
  const height = heightOf(phrase);
  const gap = Math.max(mark.left - phrase.right, phrase.left - mark.right);
  const above = gap < 0 ? 0.4 * height : 1;
  return (
    gap <= MAX_GAP * height &&
    widthOf(mark) <= 3 * height &&
    mark.bottom >= phrase.top - above &&
    mark.top <= phrase.bottom + 0.4 * height
  );
}

/** The line under an access key, which would make an E of an F. */
function isUnderline({ blots }: Phrase, mark: Rect): boolean {
  const isAbove = (blot: Rect): boolean =>
    blot.bottom <= mark.top &&
    heightOf(blot) >= MIN_LETTER_HEIGHT &&
    widthOf(intersection(blot, mark)) >= widthOf(blot) / 2;
  return widthOf(mark) > 2 * heightOf(mark) && blots.some(isAbove);
}

/** A caret or a separator. Unlike an l or an I, it has no letter of a like height beside it that reaches as low. */
function isStrayLine(blot: Blot, all: Blot[]): boolean {
  const height = heightOf(blot);
  if (height < MIN_LINE_HEIGHT || widthOf(blot) > height / 5) return false;
  const isBeside = (other: Blot): boolean =>
    other.bottom >= blot.bottom - 1 &&
    other.bottom <= blot.bottom + 0.4 * height &&
    heightOf(other) >= 0.65 * height &&
    -widthOf(intersection(other, blot)) <= MAX_GAP * height;
  return !all.some((other) => other !== blot && isBeside(other));
}

/** Cuts out a caret that touches a letter: full columns of ink that reach past all else, both above and below. */
function withoutCaret(blots: Blot[], width: number): Blot[] {
  const box = boxOf(blots);
  const tallest = blots.find((blot) => heightOf(blot) === heightOf(box));
  if (!tallest || heightOf(box) < MIN_LINE_HEIGHT) return blots;
  const counts = new Map<number, number>();
  for (const at of tallest.pixels) counts.set(at % width, (counts.get(at % width) ?? 0) + 1);
  const letter = tallest.pixels.filter((at) => counts.get(at % width) !== heightOf(box));
  const rest = [
    ...blots.filter((blot) => blot !== tallest),
    ...(letter.length > 0 ? [blotOf(letter, width)] : []),
  ];
  return rest.length > 0 && boxOf(rest).top > box.top && boxOf(rest).bottom < box.bottom ? rest : blots;
}

/** Splits off the box or circle before a label: it is square, and stands far apart or off the baseline. */
function apartFromSymbol(blots: Blot[]): Blot[][] {
  const first = blots.reduce((a, b) => (b.left < a.left ? b : a));
  const label = blots.filter((blot) => blot.right > first.right);
  const isSquare = heightOf(first) >= MIN_SYMBOL_SIZE && Math.abs(widthOf(first) - heightOf(first)) <= 2;
  if (!isSquare || label.length === 0) return [blots];
  const [gap, { top }] = [boxOf(label).left - first.right, boxOf(label)];
  const baseline = label.map(({ bottom }) => bottom).sort((a, b) => a - b)[label.length >> 1];
  const isLetter = gap < 3 || (first.bottom === baseline && first.top >= top && gap < 0.6 * heightOf(first));
  return isLetter ? [blots] : [blots.filter((blot) => blot.right <= first.right), label];
}

function pictureOf(ink: GreyPicture, blots: Blot[]): PhrasePicture {
  const rect = intersection(grown(boxOf(blots), 1), rectAt(0, 0, ink.width, ink.height));
  const [width, height] = [widthOf(rect), heightOf(rect)];
  const own = new Set(blots.flatMap(({ pixels }) => pixels));
  let darkest = 0;
  for (const at of own) darkest = Math.max(darkest, ink.levels[at] as number);
  const levels = new Uint8Array(width * height).map((_, index) => {
    const at = (rect.top + Math.floor(index / width)) * ink.width + rect.left + (index % width);
    const level = ink.levels[at] as number;
    // Faint pixels are the smooth edges of letters. Strong ones of other blots are left out.
    return level < MIN_INK || own.has(at) ? 255 - Math.round((255 * level) / darkest) : 255;
  });
  return { rect, picture: { width, height, levels } };
}
