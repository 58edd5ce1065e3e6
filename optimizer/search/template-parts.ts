import type { Span } from "./template-examples.ts";
import { examplesIn } from "./template-examples.ts";

/** Stands in a masked text for each character that is not plain prose. */
const MASKED = "\0";

const blanked = (text: string) => MASKED.repeat(text.length);
const masking = (text: string, patterns: readonly RegExp[]) =>
  patterns.reduce((rest, pattern) => rest.replace(pattern, blanked), text);

export const FRONT_MATTER = /^\ufeff?(---|\+\+\+)[ \t]*[\r\n][\s\S]*?[\r\n]\1[ \t]*(?=[\r\n]|$)|^\ufeff/;
const FENCED = /^[ \t]*(```|~~~)[\s\S]*?(?:^[ \t]*\1+|(?![\s\S]))/gm;
const QUOTED = /("""|''')[\s\S]*?\1/g;
const TAGGED_EXAMPLE = /<((?:\w+[_-])?(?:example|sample)s?(?:[_-]?\w+)?)\b[^<>]*>[\s\S]*?<\/\1>/gi;
const COMMENT = /<!--[\s\S]*?-->|<%[\s\S]*?%>/g;
const PLACEHOLDER = /\$[$\w\0]+|%(?:\(\w+\))?[sdr](?![a-z])|%%|<\/?[\w-]+[^<>\r\n]*>/g;

function maskingSpans(text: string, spans: readonly Span[]): string {
  const characters = text.split("");
  for (const [start, end] of spans) characters.fill(MASKED, start, end);
  return characters.join("");
}

/** All between braces: placeholders, tags and examples of JSON, escaped or not. */
function withoutBraces(text: string): string {
  const opened: number[] = [];
  const spans: Span[] = [];
  for (const { 0: brace, index } of text.matchAll(/[{}]/g)) {
    if (brace === "{") opened.push(index);
    spans.push([brace === "{" ? index : (opened.pop() ?? index), index + 1]);
  }
  return maskingSpans(text, spans);
}

/** A template with all but its prose masked, examples too, and every character in its place. */
export function proseOf(template: string): string {
  const blocks = [FRONT_MATTER, FENCED, COMMENT, TAGGED_EXAMPLE, QUOTED];
  const text = masking(withoutBraces(masking(template, blocks)), [PLACEHOLDER]);
  return maskingSpans(text, examplesIn(text));
}

/** Jinja's, Handlebars' and Go's tags. */
const BLOCK_TAG =
  /(?<opens>\{%[-+]?\s*(?:if|unless|for|macro|call|filter|comment|set(?![^%]*=))\b|\{\{[-~]?\s*(?:[#^]|(?:if|range|with|define)\s))|\{%[-+]?\s*end(?:if|unless|for|macro|call|filter|comment|set)\b|\{\{[-~]?\s*(?:\/|end\s*-?\}\})/g;

/** The prose that is sent once with every document: none that a condition or a loop holds. */
export function unconditionalProseOf(template: string): string {
  const characters = proseOf(template).split("");
  const opened: number[] = [];
  for (const { groups, index } of template.matchAll(BLOCK_TAG)) {
    if (groups?.opens) opened.push(index);
    else characters.fill(MASKED, opened.pop() ?? index, index);
  }
  return characters.join("");
}

/** The first thing in a new line that this template's syntax could take for its own. */
export function unsafeIn(line: string, template: string): string | undefined {
  const marks = [
    /[{}\p{Cc}\u2028\u2029]|<[%!/]|<\w+>|%>|-->|```|~~~|"""|'''|^(?:---|\+\+\+|#|\w+:$)/u,
    /\$[{$A-Za-z_]/.test(template) && /[$\\]/,
    /%\(\w+\)|%[sdr%](?![a-z])/.test(template) && /%/,
  ];
  return marks.map((mark) => (mark ? mark.exec(line)?.[0] : undefined)).find(Boolean);
}
