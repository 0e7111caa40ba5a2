/** The library as it ships, since tsx's own transform would be timed with the sources. */
export const built: typeof import('../../src/api/index.ts') = await import(
  new URL('../../dist/index.js', import.meta.url).href
);
