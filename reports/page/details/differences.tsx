import type { ComponentChildren, VNode } from "preact";
import { type Differences, NOTHING_THERE } from "../../../src/results/results.js";
import { plural } from "../../../src/text/format.js";
import { printableLine } from "../../../src/text/printable.js";
import { Panel } from "../parts.js";
import { markDifference } from "./mark-difference.js";

function shownValue(value: string | undefined, other: string | undefined): ComponentChildren {
  if (value === undefined) return <em>{NOTHING_THERE}</em>;
  if (value === "") return <em>empty</em>;
  return other === undefined ? printableLine(value) : markDifference(value, other);
}

/** What TST.Json, TST.Table or TST.Folder found. */
export function DifferenceTable({ differences: { listed, leftOut } }: { differences: Differences }): VNode {
  return (
    <Panel title={plural(listed.length + leftOut, "difference")}>
      <div class="differences">
        <table>
          <thead>
            <tr>
              <th scope="col">Place</th>
              <th scope="col" class="is-passed">
                Expected
              </th>
              <th scope="col" class="is-failed">
                Actual
              </th>
            </tr>
          </thead>
          <tbody>
            {listed.map(({ place, expected, actual }, index) => (
              <tr key={index}>
                <th scope="row">{printableLine(place)}</th>
                <td class="is-passed">{shownValue(expected, actual)}</td>
                <td class="is-failed">{shownValue(actual, expected)}</td>
              </tr>
            ))}
          </tbody>
        </table>
      </div>
      {leftOut > 0 && <p class="route">and {plural(leftOut, "more difference")}</p>}
    </Panel>
  );
}
