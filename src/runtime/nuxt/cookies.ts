/** The name in a `name=value` pair, or in a `Set-Cookie` header. */
export const nameOfCookie = (cookie: string): string => cookie.split('=')[0]!.trim()

/** A `Cookie` header as it is after a `Set-Cookie`. */
export function withCookie(cookies: string, setCookie: string): string {
  const others = cookies.split(/; */).filter(cookie => cookie && nameOfCookie(cookie) !== nameOfCookie(setCookie))
  return [...others, setCookie.split(';')[0]].join('; ')
}
