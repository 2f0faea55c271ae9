/** `//host` and `/\host` name another origin. */
const isRelative = (url: string): boolean => /^\/(?![/\\])/.test(url)

/** Puts `app.baseURL` before a relative URL that lacks it, as Nuxt's `$fetch` does. */
export function underBase(url: string, baseURL: string): string {
  if (!isRelative(url) || !isRelative(baseURL)) return url
  const base = baseURL.replace(/\/$/, '')
  const hasBase = `${url.split('?')[0]}/`.startsWith(`${base}/`)
  return hasBase ? url : base + url
}
