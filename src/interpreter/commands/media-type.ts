import path from "node:path";

const MEDIA_TYPES = new Map([
  [".bmp", "image/bmp"],
  [".csv", "text/csv"],
  [".gif", "image/gif"],
  [".html", "text/html"],
  [".ini", "text/plain"],
  [".jpeg", "image/jpeg"],
  [".jpg", "image/jpeg"],
  [".json", "application/json"],
  [".log", "text/plain"],
  [".pdf", "application/pdf"],
  [".png", "image/png"],
  [".txt", "text/plain"],
  [".xml", "application/xml"],
]);

/** A file's media type, by its extension. */
export const mediaTypeOf = (file: string): string =>
  MEDIA_TYPES.get(path.extname(file).toLowerCase()) ?? "application/octet-stream";
