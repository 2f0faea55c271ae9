/** A multimap that spends no `Set` on a key with one member, which is nearly every key of an index. */
export class Buckets<TMember extends object> {
  readonly #members = new Map<unknown, TMember | Set<TMember>>()

  get(key: unknown): TMember[] {
    const found = this.#members.get(key)
    return found instanceof Set ? [...found] : found ? [found] : []
  }

  has(key: unknown): boolean {
    return this.#members.has(key)
  }

  add(key: unknown, member: TMember): void {
    const found = this.#members.get(key)
    if (found instanceof Set) found.add(member)
    else this.#members.set(key, found ? new Set([found, member]) : member)
  }

  delete(key: unknown, member: TMember): void {
    const found = this.#members.get(key)
    if (found === member || (found instanceof Set && found.delete(member) && !found.size)) this.#members.delete(key)
  }

  move(member: TMember, from: unknown, to: unknown): void {
    if (from === to) return
    this.delete(from, member)
    this.add(to, member)
  }
}
