/** Text that is kept in the URL's query, so that a reload or the back button restores it. */
export function useQueryParam(name: string) {
  const route = useRoute()
  const inUrl = () => String(route.query[name] ?? '')
  // A ref of its own, since navigation is async and an input cannot wait for it.
  const param = ref(inUrl())
  watch(inUrl, value => param.value = value)
  watch(param, (value) => {
    if (value !== inUrl()) navigateTo({ query: { ...route.query, [name]: value || undefined } }, { replace: true })
  })
  return param
}
