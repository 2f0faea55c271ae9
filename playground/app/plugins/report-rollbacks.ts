import { ActionApiError, isError } from 'nuxt-shapestore/runtime'
import { notices } from '~/stores/notices'
import { explain } from '~/wording'

const TITLES: Record<string, string> = {
  'issues.create': 'The issue was not created. Your draft is kept.',
  'issues.update': 'Your change was not saved, and has been undone.',
  'issues.close': 'The issue was not marked as done.',
  'issues.delete': 'The issue was not deleted, and is back.',
}

// A write can fail after its page has gone, so it is reported here. A read's failure shows in place of its data.
export default defineNuxtPlugin(() => {
  configureStores({
    onError(error, { store, action }) {
      const title = TITLES[`${store}.${action}`]
      const showsInForm = isError(error, ActionApiError) && 'title' in error.fields
      if (title && !showsInForm) notices.model.list.add({ title, reason: explain(error) }, { unique: true })
    },
  })
})
