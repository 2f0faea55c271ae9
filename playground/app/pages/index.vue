<template>
  <IssueBrowser title="Issues" />
</template>
