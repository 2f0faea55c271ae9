declare module '#build/shapestore.options.mjs' {
  const options: import('./options').BuildOptions
  export default options
}
