/**
 * Stands in for Zod in the bundle. The app shares modules with the server, which declare schemas that it never checks
 * anything with, and building them would slow every start. Using one fails loudly.
 */
export const z: unknown = new Proxy(() => {}, {
  apply: () => z,
  get(_target, name) {
    if (/parse/i.test(String(name))) throw new Error("The web app has no schemas. Check this on the server.");
    return z;
  },
});
