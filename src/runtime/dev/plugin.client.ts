/// <reference types="vite/types/importMeta.d.ts" />
import { currentApp } from '../store/current-app'
import { connectDevtools } from './devtools'
import { followEdits } from './hot'
import { defineNuxtPlugin } from '#app'

export default defineNuxtPlugin({
  name: 'shapestore:dev',
  enforce: 'pre',
  dependsOn: ['shapestore'],
  setup({ vueApp }) {
    const app = currentApp()
    import.meta.hot?.on('vite:beforeUpdate', followEdits(app))
    connectDevtools(app, vueApp)
  },
})
