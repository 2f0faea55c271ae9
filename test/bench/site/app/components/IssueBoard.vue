<script setup lang="ts">
const props = defineProps<{
  issues?: readonly { id: number, votes: number }[]
  vote: (edit: { id: number, votes: number }) => Promise<unknown>
  refetch: () => Promise<unknown>
}>()

/** Tells the benchmark when the work is done and rendered. A ref for that would render the list once more. */
async function announce(work: Promise<unknown>) {
  await work
  await nextTick()
  dispatchEvent(new Event('settled'))
}

function promoteLast() {
  const issues = props.issues!
  return props.vote({ id: issues.at(-1)!.id, votes: issues[0]!.votes + 1 })
}
</script>

<template>
  <button id="vote" @click="announce(promoteLast())">Promote the last</button>
  <button id="refetch" @click="announce(refetch())">Refetch</button>
  <ul>
    <IssueRow v-for="issue in issues" :key="issue.id" :issue />
  </ul>
</template>
