// Says how to make a program publish its controls.
import type { TopWindow } from "../../desktop.js";
import { NoControlsYet } from "../../desktop-failure.js";
import type { Connection } from "../connection.js";
import { isJava } from "../window-info.js";

/**
 * A private desktop does not set this for every program: through JAVA_TOOL_OPTIONS it would add a line to the
 * output of each Java program, and end those of a Java that lacks the class.
 */
const JAVA_CURE =
  "install libatk-wrapper-java-jni, and start java with -Xbootclasspath/a:/usr/share/java/java-atk-wrapper.jar -Djavax.accessibility.assistive_technologies=org.GNOME.Accessibility.AtkWrapper";
const CURES_BY_CLASS: readonly [RegExp, string][] = [
  [/chrom/i, "start it with --force-renderer-accessibility and ACCESSIBILITY_ENABLED=1"],
  [/firefox|thunderbird/i, "start it with GNOME_ACCESSIBILITY=1"],
  [/libreoffice|soffice/i, "install libreoffice-gtk3, and start it with SAL_USE_VCLPLUGIN=gtk3"],
];
const GENERAL_CURE =
  "unset NO_AT_BRIDGE and GTK_A11Y; Qt needs QT_LINUX_ACCESSIBILITY_ALWAYS_ON=1, Firefox GNOME_ACCESSIBILITY=1, Chromium and Electron ACCESSIBILITY_ENABLED=1 and --force-renderer-accessibility";

export function notPublished(x: Connection, window: TopWindow): NoControlsYet {
  const cure = isJava(x, window.handle)
    ? JAVA_CURE
    : (CURES_BY_CLASS.find(([classes]) => classes.test(window.classNames[0]))?.[1] ?? GENERAL_CURE);
  return new NoControlsYet(
    `the program does not publish its controls through AT-SPI; ${cure}, or locate by sight, with SEE.Text`,
  );
}
