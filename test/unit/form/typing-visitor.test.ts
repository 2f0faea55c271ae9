// @vitest-environment happy-dom
import * as fc from 'fast-check'
import { expect, it, vi } from 'vitest'
import { ref } from 'vue'
import { connect as listen } from '../live/connect'
import { openApp, settle } from './tasks'

const KINDS = [
  'type', 'type', 'add line', 'type in line', 'pause', 'pause', 'accept', 'accept', 'refuse', 'move', 'reopen', 'push',
]
const moves = fc.array(fc.constantFrom(...KINDS), { maxLength: 30, size: 'max' })
const setting = fc.record({ optimistic: fc.boolean(), updateMethod: fc.constantFrom('PATCH', 'PUT') })

const wordsIn = ({ title, lines }) => [title, ...lines.map(({ text }) => text)].map(text => text.match(/\S+/g))

async function play({ optimistic, updateMethod }, kinds) {
  sessionStorage.clear()
  const { tasks, rows, waiting, edit, accept, refuse } = openApp({ updateMethod })
  await tasks.action.list()
  const live = listen(tasks)
  const id = ref(1)
  const open = () => edit({ autosave: 500, draft: true, optimistic }, id)
  let form = await open()
  /** For each row, the words of its title and of each line. */
  const typed = rows.map(wordsIn)

  /** Goes on where the input is. A space is only typed where that does not end in one. */
  function append(owner, key, word, words) {
    const needsSpace = words.isOpen !== true || !owner[key].endsWith(' ')
    expect(words.isOpen && needsSpace, 'the input was trimmed under the visitor\'s hands').toBeFalsy()
    owner[key] += `${needsSpace ? ' ' : ''}${word} `
    Object.defineProperty(words, 'isOpen', { value: true, configurable: true }).push(word)
  }
  const leaveInputs = () => typed.flat().forEach(words => delete words.isOpen)
  const acts = {
    type: word => append(form.values, 'title', word, typed[id.value - 1][0]),
    'add line'(word) {
      form.values.lines.push({ text: word, qty: 1 })
      typed[id.value - 1].push([word])
    },
    'type in line'(word) {
      const line = form.values.lines.at(-1)
      if (line) append(line, 'text', word, typed[id.value - 1].at(-1))
    },
    pause: () => vi.advanceTimersByTimeAsync(500),
    accept,
    refuse: () => refuse({ title: ['No'] }),
    move: () => (leaveInputs(), form.moveTo(3 - id.value)),
    async 'reopen'() {
      leaveInputs()
      form.stop()
      form = await open()
    },
    'push'() {
      rows[id.value - 1].price++
      live.upsert(structuredClone(rows[id.value - 1]))
    },
  }
  const expectOnShow = () => expect(wordsIn(form.values)).toEqual(typed[id.value - 1].map(words => [...words]))
  for (const [step, kind] of kinds.entries()) {
    await acts[kind](`w${step}`)
    await settle()
    expectOnShow()
  }

  for (const _ of rows) {
    await acts.move()
    do {
      await acts.pause()
      await accept()
    } while (waiting.length || (form.dirty.value && !form.error.value && !form.errors.value.title))
    expectOnShow()
    if (form.dirty.value) expect(Object.keys(sessionStorage).join()).toContain(`/tasks/${id.value}`)
    else expect(wordsIn(rows[id.value - 1])).toEqual(wordsIn(form.values))
  }
  form.stop()
  live.stop()
  while (await settle(), waiting.length) await accept()
  expect(rows.map(wordsIn)).toEqual(typed.map(texts => texts.map(words => [...words])))
  const lineIds = rows.flatMap(({ lines }) => lines.map(line => line.id))
  expect(Math.max(100, ...lineIds), 'a line was created twice').toBe(100 + lineIds.length)
}

it('every keystroke ends on the server, or in the form and its draft beside an error, and in its own row', async () => {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] })
  await fc.assert(fc.asyncProperty(setting, moves, play), { seed: 19, numRuns: 100 })
})
