// A form that edits one row's title. What is typed must stay until it is saved, and the rest must follow the server.
import { useStoreForm } from 'nuxt-shapestore/runtime'
import { paramsOf } from './queries'
import { newTitle } from './user'

export const useEditor = (store, setting, { team, key }) =>
  useStoreForm(store, 'update', { params: paramsOf({ team, key }, setting) })

/** The form of the tab in front, once it has its row. */
const editorOf = ({ screen: { editor } }) => editor?.form.values.serial ? editor : undefined

export function type(world, random) {
  const editor = editorOf(world)
  if (!editor) return
  editor.typed = editor.form.values.title = newTitle(world, random)
  return `type "${editor.typed}" into the form of ${editor.key}`
}

export function save(world) {
  const editor = editorOf(world)
  if (!editor?.typed) return
  const { typed } = editor
  const running = editor.form.submit().then((result) => {
    if (result && editor.typed === typed) editor.typed = undefined
    world.writes.delete(running)
  })
  world.writes.add(running)
  return `save the form of ${editor.key}`
}
