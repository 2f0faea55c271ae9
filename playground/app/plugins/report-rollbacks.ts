import { notices } from '~/stores/notices'
import { explain } from '~/wording'

const TITLES: Record<string, string> = {
  'issues.create': 'The issue was not created. Your draft is kept.',
  'issues.update': 'Your change was not saved, and has been undone.',
  'issues.delete': 'The issue was not deleted, and is back.',
}

// A write can fail after its page has gone, so it is reported here. A read's failure shows in place of its data.
export default defineNuxtPlugin(() => {
  configureStores({
    onError(error, { store, action }) {
      const title = TITLES[`${store}.${action}`]
      if (title) notices.model.list.add({ title, reason: explain(error) }, { unique: true })
    },
  })
})
