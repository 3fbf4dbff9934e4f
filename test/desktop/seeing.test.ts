// The parts of the SEE. commands that need no desktop.
import fc from "fast-check";
import { expect, test } from "vitest";
import { imageMatches, varianceOf } from "../../src/interpreter/commands/desktop/seeing/image-matches.js";
import { checkSource } from "../../src/library/index.js";

test.each([
  ["SEE.Text|Save|Nth=0", /Nth= takes a count from 1/],
  ["SEE.Text|Save|Rigth=60", /did you mean Right/],
  ["SEE.Text|Save|Right=", /Right= takes whole pixels/],
  ["SEE.Text|Save|Language=--list-langs", /Language= takes/],
  ["SEE.Text|Save|Similar=0.9", /is no option/],
  ["SEE.Text|{&EXACT:}", /is empty/],
  ["SEE.Text|a$lf$b", /one line at a time/],
  ["SEE.Image|a.png|Similar=95", /Similar= takes 0.5 to 1/],
  ["SEE.Read|$$T\nTST.NotContains|$$T|Error", /may miss or misread a text, so this proves nothing/],
  ["SEE.Read|$$T\nTST.NotMatches|$$T|(?i)error", /may miss or misread a text, so this proves nothing/],
  ["SEE.Read|$$T\nTST.NotEqual|$$T|Error", /may miss or misread a text, so this proves nothing/],
])("mrl check objects to %j", (source, message) => {
  expect(checkSource(`STW.t|Orders\n${source}`).map((each) => each.message)).toEqual([
    expect.stringMatching(message),
  ]);
});

function bitmap(width, height, colourAt) {
  const pixels = Buffer.alloc(width * height * 4, 255);
  for (let at = 0; at < width * height; at++)
    pixels.set(colourAt(at % width, Math.floor(at / width)), at * 4);
  return { width, height, pixels };
}

const colourOf = ({ width, pixels }, x, y) => [
  ...pixels.subarray((y * width + x) * 4, (y * width + x) * 4 + 3),
];

test("the search by picture finds the best place that comparing every place finds", () => {
  const [size, place] = [fc.integer({ min: 2, max: 12 }), fc.nat(12)];
  const noise = fc.uint8Array({ minLength: 97, maxLength: 97 });
  const property = fc.property(
    noise,
    size,
    size,
    place,
    place,
    fc.nat(90),
    (bytes, width, height, left, top, change) => {
      const large = bitmap(24, 24, (x, y) =>
        [0, 1, 2].map((channel) => bytes[((x >> 1) * 7 + (y >> 1) * 31 + channel) % 97]),
      );
      const small = bitmap(width, height, (x, y) =>
        colourOf(large, left + x, top + y).map((level) =>
          Math.min(255, level + (bytes[x + y] % (change + 1))),
        ),
      );
      fc.pre(varianceOf(small) > 0);
      let best = Number.NEGATIVE_INFINITY;
      for (let y = 0; y + height <= 24; y++) {
        for (let x = 0; x + width <= 24; x++) {
          const { pixels } = bitmap(width, height, (dx, dy) => colourOf(large, x + dx, y + dy));
          const difference = pixels.reduce((sum, level, at) => sum + (level - small.pixels[at]) ** 2, 0);
          best = Math.max(best, 1 - difference / (2 * varianceOf(small)));
        }
      }
      const found = imageMatches(large, small, 0.9, () => {}).map(({ similarity }) => similarity);
      expect(Math.max(...found)).toBeCloseTo(best >= 0.9 ? best : Number.NEGATIVE_INFINITY, 9);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 60 });
});

test("a small change counts in a large picture too", () => {
  const pattern = (x, y) => Array(3).fill((x * x + y * y * 3) % 7 < 3 ? 0 : 255);
  const screen = bitmap(600, 400, (x, y) => (Math.hypot(x - 400, y - 200) < 12 ? [0, 0, 0] : pattern(x, y)));
  const places = (colourAt) => imageMatches(screen, bitmap(600, 400, colourAt), 0.98, () => {}).length;
  expect([places((x, y) => colourOf(screen, x, y)), places(pattern)]).toEqual([1, 0]);
});

test("a lamp of another colour is no match, however much background the picture has", () => {
  const lamp = (colour) => (x, y) => (Math.hypot(x - 30, y - 30) < 4 ? colour : [217, 217, 217]);
  const screen = bitmap(100, 100, lamp([0, 200, 0]));
  const places = (colour) => imageMatches(screen, bitmap(60, 60, lamp(colour)), 0.9, () => {}).length;
  expect([places([0, 200, 0]), places([0, 0, 200])]).toEqual([1, 0]);
});
