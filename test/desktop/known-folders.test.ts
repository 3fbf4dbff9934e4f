import { afterEach, expect, test, vi } from "vitest";
import { desktopFolder } from "../../src/native/known-folders.js";
import { tempFolder } from "../support/folder.js";

afterEach(() => vi.unstubAllEnvs());

test.each([
  [undefined, "HOME/Desktop"],
  ['# XDG_DESKTOP_DIR="/old"\nXDG_DESKTOP_DIR="$HOME/Área de \\"Trabalho\\""\n', 'HOME/Área de "Trabalho"'],
  ['XDG_DESKTOP_DIR="/srv/desk"', "/srv/desk"],
])("the desktop folder for user-dirs.dirs %j", (settings, expected) => {
  const home = tempFolder(settings ? { ".config/user-dirs.dirs": settings } : {});
  vi.stubEnv("HOME", home).stubEnv("XDG_CONFIG_HOME", "").stubEnv("XDG_DESKTOP_DIR", "");
  expect(desktopFolder()).toBe(expected.replace("HOME", home));
});
