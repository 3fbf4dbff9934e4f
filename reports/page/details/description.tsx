import type { VNode } from "preact";
import type { Description } from "../../../src/results/results.js";
import { printableLine } from "../../../src/text/printable.js";

/** Any other address, such as `javascript:`, stays text. */
const WEB_ADDRESS = /^https?:\/\/\S+$/i;

/** What a script's header says of it. */
export function ScriptDescription({ about, owner, links = [] }: Description): VNode | undefined {
  if (!about && !owner && links.length === 0) return undefined;
  return (
    <div class="description">
      {about && <p>{printableLine(about)}</p>}
      <p class="quiet">
        {owner && <span>Owner: {printableLine(owner)}</span>}
        {links.map((link) =>
          WEB_ADDRESS.test(link) ? (
            <a key={link} class="link" href={link} target="_blank" rel="noreferrer">
              {printableLine(link)}
            </a>
          ) : (
            <span key={link}>{printableLine(link)}</span>
          ),
        )}
      </p>
    </div>
  );
}
