<script setup lang="ts">
import { issues } from '~/stores/issues'
import { STATUSES } from '~/wording'

const { title, projectId } = defineProps<{ title: string, projectId?: number }>()
useHead({ title: () => title })

const search = useQueryParam('q')
const status = useQueryParam('status', [...STATUSES.keys()])

const { data, loading, error, refresh, hasNext, loadNext, loadingNext } = useStoreInfiniteQuery(
  issues,
  'search',
  () => ({ query: { projectId, q: search.value || undefined, status: status.value || undefined } }),
  { keepPrevious: true },
)
</script>

<template>
  <div>
    <header>
      <h1>{{ title }}</h1>
      <p v-if="data" class="total muted">{{ data.meta.total.toLocaleString('en') }}</p>
    </header>
    <div class="toolbar" role="search">
      <input v-model="search" type="search" aria-label="Search issues" placeholder="Search issues">
      <ChoiceBar v-model="status" label="Status" :options="[['', 'All'], ...STATUSES]" />
    </div>

    <LoadError v-if="error" what="the issues" :error @retry="refresh" />
    <IssueList v-if="data?.list.length" :rows="data.list" class="card" :aria-busy="loading" />
    <LoadingRows v-else-if="loading" />
    <p v-else-if="data" class="card empty" role="status">
      <strong>No issues match.</strong> Try other words or another status.
    </p>
    <LoadMore v-if="hasNext" :key="data?.list.length" :loading="loadingNext" @load="loadNext" />
  </div>
</template>

<style scoped>
header { display: flex; align-items: baseline; gap: 0.6rem; }
</style>
