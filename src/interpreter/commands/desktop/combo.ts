import type { ComboBox } from "../../../native/desktop.js";
import type { DesktopState } from "./desktop-state.js";
import { matcherFor } from "./search/search-pattern.js";

/** An item of a combo box, numbered from 1 as in scripts. No item is 0 and an empty text. */
export interface Item {
  number: number;
  text: string;
}

const NO_ITEM: Item = { number: 0, text: "" };
const QUOTING_DELIMITER = '","';

export async function countItems(state: DesktopState): Promise<number> {
  return (await state.located().comboBox()).count();
}

export async function selectedItem(state: DesktopState): Promise<Item> {
  const combo = await state.located().comboBox();
  const index = await combo.selectedIndex();
  return index < 0 ? NO_ITEM : { number: index + 1, text: await combo.item(index) };
}

export async function itemText(state: DesktopState, number: number): Promise<string> {
  const combo = await state.located().comboBox();
  const exists = Number.isInteger(number) && number >= 1 && number <= (await combo.count());
  return exists ? combo.item(number - 1) : "";
}

export async function findItem(state: DesktopState, pattern: string, nth: number): Promise<Item> {
  const matches = matcherFor(pattern);
  let seen = 0;
  for await (const item of itemsOf(state, await state.located().comboBox())) {
    if (matches(item.text) && ++seen === nth) return item;
  }
  return NO_ITEM;
}

export async function comboTexts(state: DesktopState): Promise<string[]> {
  const texts = [];
  for await (const { text } of itemsOf(state, await state.located().comboBox())) texts.push(text);
  return texts;
}

export async function joinItems(state: DesktopState, delimiter: string): Promise<string> {
  const texts = await comboTexts(state);
  const isQuoted = delimiter === QUOTING_DELIMITER && texts.length > 0;
  return state.machine.checked(isQuoted ? `"${texts.join(delimiter)}"` : texts.join(delimiter));
}

async function* itemsOf(state: DesktopState, combo: ComboBox): AsyncGenerator<Item> {
  const count = await combo.count();
  for (let index = 0; index < count; index++) {
    state.machine.checkInterruption();
    yield { number: index + 1, text: await combo.item(index) };
  }
}
