const DEFAULT_NAME = "PASSWORD";
const MAX_WORDS = 3;

/** Each password field has a secret of its own, which is named after its label. */
export class SecretNames {
  private readonly names = new Map<unknown, string>();

  nameOf(field: unknown, label = ""): string {
    const plain = label.normalize("NFD").replace(/\p{M}/gu, "").toUpperCase();
    const words = plain.match(/[A-Z][A-Z\d]*/g);
    const base = words && words.length <= MAX_WORDS ? words.join("_") : DEFAULT_NAME;
    const taken = new Set(this.names.values());
    for (let number = 1; !this.names.has(field); number++) {
      const name = number === 1 ? base : `${base}_${number}`;
      if (!taken.has(name)) this.names.set(field, name);
    }
    return this.names.get(field) as string;
  }
}
