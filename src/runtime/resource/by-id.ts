import { shallowRef } from 'vue'
import type { Fields } from '../base/value'
import type { Model } from '../model/model'
import { fieldsOf } from '../shape/inspect'
import { sharedFields } from '../shape/shared-fields'
import type { ViewDefinition } from '../view/definition'
import { createIndex } from '../view/keyed'

type Find = (key: unknown) => Fields | undefined

function createById(list: Model, current: Model): Find {
  const { identifier, definition: { shape } } = list
  // A detail passes for a row of the list if it has all of that one's fields.
  const isWhole = sharedFields(shape, current.definition.shape).length === Object.keys(fieldsOf(shape)).length
  const tables = [...new Set([list.table, ...isWhole ? [current.table] : []])]
  const scopeOnShow = () => list.scope ?? current.scope

  const { read, update, keys } = createIndex(tables, identifier, (key) => {
    const { top } = list.list
    const listed = list.table.indexBy(identifier).get(key).filter(row => top.has(row))
    if (listed.length) return top.sort(listed).find(row => top.shows(row))?.shown
    return tables.flatMap(table => table.findBy(identifier, key, scopeOnShow())).find(row => row.holders)?.shown
  })

  // Another scope gives every identifier another meaning, also one that has found nothing so far.
  const scope = shallowRef(scopeOnShow())
  let last = scopeOnShow()
  for (const table of tables) {
    table.followers.add(() => {
      if (last === scopeOnShow()) return
      last = scopeOnShow()
      keys().forEach(update)
      scope.value = last
    })
  }
  return (key) => {
    void scope.value
    return read(key)
  }
}

/** A resource's `byId`: any row that the store holds in the scope on show, whichever result has brought it. */
export const byId: ViewDefinition = {
  build({ modelOf }) {
    let find: Find | undefined
    return {
      read() {
        find ??= createById(modelOf('list'), modelOf('current'))
        return find
      },
    }
  },
}
