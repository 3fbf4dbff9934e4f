// Decimal numbers of any length, as text, for those that a double cannot hold.

/** `whole.fraction` times a power of ten, written out. */
export function expandExponent(whole: string, fraction: string, exponent: number): string {
  const point = whole.length + exponent;
  const digits = "0".repeat(Math.max(0, -point)) + (whole + fraction).padEnd(point, "0");
  const cut = Math.max(0, point);
  const decimals = digits.slice(cut);
  return (digits.slice(0, cut).replace(/^0+/, "") || "0") + (decimals && `.${decimals}`);
}

/** The exact sum of two texts, which must both be decimal numbers. */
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

/** A number's digits without the zeros around them, and where the point stands among them. Zero has no digits. */
function significantDigits(text: string): { sign: number; digits: string; point: bigint } {
  const [, minus, whole = "", fraction = "", exponent = "0"] =
    /^\s*(?:(-)|\+)?(\d*)(?:\.(\d*))?(?:e([-+]?\d+))?/i.exec(text) ?? [];
  const all = whole + fraction;
  const start = all.search(/[1-9]/);
  if (start === -1) return { sign: 0, digits: "", point: 0n };
  let end = all.length;
  while (all[end - 1] === "0") end--;
  return {
    sign: minus ? -1 : 1,
    digits: all.slice(start, end),
    point: BigInt(whole.length - start) + BigInt(exponent),
  };
}

/** The same text for all spellings of a number, which may have an exponent. */
export function canonicalDecimal(text: string): string {
  const { sign, digits, point } = significantDigits(text);
  return `${sign < 0 ? "-" : ""}0.${digits}e${point}`;
}

/** Negative, zero or positive, by all digits. The numbers may have exponents. */
export function compareDecimals(left: string, right: string): number {
  const difference = Number(left) - Number(right);
  if (difference) return difference;
  const [a, b] = [significantDigits(left), significantDigits(right)];
  if (a.sign !== b.sign) return a.sign - b.sign;
  if (a.point !== b.point) return a.point < b.point ? -a.sign : a.sign;
  return a.digits === b.digits ? 0 : a.digits < b.digits ? -a.sign : a.sign;
}
