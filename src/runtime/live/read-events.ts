import { createParser } from 'eventsource-parser'
import type { ParserCallbacks } from 'eventsource-parser'

const LF = 10
const CR = 13
const COLON = 58

interface ReadOptions extends ParserCallbacks {
  maxBytes: number
  /** An event has passed `maxBytes`. The rest of it is skipped. */
  onTooLarge: () => void
}

/**
 * Returns a function that parses the next bytes of an event stream.
 *
 * The parser's own limit counts characters, and cannot go on after an event that has passed it. So the ends of events
 * are found here, and the parser never sees more of one than `maxBytes`.
 */
export function createEventReader({ maxBytes, onTooLarge, ...callbacks }: ReadOptions): (chunk: Uint8Array) => void {
  const parser = createParser(callbacks)
  let decoder = new TextDecoder()
  /** The bytes of the event so far, without line ends and comments. */
  let size = 0
  /** The first byte of the line, and the last of the stream. */
  let first: number | undefined
  let last: number | undefined

  return (chunk) => {
    let start = 0
    function feedUpTo(end: number): void {
      if (size <= maxBytes) parser.feed(decoder.decode(chunk.subarray(start, end), { stream: true }))
      start = end
    }

    function endLine(end: number): void {
      if (first === undefined) {
        feedUpTo(end)
        size = 0
      }
      first = undefined
    }

    function count(byte: number): void {
      first ??= byte
      if (first === COLON) return
      size++
      if (size !== Math.floor(maxBytes) + 1) return
      parser.reset()
      decoder = new TextDecoder()
      onTooLarge()
    }

    for (let index = 0; index < chunk.length; index++) {
      const byte = chunk[index]!
      if (byte === CR || (byte === LF && last !== CR)) endLine(index + 1)
      else if (byte !== LF) count(byte)
      last = byte
    }
    feedUpTo(chunk.length)
  }
}
