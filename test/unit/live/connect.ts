import { useStoreLive } from 'nuxt-shapestore/runtime'
import { mount } from '../truth/tasks'

/** Subscribes with a source that the test drives by hand. */
export function connect(store, options) {
  let context
  const live = mount(() => useStoreLive(store, given => void (context = given), options))
  return { ...live, ...context }
}
