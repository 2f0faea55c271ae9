/** What a body's first two bytes say: a byte-order mark, or JSON that starts with a character of UTF-16. */
function markedCharset(bytes: Uint8Array): string | undefined {
  const start = String.fromCharCode(...bytes.subarray(0, 2))
  if (start === '\xEF\xBB') return 'utf-8'
  if (/\xFF\xFE|[[{]\0/.test(start)) return 'utf-16le'
  if (/\xFE\xFF|\0[[{]/.test(start)) return 'utf-16be'
}

/** Servers also use the names that their databases and languages have, such as `utf8mb4` and `latin-1`. */
function declaredCharset(type: string): string {
  const label = /charset\s*=\s*["']?([\w-]+)/.exec(type)?.[1] ?? 'utf-8'
  return /utf.?8|65001|binary/.test(label) ? 'utf-8' : label.replace(/^latin[-_]/, 'latin')
}

function decodeStrictly(bytes: Uint8Array, charset: string): string | undefined {
  try {
    // In one piece, some versions of Node read the `€` and the quotes of Windows-1252 as control characters.
    const decoder = new TextDecoder(charset, { fatal: true })
    return decoder.decode(bytes, { stream: true }) + decoder.decode()
  }
  catch {
    return undefined
  }
}

/**
 * A body's text, or nothing if its bytes are not text or its charset is unknown. Valid UTF-8 is UTF-8 under the label
 * of another charset too: such labels are often a server's default, and other text is hardly ever valid by chance.
 */
export function decodeText(bytes: Uint8Array, type: string): string | undefined {
  const charset = markedCharset(bytes) ?? declaredCharset(type)
  const isKnown = decodeStrictly(new Uint8Array(), charset) !== undefined
  if (!isKnown) return

  // Lax decoding is faster, and leaves U+FFFD wherever strict decoding would fail.
  const text = new TextDecoder().decode(bytes)
  const isUtf8 = !text.includes('\uFFFD') || decodeStrictly(bytes, 'utf-8') !== undefined
  // UTF-16 and ISO-2022 can pass for UTF-8, but then hold control characters that text does not.
  const isDisguised = charset !== 'utf-8' && (text.includes('\0') || text.includes('\x1B'))
  return isUtf8 && !isDisguised ? text : decodeStrictly(bytes, charset)
}
