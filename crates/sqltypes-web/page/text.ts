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

/** A message of the library as a sentence, without the options that this page does not have. */
export function sentence(message: string): string {
  const kept = message.replace(/[;.] [^;.`]*the option [^`]*$/, "");
  return `${kept.charAt(0).toUpperCase()}${kept.slice(1)}.`;
}
