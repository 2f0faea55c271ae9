/** The origin that a URL leads to. Outside a browser, all relative URLs have one and the same. */
export const originOf = (url = ''): string => new URL(url, globalThis.location?.href ?? 'http://app.invalid').origin

/**
 * Whether this tab is hidden, and a stream would take one of the six connections that HTTP/1.1 gives all tabs together.
 * A browser tells the protocol of finished requests only, and may keep another origin's to itself: then it counts too.
 */
export function shouldYieldConnection(url: string): boolean {
  if (globalThis.document?.visibilityState !== 'hidden') return false
  const origin = `${originOf(url)}/`
  const entries = performance.getEntries() as PerformanceResourceTiming[]
  const last = entries.findLast(({ name, nextHopProtocol }) => nextHopProtocol && name.startsWith(origin))
  return !/^h[23]/.test(last?.nextHopProtocol ?? '')
}
