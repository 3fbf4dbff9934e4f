// Where the fields of Windows' structures lie, in bytes, in a program whose pointers have 4 or 8 bytes.

export type PointerBytes = 4 | 8;

type Layout<Field extends string> = Readonly<Record<PointerBytes, Readonly<Record<Field | "size", number>>>>;

export const LVITEMW: Layout<"iSubItem" | "state" | "stateMask" | "pszText" | "cchTextMax"> = {
  4: { size: 60, iSubItem: 8, state: 12, stateMask: 16, pszText: 20, cchTextMax: 24 },
  8: { size: 88, iSubItem: 8, state: 12, stateMask: 16, pszText: 24, cchTextMax: 32 },
};

export const TVITEMW: Layout<"mask" | "hItem" | "pszText" | "cchTextMax"> = {
  4: { size: 40, mask: 0, hItem: 4, pszText: 16, cchTextMax: 20 },
  8: { size: 56, mask: 0, hItem: 8, pszText: 24, cchTextMax: 32 },
};

export const TCITEMW: Layout<"mask" | "pszText" | "cchTextMax"> = {
  4: { size: 28, mask: 0, pszText: 12, cchTextMax: 16 },
  8: { size: 40, mask: 0, pszText: 16, cchTextMax: 24 },
};

export const MENUITEMINFOW: Layout<"fMask" | "fType" | "fState" | "hSubMenu" | "dwTypeData" | "cch"> = {
  4: { size: 48, fMask: 4, fType: 8, fState: 12, hSubMenu: 20, dwTypeData: 36, cch: 40 },
  8: { size: 80, fMask: 4, fType: 8, fState: 12, hSubMenu: 24, dwTypeData: 56, cch: 64 },
};

export const STARTUPINFOW: Layout<"dwFlags" | "hStdInput"> = {
  4: { size: 68, dwFlags: 44, hStdInput: 56 },
  8: { size: 104, dwFlags: 60, hStdInput: 80 },
};

export const PROCESSENTRY32W: Layout<"th32ProcessID" | "th32ParentProcessID"> = {
  4: { size: 556, th32ProcessID: 8, th32ParentProcessID: 24 },
  8: { size: 568, th32ProcessID: 8, th32ParentProcessID: 32 },
};
