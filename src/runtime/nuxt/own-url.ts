/** `//host` and `/\host` name another origin. */
export const isRelative = (url: string): boolean => /^\/(?![/\\])/.test(url)

/** Puts `app.baseURL` before a relative URL that lacks it, as Nuxt's `$fetch` does. */
export function underBase(url: string, baseURL: string): string {
  const base = baseURL.replace(/\/$/, '')
  return !isRelative(url) || !isRelative(baseURL) || url === base || url.startsWith(`${base}/`) ? url : base + url
}
