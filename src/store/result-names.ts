// How the table `scripts` holds a ResultName.
import type { ResultName } from "../results/results.js";
import type { Store } from "./store.js";

export interface NameRow {
  path: string;
  /** Empty if there is no case. NULL would not do, as a unique index allows any number of NULLs. */
  case_name: string;
  is_setup: number;
}

export const NAME_COLUMNS = "path, case_name, is_setup";
/** The order of the table's index, in which names come without a sort. */
export const NAME_ORDER = "path, is_setup, case_name";

/** Adds the row's name to `fields`. A plain script gets neither `case` nor `setup`. */
export function withName<Fields extends object>(row: NameRow, fields: Fields): Fields & ResultName {
  const named = fields as Fields & ResultName;
  named.path = row.path;
  if (row.case_name !== "") named.case = row.case_name;
  if (row.is_setup) named.setup = true;
  return named;
}

/** The id of a name in the table `scripts`. A new name is added. */
export function idOfName(store: Store, name: ResultName): number {
  const values = [name.path, name.case ?? "", name.setup ? 1 : 0];
  store.sql(`INSERT OR IGNORE INTO scripts (${NAME_COLUMNS}) VALUES (?, ?, ?)`).run(values);
  const query = store.sql<number>(`SELECT id FROM scripts WHERE (${NAME_COLUMNS}) = (?, ?, ?)`);
  return query.pluck().get(values) as number;
}
