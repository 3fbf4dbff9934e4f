// The results of a replace or an undo, a file at a time.

/** `unchanged` is a file that matched and already had the wanted content. One that is `renamed` may be a folder. */
export type FileStatus = "changed" | "renamed" | "unchanged" | "skipped" | "failed";
/** `renamed` is present only if something was. */
export type FileCounts = Record<Exclude<FileStatus, "renamed"> | "matches", number> & { renamed?: number };

/** What became of one file, under the absolute path that it had before. A file can be both changed and renamed. */
export type FileOutcome =
  | { status: "changed" | "unchanged"; path: string; matches: number; excerpt?: string | undefined }
  | { status: "renamed"; path: string; newName: string }
  | { status: "skipped" | "failed"; path: string; reason: string };

/** A stored outcome, with the path as results name it. */
export interface FileChange {
  path: string;
  status: FileStatus;
  matches: number;
  reason: string | null;
  newName?: string | undefined;
}

export interface StoredFileChange extends FileChange {
  /** The JSON of an `Excerpt`, or of `"private"` for a file whose lines a report may not show. */
  excerpt?: string | undefined;
}
