<script setup lang="ts">
import { projects } from '~/stores/projects'

definePageMeta({ validate: route => /^\d+$/.test(String(route.params.id)) })

const id = Number(useRoute().params.id)
const { data: project } = useStoreView(projects, 'byId', find => find(id))
const { data: isKnown } = useStoreView(projects, 'list', all => all.length > 0)

// Without the list of projects, there is no telling whether this one exists.
const isMissing = computed(() => isKnown.value && !project.value)
const event = useRequestEvent()
if (event && isMissing.value) setResponseStatus(event, 404)
</script>

<template>
  <p v-if="isMissing" class="problem" role="alert">This project does not exist.</p>
  <IssueBrowser v-else :title="project?.name ?? 'Project'" :project-id="id" />
</template>
