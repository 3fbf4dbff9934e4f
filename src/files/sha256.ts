import type { Hash } from "node:crypto";
import { lazyRequire } from "../lazy-require.js";
import type { Write } from "./writing/write-all.js";

const crypto = lazyRequire<typeof import("node:crypto")>("node:crypto");

export const sha256 = (bytes: Uint8Array | string): string => crypto().hash("sha256", bytes);

export const createSha256 = (): Hash => crypto().createHash("sha256");

/** The hash of what `produce` writes, which also goes on to `write`. */
export function sha256OfOutput(produce: (write: Write) => void, write?: Write): string {
  const digest = createSha256();
  produce((bytes) => {
    digest.update(bytes);
    write?.(bytes);
  });
  return digest.digest("hex");
}
