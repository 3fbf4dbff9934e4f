// Decimals of any length, as text: for what a double cannot hold.

/** `whole.fraction` times a power of ten, written out. */
export function expandExponent(whole: string, fraction: string, exponent: number): string {
  const point = whole.length + exponent;
  const digits = "0".repeat(Math.max(0, -point)) + (whole + fraction).padEnd(point, "0");
  const cut = Math.max(0, point);
  const decimals = digits.slice(cut);
  return (digits.slice(0, cut).replace(/^0+/, "") || "0") + (decimals && `.${decimals}`);
}

/** Both are decimal numbers. */
export function addExactly(left: string, right: string): string {
  const terms = [left, right].map((text) => text.trim().split("."));
  const decimals = Math.max(...terms.map(([, fraction = ""]) => fraction.length));
  const sum = terms.reduce(
    (total, [whole, fraction = ""]) => total + BigInt(whole + fraction.padEnd(decimals, "0")),
    0n,
  );
  const text = expandExponent(String(sum < 0n ? -sum : sum), "", -decimals);
  return (sum < 0n ? "-" : "") + (decimals > 0 ? text.replace(/\.?0*$/, "") : text);
}
