import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { findChromium, launchChromium } from "../../scripts/benchmarks/chromium.ts";

/**
 * Gives `browserTest` and `open` to a test file. A page fails its test if it logs an error that is not `expected`, breaks
 * the content security policy, opens a dialog, or asks another host for anything.
 */
export function useBrowser() {
  const isMissing = !findChromium() && !process.env.CI;
  let browser;
  beforeAll(async () => {
    if (isMissing) return;
    browser = await launchChromium();
  }, 120_000);
  afterAll(() => browser?.close());

  function browserTest(name, body) {
    if (isMissing) process.stderr.write(`Skipped, as there is no Chromium on the PATH: ${name}\n`);
    test.skipIf(isMissing)(name, body);
  }

  async function open(url, { expected, ...options } = {}) {
    const page = await browser.newPage({ viewport: { width: 1400, height: 900 }, ...options });
    const faults = [];
    page.on("console", (message) => {
      if (message.type() === "error" && !expected?.test(message.text())) faults.push(message.text());
    });
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("dialog", (dialog) => faults.push(`A dialog opened: ${dialog.message()}`) && dialog.dismiss());
    await page.route(
      (asked) => asked.protocol.startsWith("http") && asked.host !== new URL(url).host,
      (route) => faults.push(`It asked for ${route.request().url()}`) && route.abort(),
    );
    await page.addInitScript(() =>
      addEventListener("securitypolicyviolation", (event) => console.error(`Broke ${event.violatedDirective}`)),
    );
    onTestFinished(async () => {
      await page.close();
      expect(faults).toEqual([]);
    });
    await page.goto(url);
    return page;
  }
  return { browserTest, open };
}

export const card = (page, name) => page.getByRole("region", { name, exact: true });

/** Waits until what is found reads so. */
export function expectText(locator, text) {
  const read = async () => (await locator.allInnerTexts()).join(" ").replace(/\s+/g, " ");
  return expect.poll(read, { timeout: 30_000 }).toMatch(text);
}
