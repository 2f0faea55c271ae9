import { mount } from '@vue/test-utils'
import { onTestFinished } from 'vitest'
import { h } from 'vue'

/** Mounts a component around `setup`, and gives what that returned. */
export function mountWith(setup, render = () => null) {
  let bound
  const wrapper = mount({
    setup() {
      bound = setup()
      return () => h('div', [render(bound)])
    },
  })
  let mounted = true
  const unmount = () => void (mounted && (mounted = false, wrapper.unmount()))
  onTestFinished(unmount)
  return { ...bound, wrapper, unmount }
}
