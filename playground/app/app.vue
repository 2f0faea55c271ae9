<script setup lang="ts">
import { issues } from '~/stores/issues'
import { people } from '~/stores/people'
import { projects } from '~/stores/projects'

useHead({ titleTemplate: title => title ? `${title} · Tracker` : 'Tracker' })

// Other visitors' changes, over one connection. Any of them may change a project's count.
const { status } = useStoreLive(issues, eventStream('/events'))
useStoreLive(projects, eventStream('/events', { events: { upsert: 'invalidate', remove: 'invalidate' } }))

// Every page looks people and projects up by id.
const [team, portfolio] = await Promise.all([useStoreQuery(people, 'list'), useStoreQuery(projects, 'list')])
const missing = computed(() => [team, portfolio].filter(query => !query.data.value))
const error = computed(() => missing.value[0]?.error.value)
</script>

<template>
  <!-- Outside the grid: until it hydrates, the announcer is a placeholder that would take a cell. -->
  <NuxtRouteAnnouncer />
  <div class="app">
    <a class="skip button" href="#main">Skip to content</a>
    <AppSidebar :live="status === 'open'" />
    <main id="main" tabindex="-1">
      <LoadError
        v-if="error"
        what="the people and projects"
        :error
        @retry="missing.forEach(query => query.refresh())"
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
