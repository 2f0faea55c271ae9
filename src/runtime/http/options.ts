/** How a query is spelled in a URL. */
export interface QueryFormat {
  /**
   * `'repeat'` is `s=a&s=b`, `'brackets'` is `s[]=a&s[]=b`, and `'comma'` is `s=a,b`.
   *
   * @default 'repeat'
   */
  arrays?: 'repeat' | 'brackets' | 'comma'
  /**
   * `'json'` is `f={"a":1}`, and `'brackets'` is `f[a]=1`.
   *
   * @default 'json'
   */
  objects?: 'json' | 'brackets'
  /**
   * `'words'` are `true` and `false`, and `'digits'` are `1` and `0`.
   *
   * @default 'words'
   */
  booleans?: 'words' | 'digits'
  /**
   * Gives keys that are fields of the first commit's shape their wire names.
   *
   * @default false
   */
  aliases?: boolean
}

/** The cookie that holds a CSRF token, and the header that the server expects it in. */
export interface CsrfOptions {
  cookie: string
  header: string
  /**
   * Where a GET sets the cookie. After a 419 it is fetched, and the write is sent once more. A path starts at the
   * write's origin, and not at the endpoint's path.
   *
   * @default none
   * @example
   * url: '/sanctum/csrf-cookie'
   */
  url?: string
}

/** The conventions of a backend. */
export interface WireOptions {
  /**
   * How the query is spelled. A function returns the encoded text that follows the `?`.
   *
   * @default { arrays: 'repeat', objects: 'json', booleans: 'words', aliases: false }
   * @example
   * queryFormat: { arrays: 'brackets', booleans: 'digits' }
   */
  queryFormat?: QueryFormat | ((query: Record<string, unknown>) => string)
  /**
   * The `Accept` header, and the `Content-Type` of a JSON body. Headers of those names beat it.
   *
   * @default 'application/json'
   * @example
   * mediaType: 'application/vnd.api+json'
   */
  mediaType?: string
  /**
   * Copies a cookie, decoded, into a header on writes. It goes to the app's origin and the endpoint's, and to no other.
   *
   * @default none
   * @example
   * csrf: { cookie: 'csrftoken', header: 'X-CSRFToken' }
   */
  csrf?: CsrfOptions
  /**
   * Reads `error.fields` from the body of a 4xx reply. Paths may use wire names. Return `undefined` for a body in one
   * of the formats that are read anyway.
   *
   * @default the formats of Django, Rails, Laravel, FastAPI, Feathers, JSON:API, ASP.NET and Nitro
   * @example
   * fieldErrors: (data: { field: string, reason: string }) => ({ [data.field]: data.reason })
   */
  fieldErrors?(data: unknown): Record<string, string | readonly string[] | undefined> | undefined
}
