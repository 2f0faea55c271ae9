import { getCurrentInstance } from 'vue'
import type { Stage } from '../action/host'

/** Tells where the calling component stands. Vue gives a hydrating component its element before `setup` runs. */
export function useStage(): () => Stage | undefined {
  const component = getCurrentInstance()
  if (!component) return () => undefined
  const first = component.vnode.el ? 'hydrating' : 'mounting'
  return () => component.isMounted ? 'mounted' : first
}
