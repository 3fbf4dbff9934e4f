/** A caption as the user reads it: Windows shows "Save &As" as "Save As". */
export function withoutAccessKey(caption: string): string {
  return caption.replace(/&(.)/gs, "$1");
}
