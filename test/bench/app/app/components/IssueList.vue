<script setup lang="ts">
defineProps<{ issues?: readonly Record<string, string | number>[] }>()
</script>

<template>
  <ul>
    <li
      v-for="issue in issues"
      :key="issue.id"
    >
      {{ issue.title }}, {{ issue.status }}, {{ issue.votes }} votes, project {{ issue.projectId }}, {{ issue.updatedAt }}
    </li>
  </ul>
</template>
