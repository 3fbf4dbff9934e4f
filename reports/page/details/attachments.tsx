import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { formatBytes } from "../../../src/text/format.js";
import { printableLine } from "../../../src/text/printable.js";
import type { Attachment } from "../../html/page-data.js";
import { Icon } from "../icons.js";
import type { Suite } from "../suite.js";

/** The pictures of one failed TST.Image. There is no difference if the sizes differ. */
interface ImageCheck {
  name: string;
  expected: Attachment;
  actual: Attachment;
  difference: Attachment | undefined;
}

/** TST.Image attaches the actual picture, the expected one and their difference, in this order. */
function imageChecksIn(attachments: Attachment[]): ImageCheck[] {
  return attachments.flatMap((expected, index) => {
    const name = /^(.*)-expected\.png$/s.exec(expected.name)?.[1];
    const [actual, next] = [attachments[index - 1], attachments[index + 1]];
    if (name === undefined || actual?.name !== `${name}-actual.png`) return [];
    return { name, expected, actual, difference: next?.name === `${name}-difference.png` ? next : undefined };
  });
}

export function Picture({ url, caption }: { url: string; caption: string }): VNode {
  return (
    <figure>
      <a href={url} target="_blank" rel="noopener">
        <img src={url} alt={caption} loading="lazy" />
      </a>
      <figcaption>{caption}</figcaption>
    </figure>
  );
}

function Slider({ expected, actual }: { expected: string; actual: string }): VNode {
  const [percent, setPercent] = useState(50);
  return (
    <div class="slider" style={{ "--split": `${percent}%` }}>
      <div>
        <img src={actual} alt="Actual" />
        <img src={expected} alt="Expected" />
      </div>
      <input
        type="range"
        aria-label="How much of the expected picture shows"
        value={percent}
        onInput={(event) => setPercent(event.currentTarget.valueAsNumber)}
      />
      <p>
        <span>Expected</span>
        <span>Actual</span>
      </p>
    </div>
  );
}

function Comparison({ suite, check }: { suite: Suite; check: ImageCheck }): VNode {
  const [isOverlaid, setOverlaid] = useState(false);
  const [expected, actual] = [suite.urlOf(check.expected.file), suite.urlOf(check.actual.file)];
  return (
    <div class="panel">
      <div class="panel-title">
        <code>{printableLine(check.name)}.png</code>
        <button type="button" class="link" onClick={() => setOverlaid(!isOverlaid)}>
          {isOverlaid ? "Show side by side" : "Compare with a slider"}
        </button>
      </div>
      {isOverlaid ? (
        <Slider expected={expected} actual={actual} />
      ) : (
        <div class="pictures compared">
          <Picture url={expected} caption="Expected" />
          <Picture url={actual} caption="Actual" />
          {check.difference && <Picture url={suite.urlOf(check.difference.file)} caption="Difference" />}
        </div>
      )}
    </div>
  );
}

export function Attachments({ suite, attachments }: { suite: Suite; attachments: Attachment[] }): VNode {
  const checks = imageChecksIn(attachments);
  const compared = new Set(
    checks.flatMap(({ expected, actual, difference }) => [expected, actual, difference]),
  );
  const pictures = attachments.filter((each) => each.isImage && !compared.has(each));
  const files = attachments.filter(({ isImage }) => !isImage);
  return (
    <div class="attachments">
      {checks.map((check, index) => (
        <Comparison key={index} suite={suite} check={check} />
      ))}
      {pictures.length > 0 && (
        <div class="pictures">
          {pictures.map(({ name, file }, index) => (
            <Picture key={index} url={suite.urlOf(file)} caption={printableLine(name)} />
          ))}
        </div>
      )}
      {files.length > 0 && (
        <div class="files">
          {files.map(({ name, file, bytes }, index) => (
            <a key={index} href={suite.urlOf(file)} target="_blank" rel="noopener">
              <Icon name="file" /> {printableLine(name)} <span>{formatBytes(bytes)}</span>
            </a>
          ))}
        </div>
      )}
    </div>
  );
}
