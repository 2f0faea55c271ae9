/** Text that is kept in the URL's query, so that a reload or Back restores it. What is not `allowed` is ignored. */
export function useQueryParam(name: string, allowed?: string[]) {
  const route = useRoute()
  function inUrl() {
    const text = String(route.query[name] ?? '')
    return !allowed || allowed.includes(text) ? text : ''
  }
  // A ref of its own, since navigation is async and an input cannot wait for it.
  const param = ref(inUrl())
  watch(inUrl, value => param.value = value)
  watch(param, (value) => {
    if (value !== inUrl()) navigateTo({ query: { ...route.query, [name]: value || undefined } }, { replace: true })
  })
  return param
}
