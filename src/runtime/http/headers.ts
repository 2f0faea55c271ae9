/** Headers as an object, a `Headers` or pairs. `undefined` removes a header that an earlier layer set. */
export type HeadersInput = Record<string, string | number | null | undefined> | Headers | [string, string][]

/** Merges layers without regard to case. A name keeps the spelling of the layer that won. */
export function mergeHeaders(...layers: (HeadersInput | undefined)[]): Record<string, string> {
  const merged = new Map<string, [string, string]>()
  for (const layer of layers) {
    for (const [name, value] of headerEntries(layer)) {
      if (value == null) merged.delete(name.toLowerCase())
      else merged.set(name.toLowerCase(), [name, String(value)])
    }
  }
  return Object.fromEntries(merged.values())
}

export function headerEntries(headers?: HeadersInput): [string, string | number | null | undefined][] {
  if (!headers) return []
  return Symbol.iterator in headers ? [...headers as Iterable<[string, string]>] : Object.entries(headers)
}
