<script setup lang="ts">
defineProps(['issues'])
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
