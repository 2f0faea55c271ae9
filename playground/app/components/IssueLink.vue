<script setup lang="ts">
import type { Issue } from '#shared/shapes'
import { comments } from '~/stores/comments'
import { issues } from '~/stores/issues'

const { issue } = defineProps<{ issue: Issue }>()
const { isTemporary } = useStoreModel(issues, 'list')

function prefetch() {
  prefetchStoreQuery(issues, 'get', { params: { id: issue.id } })
  prefetchStoreQuery(comments, 'list', { params: { issueId: issue.id } })
}
</script>

<template>
  <!-- An issue has no page until the server has numbered it. -->
  <span v-if="isTemporary(issue)">{{ issue.title }}</span>
  <NuxtLink v-else :to="`/issues/${issue.id}`" @pointerenter="prefetch" @focus="prefetch">{{ issue.title }}</NuxtLink>
</template>
