import { currentApp } from '../store/current-app'
import { forgetOnReset } from './forget'
import { defineNuxtPlugin } from '#app/nuxt'

// The page that logs out may not have loaded any persisted store.
export default defineNuxtPlugin({
  name: 'shapestore:persist',
  enforce: 'pre',
  dependsOn: ['shapestore'],
  setup() {
    forgetOnReset(currentApp())
  },
})
