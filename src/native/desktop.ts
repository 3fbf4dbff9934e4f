/** One real desktop. Only one thread uses it, and one script at a time. */
export interface Desktop {
  screenshotPng(): Promise<Buffer>;
  close(): Promise<void>;
}
