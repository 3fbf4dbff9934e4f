import type { VNode } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { formatDuration, plural } from "../../../src/text/format.js";
import { printableLine } from "../../../src/text/printable.js";
import type { PastStatuses } from "../../comparison.js";
import { checksRan } from "../../evidence-wording.js";
import type { AttemptDetails, ScriptDetails } from "../../html/page-data.js";
import { Badges } from "../list/script-row.js";
import { Path, STATUS_LABEL, StatusMark, Tool } from "../parts.js";
import { MissedChecks } from "../sections/checks.js";
import type { Script, Suite } from "../suite.js";
import { closeScript, show } from "../view.js";
import { ScriptDescription } from "./description.js";
import { Evidence } from "./evidence.js";
import { WithDetails } from "./with-details.js";

interface ScriptProps {
  suite: Suite;
  script: Script;
}

function History({ suite, script, past }: ScriptProps & { past: PastStatuses }): VNode {
  return (
    <p class="history">
      <span class="quiet">Recent runs</span>
      {[...past, script.status].map((status, index) => {
        const id = suite.tables.earlierRuns[index] ?? suite.run.id;
        return status && <StatusMark key={id} status={status} label={`Run ${id}: ${STATUS_LABEL[status]}`} />;
      })}
    </p>
  );
}

/** A remark for a script whose last attempt does not explain its status. */
function remarkOn({ status, note, attempts }: Script, last: AttemptDetails | undefined): string | undefined {
  if (status === "not-run" && attempts.length > 0)
    return "It failed, and its retry had not ended when this was written.";
  if (status === "not-run")
    return note ? `It has no result: ${note}.` : "It has no result, and had not started.";
  if (status === "flaky") return `It failed at first, and passed at attempt ${attempts.length}.`;
  if (status === "failed" && last?.status === "skipped")
    return "It failed, and then skipped itself on a retry.";
  return undefined;
}

function Attempts({
  suite,
  script,
  details: { attempts, past },
}: ScriptProps & { details: ScriptDetails }): VNode {
  const [attempt, setAttempt] = useState(attempts.findLast(({ failure }) => failure) ?? attempts.at(-1));
  const timing = attempt && script.attempts[attempt.number - 1];
  const remark = remarkOn(script, attempts.at(-1));
  const leftOut = script.attempts.length - attempts.length;
  return (
    <>
      <ScriptDescription {...suite.descriptionOf(script)} />
      {past && <History suite={suite} script={script} past={past} />}
      {remark && <p class="notice">{remark}</p>}
      {attempts.length > 1 && (
        <fieldset class="chips" aria-label="Attempts">
          {attempts.map((each) => (
            <button
              type="button"
              key={each.number}
              aria-pressed={each === attempt}
              onClick={() => setAttempt(each)}
            >
              <StatusMark status={each.status} /> Attempt {each.number}
            </button>
          ))}
        </fieldset>
      )}
      {leftOut > 0 && <p class="quiet">The JSON report has the other {plural(leftOut, "attempt")}.</p>}
      {attempt && timing && (
        <>
          <p class="quiet">
            {formatDuration(timing.durationMs)} · started{" "}
            {new Date(suite.run.startedAt + timing.startMs).toLocaleTimeString()} ·{" "}
            {suite.workerName(timing.workerIndex)}
            {attempt.checks !== undefined && ` · ${checksRan(attempt.checks)}`}
          </p>
          <MissedChecks path={script.path} attempt={attempt} />
          <Evidence key={attempt.number} suite={suite} attempt={attempt} />
        </>
      )}
    </>
  );
}

/** One script, over the page. `neighbours` is the list that j and k step through. */
export function ScriptDialog({
  suite,
  title,
  neighbours,
}: {
  suite: Suite;
  title: string;
  neighbours: Script[];
}): VNode {
  const dialog = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => {
    const element = dialog.current;
    element?.showModal();
    // Closing the dialog gives the focus back to the link that opened it. Just removing it, as Back does,
    // would not.
    return () => element?.close();
  }, []);
  // A drag that selects text counts as a click on the dialog if it begins or ends outside the sheet.
  const touchedSheet = useRef(false);
  useLayoutEffect(() => dialog.current?.focus(), [title]);
  const script = suite.scripts.find((each) => each.title === title);
  const position = script ? neighbours.indexOf(script) : -1;
  const stepTo = (other: Script | undefined): (() => void) | undefined =>
    other && (() => show({ script: other.title }));
  const [previous, next] = [stepTo(neighbours[position - 1]), stepTo(neighbours[position + 1])];
  const close = (): void => dialog.current?.close();
  const onKey = ({ key, ctrlKey, metaKey }: KeyboardEvent): void => {
    if (key === "j" && !ctrlKey && !metaKey) next?.();
    if (key === "k" && !ctrlKey && !metaKey) previous?.();
  };
  return (
    <dialog
      ref={dialog}
      tabIndex={-1}
      aria-label={printableLine(title)}
      onClose={({ currentTarget }) => currentTarget.isConnected && closeScript()}
      onPointerDown={({ target }) => {
        touchedSheet.current = target !== dialog.current;
      }}
      onPointerUp={({ target }) => {
        touchedSheet.current ||= target !== dialog.current;
      }}
      onClick={({ target }) => target === dialog.current && !touchedSheet.current && close()}
      onKeyDown={onKey}
    >
      <div class="sheet">
        <header class={`is-${script?.status ?? "skipped"}`}>
          {script && <StatusMark status={script.status} />}
          <div>
            <h2>
              <Path of={script ?? { path: title }} />
            </h2>
            {script && (
              <p>
                <strong>{STATUS_LABEL[script.status]}</strong> <Badges script={script} />
              </p>
            )}
          </div>
          <Tool icon="previous" label="Previous script (k)" action={previous} />
          <Tool icon="next" label="Next script (j)" action={next} />
          <Tool icon="close" label="Close (Esc)" action={close} />
        </header>
        <div class="sheet-body">
          {script ? (
            <WithDetails key={`${script.title} ${script.attempts.length}`} suite={suite} script={script}>
              {(details) => <Attempts suite={suite} script={script} details={details} />}
            </WithDetails>
          ) : (
            <p class="notice">Run {suite.run.id} has no such script.</p>
          )}
        </div>
      </div>
    </dialog>
  );
}
