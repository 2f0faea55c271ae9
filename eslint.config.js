import { createConfigForNuxt } from '@nuxt/eslint-config/flat'

export default createConfigForNuxt({
  features: { stylistic: true, tooling: true },
  dirs: { src: ['playground/app'] },
}).append(
  { ignores: ['test-results', 'playwright-report'] },
  { files: ['src/**'], rules: { '@stylistic/max-len': ['error', 120] } },
  { files: ['test/**/*.vue'], rules: { 'vue/multi-word-component-names': 'off' } },
  { files: ['{playground,test}/**/*.vue'], rules: { 'vue/max-attributes-per-line': ['error', { singleline: 8 }], 'vue/singleline-html-element-content-newline': 'off' } },
)
