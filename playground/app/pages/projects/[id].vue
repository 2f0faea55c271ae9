<script setup lang="ts">
import { projects } from '~/stores/projects'

definePageMeta({ validate: route => /^\d+$/.test(String(route.params.id)) })

const id = Number(useRoute().params.id)
const { data: project } = useStoreView(projects, 'byId', find => find(id))
</script>

<template>
  <IssueBrowser :title="project?.name ?? 'Unknown project'" :project-id="id" />
</template>
