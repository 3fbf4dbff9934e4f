// The filters and the open script live in the address, so that every view can be linked to.
import { useEffect, useState } from "preact/hooks";

export type View = Partial<
  Record<"q" | "status" | "tag" | "change" | "warnings" | "sort" | "script", string>
>;

export const NO_FILTERS: View = {
  q: undefined,
  status: undefined,
  tag: undefined,
  change: undefined,
  warnings: undefined,
};

const currentView = (): View => Object.fromEntries(new URLSearchParams(location.hash.slice(1)));

export function linkTo(changes: View): string {
  const entries = Object.entries({ ...currentView(), ...changes }).filter(([, value]) => value);
  return `#${new URLSearchParams(entries).toString().replaceAll("%2F", "/")}`;
}

/** Changes the view without a step in the browser's history. */
export function show(changes: View): void {
  history.replaceState(null, "", linkTo(changes));
  dispatchEvent(new Event("hashchange"));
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
