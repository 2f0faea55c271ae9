declare module '#build/shapestore.options.mjs' {
  const options: import('./options').BuildOptions
  export default options
  /** Whether the app is built with `experimental.asyncContext`. */
  export const asyncContext: boolean
}
