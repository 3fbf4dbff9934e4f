import type { Failure } from "../../../results/results.js";
import { formatCount } from "../../../text/format.js";
import { followedBy } from "./failures.js";
import type { Outcome } from "./outcome.js";

const MAX_KEPT_FAILURES = 1000;

interface TimeoutFlag {
  cause: Failure;
  wasRead: boolean;
  onRead: (() => void) | undefined;
}

/** What has gone wrong without ending the script. */
export class PendingFailures {
  flag: TimeoutFlag | undefined;
  /** A failure from `Machine.failAtEnd`. It counts only if the script ends with no other failure. */
  deferred: Failure | undefined;
  private readonly passedOver: Failure[] = [];
  private firstLeftOut: Failure | undefined;
  private leftOut = 0;

  get unreadFlag(): Failure | undefined {
    return this.flag?.wasRead === false ? this.flag.cause : undefined;
  }

  /** Keeps a failed check that `'@continue` has let the script go past. */
  passOver(failure: Failure): void {
    if (this.passedOver.length < MAX_KEPT_FAILURES) this.passedOver.push(failure);
    else if (this.leftOut++ === 0) this.firstLeftOut = failure;
  }

  /** The outcome of a script that ended with `ending`, once these failures are counted. */
  applyTo(ending: Outcome): Outcome {
    if (ending.status === "stopped") return ending;
    const outcome = this.withoutPassedOver(ending);
    const first = this.passedOver[0];
    if (!first) return outcome;
    const later = this.passedOver.slice(1);
    if (this.firstLeftOut) {
      const { file, line } = this.firstLeftOut;
      later.push({
        file,
        line,
        message: `${formatCount(this.leftOut)} more checks failed, from this one on`,
      });
    }
    if (outcome.status === "passed" || outcome.status === "skipped" || outcome.status === "stopped") {
      return { status: "failed", failure: followedBy(first, ...later) };
    }
    return { status: outcome.status, failure: followedBy(first, ...later, outcome.failure) };
  }

  private withoutPassedOver(ending: Outcome): Outcome {
    const unread = this.unreadFlag;
    if (ending.status === "passed" || ending.status === "skipped") {
      const failure = this.deferred ?? unread;
      return failure ? { status: "failed", failure } : ending;
    }
    // An unread timeout flag is reported instead of a later failure, which is probably just its consequence.
    return unread && ending.status !== "timeout" ? { status: "failed", failure: unread } : ending;
  }
}
