// Warnings about windows, controls and pictures.

import type { Warning } from "./warning.js";

export const CANNOT_SEE: Warning = {
  code: "cannot-see",
  strictLevel: 1,
  explanation:
    'A timeout flag or a miss is taken for "absent", but mrl could not look: the program hangs, or does not publish its controls.',
  advice: "For a window, write `TST.NoWindow`.",
  example: {
    bad: "STW.t|Editor\nSCW.t|Error\nNTO.\nTST.Fail|an error is shown\nEIF.",
    good: "STW.t|Editor\nTST.NoControl|t|Error",
    needs: "desktop",
  },
};

export const UNPUBLISHED_AREA: Warning = {
  code: "unpublished-area",
  strictLevel: 2,
  explanation:
    'A timeout flag or a miss is taken for "absent", but the window shows something that its program does not publish.',
  advice: "Look for a text there with `SEE.Text`.",
  example: {
    bad: "STW.t|Chart\nSCW.t|Retry\nNTO.\nWIN.Click\nEIF.",
    good: "STW.t|Chart\nSCW.ct|Button|Retry\nNTO.\nWIN.Click\nEIF.",
    needs: "desktop",
  },
};

export const OPEN_DIALOG: Warning = {
  code: "open-dialog",
  strictLevel: 1,
  explanation:
    "On Linux, a script acts on a window while another window of its program has a modal dialog. The input may be ignored.",
  advice: "Answer the dialog first.",
  example: {
    bad: "STW.t|Second document\nSCW.t|Save\nWIN.Click",
    good: "STW.t|Question\nSCW.t|OK\nWIN.Click\nSTW.t|Second document\nSCW.t|Save\nWIN.Click",
    needs: "desktop",
  },
};

export const UNSURE_READING: Warning = {
  code: "unsure-reading",
  strictLevel: 2,
  explanation: "Text recognition gives a number of which it is not sure, so a digit or a sign may be wrong.",
  advice: "A larger font helps too.",
  example: {
    bad: "STW.t|Report\nSEE.Read|$$TOTAL\nPRT.$$TOTAL",
    good: "STW.t|Report\nWIN.Keys|ctrl+a ctrl+c\nCLP.Get|$$TOTAL\nPRT.$$TOTAL",
    needs: "desktop",
  },
};
