<template>
  <div class="card" role="progressbar" aria-label="Loading">
    <div v-for="width in [55, 40, 62, 35, 48, 58]" :key="width" class="row">
      <span :style="{ width: `${width}%` }" />
    </div>
  </div>
</template>

<style scoped>
.row { padding: 1.1rem 1rem; }
.row + .row { border-top: 1px solid var(--line); }
span {
  display: block;
  height: 0.7rem;
  border-radius: 1rem;
  background: var(--line);
  animation: pulse 0.8s infinite alternate;
}
</style>
