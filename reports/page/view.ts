// The filters and the open script live in the address, so that every view can be linked to.
import { useEffect, useState } from "preact/hooks";

export type View = Partial<
  Record<"q" | "status" | "tag" | "change" | "warnings" | "checks" | "sort" | "script", string>
>;

export const NO_FILTERS: View = {
  q: undefined,
  status: undefined,
  tag: undefined,
  change: undefined,
  warnings: undefined,
  checks: undefined,
};

export const currentView = (): View => Object.fromEntries(new URLSearchParams(location.hash.slice(1)));

export function linkTo(changes: View): string {
  const entries = Object.entries({ ...currentView(), ...changes }).filter(([, value]) => value);
  return `#${new URLSearchParams(entries).toString().replaceAll("%2F", "/")}`;
}

/** The kind of change that made an entry in the browser's history. */
type Step = "search" | "script" | "filter";

/**
 * Changes the view, so that Back returns to the one before. All the keys of one search are one step, and so are all
 * the scripts that are stepped through while the dialog is open.
 */
export function show(changes: View): void {
  const address = linkTo(changes);
  if (address === linkTo({})) return;
  const step: Step = changes.script ? "script" : Object.keys(changes).join() === "q" ? "search" : "filter";
  const goesOn = step === "script" ? !!currentView().script : step === "search" && history.state === step;
  if (goesOn) history.replaceState(history.state, "", address);
  else history.pushState(step, "", address);
  dispatchEvent(new Event("hashchange"));
}

/**
 * Closes the script's dialog and removes its entry from the history, so that the next Back is not wasted on
 * it.
 */
export function closeScript(): void {
  if (!currentView().script) return;
  const wasOpenedHere = history.state === "script";
  history.replaceState("filter", "", linkTo({ script: undefined }));
  dispatchEvent(new Event("hashchange"));
  if (wasOpenedHere) history.back();
}

export function goToSection(id: string): void {
  const section = document.getElementById(id);
  section?.scrollIntoView();
  section?.focus({ preventScroll: true });
}

export const LIST_SECTION = "list";

export function showList(filters: View): void {
  show({ ...NO_FILTERS, ...filters });
  goToSection(LIST_SECTION);
}

/** Goes to the list when a link with filters is opened. After a reload the browser keeps the reader's place. */
export function useLinkedFilters(): void {
  useEffect(() => {
    const goToFilters = (): void => {
      const view = currentView();
      const isFiltered = Object.keys(NO_FILTERS).some((name) => name in view);
      // The sections below the list are drawn a frame later, and only then is there room to scroll.
      if (isFiltered && history.state === null) requestAnimationFrame(() => goToSection(LIST_SECTION));
      if (history.state === null) history.replaceState("filter", "");
    };
    const onNewAddress = ({ isTrusted }: Event): void => void (isTrusted && goToFilters());
    goToFilters();
    addEventListener("hashchange", onNewAddress);
    return () => removeEventListener("hashchange", onNewAddress);
  }, []);
}

export function useView(): View {
  const [view, setView] = useState(currentView);
  useEffect(() => {
    const update = (): void => setView(currentView());
    addEventListener("hashchange", update);
    // The address may have changed between the first paint and this effect.
    update();
    return () => removeEventListener("hashchange", update);
  }, []);
  return view;
}

/** Whether a text holds every word of the search. */
export function searchFor(query = ""): (text: () => string) => boolean {
  const words = query.toLowerCase().replaceAll("\\", "/").split(/\s+/).filter(Boolean);
  return (text) => {
    const searched = words.length > 0 ? text().toLowerCase().replaceAll("\\", "/") : "";
    return words.every((word) => searched.includes(word));
  };
}
