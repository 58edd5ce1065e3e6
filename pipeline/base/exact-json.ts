import Big from "big.js";

const TOKENS = /"(?:[^"\\]|\\.)*"|-?(?:\d+(?:\.\d+)?(?:[eE][+-]?\d+)?|Infinity)|NaN/g;

function exactToken(token: string): string {
  if (token === "NaN") return "null";
  if (token.startsWith('"') || /[eE]/.test(token)) return token;
  return Number.isFinite(Number(token)) && new Big(token).eq(Number(token)) ? token : `"${token}"`;
}

/**
 * `JSON.parse`, except that a number too long for a double arrives as a string with all its digits. Python writes
 * NaN for a missing value, which arrives as null.
 */
export function parseJson(text: string): unknown {
  return JSON.parse(/[\d.]{16}|NaN|Infinity/.test(text) ? text.replace(TOKENS, exactToken) : text);
}
