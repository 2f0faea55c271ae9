<script setup lang="ts">
import { projects } from '~/stores/projects'

defineProps<{ live: boolean, hasCounts: boolean }>()

const { data: projectList } = useStoreView(projects, 'list')
const network = useCookie('network', { default: () => 'normal', sameSite: 'lax' })
</script>

<template>
  <header class="sidebar">
    <p class="brand">
      <img src="/favicon.svg" alt="" width="26" height="26">Tracker
      <span v-if="live" class="live caption" title="Other visitors’ changes show as they happen">Live</span>
    </p>
    <NuxtLink to="/issues/new" class="button primary"><AppIcon name="plus" />New issue</NuxtLink>

    <nav aria-label="Main">
      <NuxtLink to="/"><AppIcon name="list" />Issues</NuxtLink>
      <NuxtLink to="/people"><AppIcon name="people" />People</NuxtLink>
      <NuxtLink to="/table"><AppIcon name="table" />Table</NuxtLink>
      <p class="caption">Projects</p>
      <NuxtLink v-for="project in projectList" :key="project.id" :to="`/projects/${project.id}`">
        <ProjectName :project />
        <span v-if="hasCounts" class="count" title="Active issues">{{ project.activeIssues }}</span>
      </NuxtLink>
    </nav>

    <div class="network">
      <p class="caption" aria-hidden="true">Network</p>
      <ChoiceBar
        v-model="network"
        label="Network"
        :options="[['normal', 'Normal'], ['slow', 'Slow'], ['failing', 'Failing']]"
      />
    </div>
    <p class="about muted">Sample data, in an app built with nuxt-shapestore.</p>
  </header>
</template>

<style scoped>
.sidebar {
  position: sticky;
  top: 0;
  display: flex;
  flex-direction: column;
  gap: 1rem;
  height: 100dvh;
  padding: 1.5rem 1rem 1rem;
  overflow-y: auto;
  border-right: 1px solid var(--line);
  background: var(--sunken);
}
.brand { display: flex; align-items: center; gap: 0.6rem; padding-inline: 0.4rem; font-size: 1.1rem; font-weight: 650; }
.live { display: flex; align-items: center; gap: 0.35rem; margin-left: auto; }
.live::before { content: ''; width: 0.45rem; height: 0.45rem; border-radius: 50%; background: var(--success); }
nav { display: grid; gap: 2px; }
nav a {
  display: flex;
  align-items: center;
  gap: 0.6rem;
  padding: 0.45rem 0.6rem;
  border-radius: var(--radius);
  color: var(--muted);
  font-weight: 500;
  white-space: nowrap;
}
nav a:hover { color: var(--text); background: var(--hover); }
nav a[aria-current] { color: var(--accent-text); background: var(--accent-soft); }
nav .caption { margin: 1.25rem 0.6rem 0.25rem; }
nav .project { gap: 0.85rem; padding-left: 0.25rem; }
.count { margin-left: auto; font-size: 0.85em; font-variant-numeric: tabular-nums; }
.network { display: grid; gap: 0.4rem; margin-top: auto; }
.about { font-size: 0.8rem; }

@media (width < 52rem) {
  .sidebar {
    position: static;
    display: grid;
    grid-template-columns: minmax(0, 1fr) auto;
    gap: 0.6rem;
    height: auto;
    padding: 0.75rem 1rem;
    border-right: 0;
    border-bottom: 1px solid var(--line);
  }
  .brand { padding: 0; }
  nav { display: flex; grid-column: 1 / -1; margin-inline: -1rem; padding: 3px 1rem; overflow-x: auto; }
  nav .project { gap: 0.4rem; }
  nav .caption, .about { display: none; }
  .network { grid-column: 1 / -1; grid-template-columns: auto 1fr; align-items: center; gap: 0.75rem; }
}
</style>
