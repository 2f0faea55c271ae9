<script setup lang="ts">
import { issues } from '~/stores/issues'
import { table } from '~/stores/table'

// Vue refuses the file's name, which is an HTML element's.
defineOptions({ name: 'TablePage' })
useHead({ title: 'Table' })

// Ten thousand rows do not belong in the page's HTML.
const { data, loading, error, refresh } = useStoreQuery(issues, 'list', {}, { server: false, staleTime: 60_000 })
const { data: matches } = useStoreView(issues, 'table', rows => rows.length)
const { data: settings } = useStoreView(table, 'settings')
const { patch } = useStoreModel(table, 'settings')

const filter = computed({ get: () => settings.value.filter, set: filter => patch({ filter }) })
const live = ref(false)
</script>

<template>
  <div>
    <h1>Table</h1>
    <div class="toolbar" role="search">
      <input
        v-model="filter"
        type="search"
        aria-label="Filter by title or person"
        placeholder="Filter by title or person"
      >
      <p v-if="data" class="muted" role="status">
        {{ matches.toLocaleString('en') }} of {{ data.list.length.toLocaleString('en') }} issues
      </p>
      <label class="button" title="Changes the priority of four issues a second">
        <input v-model="live" type="checkbox">Live edits
      </label>
    </div>

    <LoadError v-if="error" what="the issues" :error @retry="refresh" />
    <LoadingRows v-if="loading" />
    <IssueTable v-else-if="data" :live />
  </div>
</template>
