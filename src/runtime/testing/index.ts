export { createTestApp } from './test-app'
export type { TestApp, TestAppOptions } from './test-app'
export type { Reply, TestRequest } from './script'
