/** The lines with which the examples of desktop commands start. They need the package gtk-3-examples. */
export const OPEN_WINDOW = "EXE.gtk3-widget-factory\nSTW.p|#pid#\n";
export const OPEN_COMBO_BOX = `${OPEN_WINDOW}SCW.ct|ComboBox|Left\n`;
export const OPEN_EDIT = `${OPEN_WINDOW}SCW.nc|5|Edit\n`;
export const OPEN_CHECK_BOX = `${OPEN_WINDOW}SCW.nc|6|check box\n`;
export const OPEN_TABLE = `${OPEN_WINDOW}SCW.c|table\n`;
