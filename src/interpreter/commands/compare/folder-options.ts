import { parseOptionList, yesOrNo } from "../option-list.js";

export interface FolderOptions {
  ignore?: string[];
  asText?: boolean;
  message?: string;
}

export const FOLDER_OPTION_WORDS = ["Ignore=", "Text=yes", "Message="];

export const parseFolderOptions = (written: string): FolderOptions =>
  parseOptionList<FolderOptions>(written, {
    // The comma in `*.{log,tmp}` belongs to its glob.
    Ignore: (value) => ({ ignore: value.split(/,(?![^{]*\})/).map((glob) => glob.trim()) }),
    Text: (value) => ({ asText: yesOrNo("Text", value) }),
    Message: (message) => ({ message }),
  });
