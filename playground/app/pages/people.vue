<script setup lang="ts">
import { ACTIVE } from '#shared/shapes'
import { issues } from '~/stores/issues'
import { people } from '~/stores/people'

useHead({ title: 'People' })

const { data, loading, error, refresh } = useStoreQuery(issues, 'search', { query: { status: ACTIVE, limit: 1000 } })
const { data: team } = useStoreView(people, 'list')
const groups = computed(() => [...team.value, null].map(person => ({
  person,
  name: person?.name ?? 'Unassigned',
  rows: data.value?.list.filter(issue => issue.assignee?.id === person?.id) ?? [],
})))
</script>

<template>
  <div>
    <h1>People</h1>
    <p class="toolbar muted">What each person has to do or is working on. Click a name to change it.</p>

    <LoadError v-if="error" what="the issues" :error @retry="refresh" />
    <LoadingRows v-if="loading" />
    <div v-else-if="data" class="people">
      <section v-for="{ person, name, rows } in groups" :key="person?.id" class="card" :aria-label="name">
        <header>
          <PersonAvatar :person aria-hidden="true" />
          <div>
            <PersonName v-if="person" :id="person.id" />
            <h2 v-else>{{ name }}</h2>
            <p class="muted">{{ person?.role ?? 'Free to pick up' }}</p>
          </div>
          <span class="muted">{{ rows.length }} active</span>
        </header>
        <IssueList v-if="rows.length" :rows compact />
        <p v-else class="empty">Nothing to do.</p>
      </section>
    </div>
  </div>
</template>

<style scoped>
.people { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(24rem, 100%), 1fr)); gap: 1rem; }
header {
  display: flex;
  align-items: center;
  gap: 0.75rem;
  padding: 0.75rem 1rem;
  border-bottom: 1px solid var(--line);
  background: var(--sunken);
  font-size: 0.85rem;
}
header .avatar { font-size: 0.9rem; }
header div { flex: 1; }
</style>
