/** Warnings of the commands for windows, controls and pictures. */
export const DESKTOP_WARNINGS = {
  "cannot-see":
    "A script takes a timeout flag or a miss as an answer, though mrl could not look: the program hangs, or " +
    "does not publish its controls. To check that something is absent, use `TST.NoControl` or `TST.NoWindow`.",
  "open-dialog":
    "A script acts on a window while another window of its program has a modal dialog open. Many programs on " +
    "Linux then ignore the input. Answer the dialog first.",
};
