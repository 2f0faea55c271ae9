<script setup lang="ts">
import type { EventStreamOptions } from 'nuxt-shapestore/runtime'
import { HEARTBEAT } from '#shared/heartbeat'
import { comments } from '~/stores/comments'
import { issues } from '~/stores/issues'
import { labels } from '~/stores/labels'
import { people } from '~/stores/people'
import { projects } from '~/stores/projects'

useHead({ titleTemplate: title => title ? `${title} · Tracker` : 'Tracker' })

// Other visitors' changes, over one connection.
const stream = (own: EventStreamOptions['events']) => eventStream('/events', {
  events: { issue: undefined, person: undefined, comment: undefined, ...own },
  idleTimeout: 3 * HEARTBEAT,
})
const { status } = useStoreLive(issues, stream({ 'issue': 'upsert', 'issue-deleted': 'remove' }))
useStoreLive(people, stream({ person: 'upsert' }))
useStoreLive(comments, stream({ comment: 'upsert' }))

// Any change of an issue may change a project's count. A tag refetches the projects, and not the rows that embed them.
const counts = stream({ 'issue': 'invalidate', 'issue-deleted': 'invalidate' })
useStoreLive(projects, live => counts({ ...live, invalidate: () => invalidateTags(['projects']) }))

// A reload would drop the writes that wait in a queue.
const { writing } = useStoreActivity()
onMounted(() => addEventListener('beforeunload', event => writing.value > 0 && event.preventDefault()))

// What the sidebar shows, and what an issue can be given.
const [team, portfolio, tags] = await Promise.all([
  useStoreQuery(people, 'list'),
  useStoreQuery(projects, 'list'),
  useStoreQuery(labels, 'list'),
])
const failed = computed(() => Object.entries({ people: team, projects: portfolio, labels: tags })
  .flatMap(([name, { error, refresh }]) => error.value ? [{ name, error: error.value, refresh }] : []))
</script>

<template>
  <!-- Outside the grid: until it hydrates, the announcer is a placeholder that would take a cell. -->
  <NuxtRouteAnnouncer />
  <div class="app">
    <a class="skip button" href="#main">Skip to content</a>
    <AppSidebar :live="status === 'open'" :has-counts="!portfolio.error.value" />
    <main id="main" tabindex="-1">
      <LoadError
        v-if="failed[0]"
        :what="`the ${new Intl.ListFormat('en-GB').format(failed.map(({ name }) => name))}`"
        :error="failed[0].error"
        @retry="failed.forEach(({ refresh }) => refresh())"
      />
      <NuxtPage />
    </main>
    <AppNotices />
  </div>
</template>

<style scoped>
.app { display: grid; grid-template-columns: 15rem minmax(0, 1fr); min-height: 100dvh; }
main { width: 100%; max-width: 72rem; margin-inline: auto; padding: 2rem 2.5rem; outline: none; }
.skip { position: fixed; z-index: 3; inset: 0.5rem auto auto 0.5rem; }
.skip:not(:focus) { translate: 0 -5rem; }

@media (width < 52rem) {
  .app { display: block; }
  main { padding: 1.25rem 1rem; }
}
</style>
