import { deepEqual, equal } from 'node:assert/strict'
import { build } from 'esbuild'
import { launchChromium } from '../../support/chromium.js'
import { here } from '../prepare.js'
import { median } from '../race.js'
import { number } from '../report.js'

const FIELDS = 200
const KEYSTROKES = 200
const ROUNDS = 9

/** A component for each field, which shows its value and its error. It has been submitted, so each edit is checked. */
const PAGE = `
import { createResource, useStoreForm } from 'nuxt-shapestore/runtime'
import { createTestApp } from 'nuxt-shapestore/testing'
import { createApp, h, nextTick, vModelText, withDirectives } from 'vue'
import { z } from 'zod'

const names = Array.from({ length: ${FIELDS} }, (_, index) => 'field' + index)
const each = value => Object.fromEntries(names.map(name => [name, value]))
const shape = z.object({ id: z.number(), ...each(z.string().min(1)) })
const rows = createResource({ name: 'rows', url: '/rows', shape })
createTestApp().seed(rows, { list: [{ id: 1, ...each('a'), field0: '' }] })
const { values, errors, changes, submit } = useStoreForm(rows, 'update', { params: { id: 1 } })
let renders = 0

function Field({ name }) {
  renders++
  const input = h('input', { name, 'onUpdate:modelValue': text => values[name] = text })
  return h('p', [withDirectives(input, [[vModelText, values[name]]]), errors.value[name]])
}
createApp(() => names.map(name => h(Field, { name }))).mount(document.body)

window.type = async (count) => {
  await submit()
  await nextTick()
  const input = document.querySelector('[name=field7]')
  renders = 0
  const start = performance.now()
  for (let stroke = 0; stroke < count; stroke++) {
    input.value = 'text ' + stroke
    input.dispatchEvent(new Event('input'))
    await nextTick()
  }
  const ms = performance.now() - start
  return { ms, renders, changes: { ...changes.value }, errors: Object.keys(errors.value).length }
}
`

async function bundlePage() {
  const { outputFiles: [output] } = await build({
    stdin: { contents: PAGE, resolveDir: here('../..') },
    bundle: true,
    write: false,
    alias: {
      'nuxt-shapestore/runtime': here('../../src/runtime/index.ts'),
      'nuxt-shapestore/testing': here('../../src/runtime/testing/index.ts'),
    },
    define: { 'import.meta.dev': 'false', 'import.meta.server': 'false', 'process.env.NODE_ENV': '"production"' },
  })
  return output.text
}

export async function form(report) {
  const browser = await launchChromium()
  try {
    const page = await browser.newPage()
    await page.addScriptTag({ content: await bundlePage() })
    const samples = []
    while (samples.length < ROUNDS) samples.push(await page.evaluate(count => window.type(count), KEYSTROKES))
    for (const { changes, errors } of samples) {
      deepEqual(changes, { field7: `text ${KEYSTROKES - 1}` })
      equal(errors, 1)
    }
    const renders = Math.max(...samples.map(sample => sample.renders)) / KEYSTROKES
    const ms = median(samples.map(sample => sample.ms)) / KEYSTROKES
    report.target(
      `A keystroke in a form of ${FIELDS} fields, checked`,
      'renders only that field',
      `${number(renders)} render, ${number(ms)} ms`,
      renders === 1,
    )
  }
  finally {
    await browser.close()
  }
}
