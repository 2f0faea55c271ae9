import { copyFileSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import ts from 'typescript'
import { afterAll, beforeAll, expect, it } from 'vitest'

const root = fileURLToPath(new URL('../..', import.meta.url))
const app = mkdtempSync(join(tmpdir(), 'shapestore-types-'))
const installed = join(app, 'node_modules/nuxt-shapestore')
const options = {
  strict: true, declaration: true, emitDeclarationOnly: true, removeComments: true, skipLibCheck: true, types: [],
  target: ts.ScriptTarget.ES2023, module: ts.ModuleKind.Preserve, moduleResolution: ts.ModuleResolutionKind.Bundler,
}

// The libraries are parsed once for all programs.
const host = ts.createCompilerHost(options)
const { getSourceFile } = host
const parsed = new Map()
host.getSourceFile = (name, ...rest) => parsed.get(name) ?? parsed.set(name, getSourceFile(name, ...rest)).get(name)

const messagesOf = diagnostics => diagnostics.map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, ' '))

/** Checks a file of an app that reaches the package through its `exports` alone. */
function compile(name, code) {
  const path = join(app, `${name}.ts`)
  writeFileSync(path, code)
  const program = ts.createProgram([path], options, host)
  return { program, errors: messagesOf(program.getSemanticDiagnostics(program.getSourceFile(path))), instantiations: program.getInstantiationCount() }
}

const published = []

beforeAll(() => {
  mkdirSync(installed, { recursive: true })
  copyFileSync(join(root, 'package.json'), join(installed, 'package.json'))
  for (const name of ['vue', 'zod', '@harlem']) symlinkSync(join(root, 'node_modules', name), join(app, 'node_modules', name), 'junction')
  ts.createProgram([join(root, 'src/runtime/index.ts')], { ...options, noCheck: true, rootDir: join(root, 'src'), outDir: join(installed, 'dist') }, host).emit(undefined, (path, text) => {
    ts.sys.writeFile(path, text)
    published.push({ path, text })
  })
}, 120_000)

afterAll(() => rmSync(app, { recursive: true }))

function holdsAny(declarations) {
  const visit = node => node.kind === ts.SyntaxKind.AnyKeyword || ts.forEachChild(node, visit)
  return !!visit(ts.createSourceFile('declarations.d.ts', declarations, options.target))
}

it('publishes no `any`', () => {
  expect(published.length).toBeGreaterThan(0)
  expect(published.filter(({ text }) => holdsAny(text)).map(({ path }) => path)).toEqual([])
})

it('can name exported shapes, stores and bindings in declarations, with no `any`', () => {
  const { program, errors } = compile('exported', `${readFileSync(join(root, 'test/types/library.ts'), 'utf8')}
    import * as api from 'nuxt-shapestore/runtime'
    export const short = shape.extend(shape.omit(bookShape, { author: true }), f => ({ read: f.boolean() }))
    export const tags = createResource({
      name: 'tags', shape: shape(f => ({ slug: f.string() })), url: '/:project/tags', updateMethod: 'PUT',
      view: ({ group, select }) => ({ bySlug: group('list', 'slug'), sorted: select('list') }),
      action: ({ api }) => ({ star: api.post({ url: '/tags/:slug/star' }) }),
      extensions: [() => ({ ready: true })],
    })
    export const posts = createResource({
      name: 'posts', shape: short, detail: bookShape, url: '/posts', rowUrl: '/post/:id', input: { create: short },
      meta: (reply: { count: number }) => reply.count, next: api.nextLink,
      action: ({ row, collection }) => ({ like: row.post('like'), feed: collection.get('feed') }),
    })
    export const { model, view, action, compose, onAfterMutation } = library
    export const { patch } = model.list
    export const useAll = () => ({
      get: api.useStoreAction(library, 'get', { isolated: true }), update: api.useStoreAction(tags, 'update'),
      view: api.useStoreView(library, 'byId'), model: api.useStoreModel(library, 'shelves'), open: api.useStoreCompose(library, 'open'),
      query: api.useStoreQuery(books, 'list'), pages: api.useStoreInfiniteQuery(books, 'list', {}, { next: api.nextLink }), local: api.provideStore(books),
    })
  `)
  let declarations = ''
  const { diagnostics } = program.emit(undefined, (_, text) => declarations += text)
  expect([...errors, ...messagesOf(diagnostics)]).toEqual([])
  expect(declarations).toContain('export declare const library')
  expect(holdsAny(declarations)).toBe(false)
  expect(declarations).not.toContain('node_modules')
})

const storeNumber = n => `
  const shape${n} = shape(f => ({ id: f.number(), name${n}: f.string(), at: f.date(), tags: f.array(f.object({ label${n}: f.string() })) }))
  export const store${n} = createStore({
    name: 'store${n}',
    model: ({ one, many }) => ({ current: one(shape${n}), list: many(shape${n}) }),
    view: ({ from, lookup, select }) => ({ row: from('current'), byId: lookup('list'), sorted: select('list', { orderBy: 'name${n}' }) }),
    action: ({ api, handler }) => ({
      list: api.get({ url: '/r${n}' }, { model: 'list', mode: 'set' }),
      search: api.get({ url: '/r${n}/search/:text' }, { model: 'list', mode: 'set', transform: (_, { view }) => view.sorted.value }),
      get: api.get({ url: '/r${n}/:id' }, { model: 'current', mode: 'set' }),
      exists: api.head({ url: '/r${n}/:id' }),
      create: api.post({ url: '/r${n}' }, { model: 'list', mode: 'add' }),
      replace: api.put({ url: view => '/r${n}/' + view.row.value.id }, { model: 'current', mode: 'set' }),
      update: api.patch({ url: '/p/:project/r${n}/:id' }, { model: 'list', mode: 'patch' }, { model: 'current', mode: 'patch' }),
      delete: api.delete({ url: '/r${n}/:id' }, { model: 'list', mode: 'remove' }),
      rename: handler<string>(({ model, payload }) => model.current.patch({ name${n}: payload })),
      count: handler(({ view }) => view.sorted.value.length),
    }),
    compose: ({ action }) => ({ open: (id: number) => action.get({ params: { id } }) }),
  })
  export const name${n}: string | undefined = (await useStoreAction(store${n}, 'get').execute({ params: { id: 1 } }))?.current.name${n}`

const resourceNumber = n => `
  const row${n} = shape(f => ({ id: f.number(), name${n}: f.string(), tags: f.array(f.object({ label${n}: f.string() })) }))
  export const store${n} = createResource({
    name: 'store${n}', url: '/p/:project/r${n}', rowUrl: '/r${n}/:id', shape: row${n},
    detail: shape.extend(row${n}, f => ({ body${n}: f.string() })), input: { create: shape.omit(row${n}, { id: true }) },
    meta: (reply: { count: number }) => ({ total${n}: reply.count }),
    action: ({ row, collection }) => ({
      like: row.post('like', { optimistic: ({ name${n} }) => ({ name${n} }) }), tag: row.put('tags/:tag'), preview: row.get('preview'),
      feed: collection.get('feed'), clear: collection.delete(),
    }),
  })
  await store${n}.action.update({ params: { id: 1 }, body: { name${n}: '' } })
  export const total${n}: number | undefined = (await useStoreAction(store${n}, 'feed').execute({ params: { project: 1 } }))?.meta.total${n}`

it.each([['stores', storeNumber], ['resources', resourceNumber]])('checks 50 %s of 10 actions each, at a cost that grows linearly', (kind, source) => {
  const [one, half, all] = [1, 25, 50].map(count => compile(`${kind}-${count}`, `
    import { createResource, createStore, shape, useStoreAction } from 'nuxt-shapestore/runtime'
    ${Array.from({ length: count }, (_, n) => source(n)).join('')}
  `))
  expect(all.errors).toEqual([])
  const earlyStore = (half.instantiations - one.instantiations) / 24
  const lateStore = (all.instantiations - half.instantiations) / 25
  expect(earlyStore).toBeGreaterThan(0)
  expect(lateStore).toBeLessThan(earlyStore * 1.05)
})

const READS = ['list', 'get', 'feed']
const ALL = [...READS, 'create', 'update', 'delete', 'like']

it.each([
  ['useStoreAction(posts, "lsit")', ALL],
  ['useStoreQuery(posts, "lsit")', READS],
  ['useStoreQuery(posts, "lsit", { params: { id: 1 } })', READS],
  ['useStoreInfiniteQuery(posts, "lsit")', READS],
])('answers a wrong name with a short error that lists the right ones: %s', (use, names) => {
  const { errors } = compile(`wrong-${parsed.size}`, `
    import { createResource, shape, useStoreAction, useStoreInfiniteQuery, useStoreQuery } from 'nuxt-shapestore/runtime'
    const posts = createResource({
      name: 'posts', url: '/posts', shape: shape(f => ({ id: f.number(), title: f.string() })), next: () => undefined,
      action: ({ row, collection }) => ({ like: row.post('like'), feed: collection.get('feed') }),
    })
    ${use}
  `)
  expect(errors).toEqual([expect.stringContaining('lsit')])
  expect(names.filter(name => !errors[0].includes(`"${name}"`)), errors[0]).toEqual([])
  expect(errors[0].length, errors[0]).toBeLessThan(200)
})
