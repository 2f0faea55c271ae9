/** Sets the rows of one parent or language apart. `undefined` means that it is not known, and matches any. */
export type Scope = string | undefined

export function inScope(left: Scope, right: Scope): boolean {
  return left === right || left === undefined || right === undefined
}
