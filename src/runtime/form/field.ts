import { getCurrentInstance, ssrContextKey } from 'vue'
import type { ComputedRef, VNode } from 'vue'
import type { $ZodType } from 'zod/v4/core'
import { equal } from '../base/value'
import type { Fields } from '../base/value'
import { typeOf } from '../shape/definition'
import { entered, heldBy, isInstant, partOf } from './entered'
import type { Form } from './form'
import { assign } from './keyed'
import { partAt } from './snapshot'
import type { FormFieldProps } from './types'

type Control = HTMLInputElement & Partial<Pick<HTMLSelectElement, 'options' | 'selectedIndex'>>

type InputKind = Partial<Pick<Control, 'type' | 'step'>>

const isTicked = ({ type }: Control) => type === 'checkbox' || type === 'radio'
const itemsOf = (value: unknown) => Array.isArray(value) || value instanceof Set ? [...value] : undefined

/** Whether an element from the server's page has been edited before Vue came to listen. */
function wasEdited(control: Control): boolean {
  if (isTicked(control)) return control.checked !== control.defaultChecked
  // The server marks no option, so the browser has chosen the first.
  if (control.options) return control.selectedIndex! > (control.multiple ? -1 : 0)
  // The browser cleans a value up, so the server's text may not be what it showed.
  const untouched = Object.assign(control.cloneNode() as Control, { value: control.defaultValue })
  return control.value !== untouched.value || control.validity.badInput
}

/** A value as an input of this type shows it. A day is UTC's, as it is read, and a time is the visitor's. */
function textOf(value: unknown, field: $ZodType | undefined, { type, step }: InputKind): string {
  if (value == null || Number.isNaN(value instanceof Date ? +value : value)) return ''
  const isMoment = value instanceof Date || (!!field && isInstant(heldBy(field)))
  const date = new Date(isMoment ? value as string : Number.NaN)
  if (Number.isNaN(+date)) return String(value)
  const iso = date.toISOString()
  if (type ? type === 'date' : value instanceof Date && iso.endsWith('T00:00:00.000Z')) return iso.slice(0, 10)
  if (type && type !== 'datetime-local') return value instanceof Date ? iso : String(value)
  // The server does not know the visitor's zone.
  if (import.meta.server) return ''
  return new Date(+date - date.getTimezoneOffset() * 60_000).toISOString().slice(0, Number(step) % 60 ? 19 : 16)
}

/** What an element says of a field that holds `held`. Text that the browser cannot parse is `NaN`, which is refused. */
function valueOf(control: Control, field: $ZodType | undefined, held: unknown): unknown {
  const items = itemsOf(held) ?? (field && typeOf(heldBy(field)) === 'array' ? [] : undefined)
  const itemField = held instanceof Set ? Reflect.get(heldBy(field!)._zod.def, 'valueType') : partOf(field, held, 0)
  const collect = (all: unknown[]) => held instanceof Set ? new Set(all) : all
  const item = (text: string) => entered(itemField, text, undefined)
  if (control.type === 'file') return control.multiple ? [...control.files!] : control.files![0] ?? null
  if (control.type === 'select-multiple') {
    return collect([...control.options!].filter(({ selected }) => selected).map(({ value }) => item(value)))
  }
  if (control.type === 'checkbox') {
    if (!items) return control.checked
    if (items.map(String).includes(control.value) === control.checked) return held
    return collect(control.checked ? [...items, item(control.value)] : items.filter(old => `${old}` !== control.value))
  }
  if (control.type === 'radio' && !control.checked) return held
  if (control.validity?.badInput) return Number.NaN
  if (field && typeOf(heldBy(field)) === 'boolean' && control.value) return control.value === 'true'
  const value = entered(field, control.value, Number.NaN)
  return control.value || value === null ? value : ''
}

/** Returns a form's `field`. */
export function createField({ values, layout }: Form, errors: ComputedRef<Fields>) {
  /** For each path: its input's kind, and the text that it last gave with what that meant, like `'12.'` and `12`. */
  const inputs = new Map<string, InputKind & { text?: string, value?: unknown }>()

  return (name: string): FormFieldProps => {
    const path = name.split('.')
    const field = layout.shapes
      .map(shape => path.reduce<$ZodType | undefined>(
        (part, key, depth) => partOf(part, partAt(values, path.slice(0, depth)), key), shape))
      .find(Boolean)
    const held = () => partAt(values, path)
    const input = inputs.get(name) ?? {}
    inputs.set(name, input)
    const isAsTyped = () => input.text !== undefined && equal(input.value, held())
    const text = () => isAsTyped() ? input.text! : textOf(held(), field, input)
    const component = getCurrentInstance()
    const isHydrating = !!component?.vnode.el && !component.isMounted

    function read(control: Control): void {
      const owner = partAt(values, path.slice(0, -1))
      if (!owner) throw new TypeError(`field('${name}'): the values have no "${path.slice(0, -1).join('.')}".`)
      const value = valueOf(control, field, held())
      Object.assign(input, { text: isTicked(control) ? undefined : control.value, value })
      if (!equal(value, held())) assign(owner as Fields, path.at(-1)!, value)
    }

    function show(control: Control): void {
      Object.assign(input, { type: control.type, step: control.step })
      const chosen = (itemsOf(held()) ?? [held()]).map(String)
      if (control.type === 'checkbox' && !itemsOf(held())) control.checked = !!held()
      else if (isTicked(control)) control.checked = chosen.includes(control.value)
      else if (control.type === 'select-multiple') {
        for (const option of control.options!) option.selected = chosen.includes(option.value)
      }
      else if (control.type === 'file') {
        // A script can only empty it.
        if (!(itemsOf(held())?.length ?? held())) control.value = ''
      }
      else if (control.value !== text() || (control.validity.badInput && !isAsTyped())) control.value = text()
    }

    const onInput = ({ target }: Event) => read(target as Control)
    // Half a date in an empty input gives no `input` event, and neither does wiping it out again.
    function onPause({ target }: Event): void {
      const control = target as Control
      if (control.validity.badInput || (isAsTyped() && Number.isNaN(input.value))) read(control)
    }

    const isFlag = typeof held() === 'boolean'
    const isSeveral = !!itemsOf(held())
    // In a browser `show` writes the text. Vue would write over what was typed before hydration, and it also sets the
    // attribute, at which Chromium drops the `3e` or `12.` in a number input.
    const isInBrowser = !!component && !(ssrContextKey in component.appContext.provides)
    const hasText = !isFlag && !isSeveral && !isInBrowser
    return {
      name,
      ...isFlag && { checked: held() as boolean },
      ...hasText && { value: text() },
      'aria-invalid': errors.value[name] ? true : undefined,
      onInput,
      'onChange': onInput,
      'onBlur': onPause,
      'onKeyup': onPause,
      'onVnodeUpdated': ({ el }: VNode) => show(el as Control),
      onVnodeMounted({ el }: VNode) {
        if (!isHydrating) return show(el as Control)
        if (wasEdited(el as Control)) read(el as Control)
        // Only once all are read: ticking one radio unticks the others.
        queueMicrotask(() => show(el as Control))
      },
    }
  }
}
