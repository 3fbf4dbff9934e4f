import { isTracePart, TRACE_MEDIA_TYPE, type Trace } from "../../src/results/trace.js";
import { readBlob, type StoredArtifact } from "../../src/store/results.js";
import type { Store } from "../../src/store/store.js";
import type { DataFolder } from "./data-folder.js";
import type { Attachment, AttemptDetails } from "./page-data.js";

const NAME_LENGTH = 60;
const IMAGE_TYPE = /^image\/(png|jpeg|gif|bmp)$/;
/** The endings of files that no browser runs as a page or a program. */
const INERT_ENDING = /\.(png|jpe?g|gif|bmp|txt|log|csv|json|pdf|zip|docx|xlsx)$/i;
const TEXT_ENDING = /\.(x?html?|svg|xml|ini|md|mrl|rem|ya?ml)$/i;

function inertName(name: string, imageType: string | undefined): string {
  const plain = name.replace(/[^\w.-]+/g, "_").slice(-NAME_LENGTH);
  if (INERT_ENDING.test(plain)) return plain;
  return `${plain}.${imageType ?? (TEXT_ENDING.test(plain) ? "txt" : "bin")}`;
}

/** Copies an artifact beside the page, under a name that cannot run. */
function copyAttachment(store: Store, folder: DataFolder, artifact: StoredArtifact): Attachment {
  const { name, bytes, mediaType, sha256 } = artifact;
  const imageType = IMAGE_TYPE.exec(mediaType)?.[1];
  const file = `${sha256.slice(0, 16)}-${inertName(name, imageType)}`;
  folder.add(file, () => readBlob(store, sha256));
  return { name, bytes, file, isImage: imageType !== undefined };
}

/** An attempt's artifacts as the page shows them: its trace, and all others. */
export function copyArtifacts(
  store: Store,
  folder: DataFolder,
  artifacts: StoredArtifact[],
): Pick<AttemptDetails, "attachments" | "trace"> {
  const stored = artifacts.find(({ mediaType }) => mediaType === TRACE_MEDIA_TYPE);
  const trace: Trace | undefined = stored && JSON.parse(readBlob(store, stored.sha256).toString());
  for (const step of trace?.steps ?? []) {
    const picture = artifacts.findLast(({ name }) => name === step.picture);
    step.picture = picture && copyAttachment(store, folder, picture).file;
  }
  const others = trace ? artifacts.filter((artifact) => !isTracePart(artifact)) : artifacts;
  const attachments = others.map((artifact) => copyAttachment(store, folder, artifact));
  return { trace, attachments: attachments.length > 0 ? attachments : undefined };
}
