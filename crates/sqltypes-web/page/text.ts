// Small pieces of wording.

const DIGITS = Array.from({ length: 256 }, (_, byte) =>
  byte.toString(16).toUpperCase().padStart(2, "0"),
);

export function hex(bytes: Uint8Array, between = ""): string {
  return Array.from(bytes, (byte) => DIGITS[byte]).join(between);
}

export function base64(bytes: Uint8Array): string {
  return btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
}

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

/** A message of the library as a sentence. */
export function sentence(message: string): string {
  const stop = /[.?!]$/.test(message) ? "" : ".";
  return `${message.charAt(0).toUpperCase()}${message.slice(1)}${stop}`;
}

/** A length to two digits, in the unit that suits it. */
export function distance(metres: number): string {
  const format = (count: number, unit: string): string =>
    `${count.toLocaleString("en", { maximumSignificantDigits: 2 })} ${unit}`;
  if (metres >= 995) return format(metres / 1000, "km");
  return metres >= 0.995 ? format(metres, "m") : format(metres * 100, "cm");
}
