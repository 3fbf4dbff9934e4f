/** The classes that name the same controls on Windows and Linux. */
const CLASS_OF_ROLE: Readonly<Record<string, string>> = {
  "combo box": "ComboBox",
  text: "Edit",
  "push button": "Button",
  "check box": "Button",
  "radio button": "Button",
  label: "Static",
};

/** What the letter `c` of `SAO.` matches. */
export function classNamesOfRole(role: string): [string, ...string[]] {
  const className = CLASS_OF_ROLE[role];
  return className ? [className, role] : [role];
}
