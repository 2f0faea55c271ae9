/** In kB (1,000 bytes), minified and gzipped. `npm test` fails above a ceiling; `npm run bench` reports against the target. */
export const BUDGETS = {
  core: { target: 18, ceiling: 35 },
  everything: { target: 24, ceiling: 47 },
}
