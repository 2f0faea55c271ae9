// Runs in the browser, before the page's own scripts. It is sent as text, so it can use nothing from outside.
export function installProbe() {
  const heard = type => new Promise(resolve => addEventListener(type, resolve, { once: true, capture: true }))

  /** A message that is posted from an animation frame arrives when that frame has been laid out and painted. */
  const painted = () => new Promise((resolve) => {
    const { port1, port2 } = new MessageChannel()
    port1.onmessage = resolve
    requestAnimationFrame(() => port2.postMessage(null))
  })

  const listChanged = () => new Promise((resolve) => {
    const observer = new MutationObserver(() => {
      observer.disconnect()
      resolve()
    })
    observer.observe(document.querySelector('ul'), { childList: true })
  })

  const rows = () => [...document.querySelectorAll('li')].map(row => row.textContent)

  /** Times the next click, up to `done` and up to the paint after it. */
  async function timeClick(done) {
    window.rowRenders = 0
    const { timeStamp } = await heard('click')
    await done
    const script = performance.now() - timeStamp
    await painted()
    return { script, paint: performance.now() - timeStamp, renders: window.rowRenders, rows: rows() }
  }

  /** Resolves as soon as the page has an element with this text. */
  const shows = (selector, text) => new Promise((resolve) => {
    const observer = new MutationObserver(() => {
      if (![...document.querySelectorAll(selector)].some(({ textContent }) => textContent === text)) return
      observer.disconnect()
      resolve()
    })
    observer.observe(document.body, { childList: true, characterData: true, subtree: true })
  })

  const hydrated = new Promise((resolve) => {
    const observer = new PerformanceObserver(marks => marks.getEntriesByName('hydrated').length && resolve())
    observer.observe({ type: 'mark' })
  })

  window.probe = {
    rows,
    painted,
    async hydration() {
      await hydrated
      const [{ startTime }] = performance.getEntriesByName('hydrated')
      const [{ responseStart }] = performance.getEntriesByType('navigation')
      return { sinceStart: startTime, sinceFirstByte: startTime - responseStart }
    },
    expectText(selector, text) {
      this.timing = timeClick(shows(selector, text))
    },
    expectClick(button) {
      this.settled = heard('settled')
      this.timing = timeClick(button === 'vote' ? listChanged() : this.settled)
    },
  }
}
