/** `//host` and `/\host` name another origin. */
const isRelative = (url: string): boolean => /^\/(?![/\\])/.test(url)

/** Puts `app.baseURL` before a relative URL that lacks it, as Nuxt's `$fetch` does. */
export function underBase(url: string, baseURL: string): string {
  const base = baseURL.replace(/\/$/, '')
  return !isRelative(url) || !isRelative(baseURL) || `${url.split('?')[0]}/`.startsWith(`${base}/`) ? url : base + url
}
