import { SetThreadExecutionState } from "./bindings/kernel.js";

const ES_CONTINUOUS = 0x80000000;
const ES_SYSTEM_REQUIRED = 0x1;
const ES_DISPLAY_REQUIRED = 0x2;

type Need = "system" | "display";

/** All requests to stay awake. Windows keeps one state for each thread, which several runs may share. */
const needs = new Set<{ need: Need }>();

/** Keeps Windows from going to sleep until the returned function is called. Does nothing on other systems. */
export function keepAwake(need: Need = "system"): () => void {
  if (process.platform !== "win32") return () => {};
  const entry = { need };
  needs.add(entry);
  tellWindows();
  return () => {
    needs.delete(entry);
    tellWindows();
  };
}

function tellWindows(): void {
  const system = needs.size > 0 ? ES_SYSTEM_REQUIRED : 0;
  const display = [...needs].some(({ need }) => need === "display") ? ES_DISPLAY_REQUIRED : 0;
  try {
    SetThreadExecutionState(ES_CONTINUOUS + system + display);
  } catch {
    // An install without koffi's binary can still run scripts and replace text.
  }
}
