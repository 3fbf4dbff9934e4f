import type { ComponentChildren, VNode } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { formatCount } from "../../src/text/format.js";
import { printableLine } from "../../src/text/printable.js";
import type { Share } from "./frame.js";
import { Icon } from "./icons.js";
import { NO_FILTERS, show, useLinkedFilters, type View } from "./view.js";

interface FiltersProps {
  view: View;
  shares: Share[];
  placeholder: string;
  children?: ComponentChildren;
}

/** The search box, which `/` jumps to, and a switch for each status. */
export function Filters({ view, shares, placeholder, children }: FiltersProps): VNode {
  const search = useRef<HTMLInputElement>(null);
  useLinkedFilters();
  useEffect(() => {
    const onKey = (event: KeyboardEvent): void => {
      if (event.key !== "/" || (event.target as Element).closest("input, select, dialog")) return;
      event.preventDefault();
      search.current?.focus();
    };
    addEventListener("keydown", onKey);
    return () => removeEventListener("keydown", onKey);
  }, []);

  const chosen = view.status?.split(",") ?? [];
  const toggle = (status: string): void => {
    const next = chosen.includes(status) ? chosen.filter((each) => each !== status) : [...chosen, status];
    show({ status: next.join(",") });
  };
  return (
    <div class="filters">
      <div class="controls">
        <label class="search">
          <Icon name="search" />
          <input
            ref={search}
            type="search"
            aria-label="Search"
            placeholder={placeholder}
            value={view.q ?? ""}
            onInput={(event) => show({ q: event.currentTarget.value })}
          />
          <kbd>/</kbd>
        </label>
        {children}
      </div>
      <fieldset class="chips" aria-label="Status">
        <button type="button" aria-pressed={chosen.length === 0} onClick={() => show({ status: undefined })}>
          All
        </button>
        {shares
          .filter(({ status, count }) => count > 0 || chosen.includes(status))
          .map(({ status, look, label, count }) => (
            <button
              type="button"
              key={status}
              class={`dotted is-${look}`}
              aria-pressed={chosen.includes(status)}
              onClick={() => toggle(status)}
            >
              {label} <span>{formatCount(count)}</span>
            </button>
          ))}
      </fieldset>
    </div>
  );
}

interface ChoiceProps {
  view: View;
  name: keyof View;
  label: string;
  options: [value: string, text: string][];
}

export function Choice({ view, name, label, options }: ChoiceProps): VNode {
  return (
    <select
      aria-label={label}
      value={view[name] ?? ""}
      onChange={(event) => show({ [name]: event.currentTarget.value })}
    >
      {options.map(([value, text]) => (
        <option key={value} value={value}>
          {printableLine(text)}
        </option>
      ))}
    </select>
  );
}

export function NothingFound(): VNode {
  return (
    <p class="empty">
      Nothing matches.{" "}
      <button type="button" class="link" onClick={() => show(NO_FILTERS)}>
        Clear the filters
      </button>
    </p>
  );
}
