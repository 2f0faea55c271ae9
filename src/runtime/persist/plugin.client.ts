import { currentApp } from '../store/current-app'
import { logoutsOf } from './forget'
import { defineNuxtPlugin } from '#app/nuxt'

// The page that logs out, or hears of a logout, may not have loaded any persisted store.
export default defineNuxtPlugin({
  name: 'shapestore:persist',
  enforce: 'pre',
  dependsOn: ['shapestore'],
  setup() {
    logoutsOf(currentApp()).listen()
  },
})
