import { describe, expect, it } from 'vitest'
import { failure } from './backend'
import { errorOf, ids, setUp, STORES, task, titles } from './tasks'

const url = '/teams/:team/members'
const member = (id, title) => task(id, { title })

describe.each(STORES)('in %s under two parents', (kind, define) => {
  /** Member 7 is in both teams: as two rows, or, with `global`, as one. */
  async function twoTeams({ global, ...options } = {}) {
    const owner = member(7, 'owner')
    const tables = {
      '/teams/a/members': [member(1, 'only in a'), owner],
      '/teams/b/members': [member(2, 'only in b'), global ? owner : member(7, 'guest')],
    }
    const context = await setUp(define, { url, tables, ...options })
    const a = await context.show('list', { params: { team: 'a' } })
    const b = await context.show('list', { params: { team: 'b' } })
    return { ...context, a, b, action: context.tasks.action }
  }

  it('one identifier is two rows, in lists and alone', async () => {
    const { a, b, show } = await twoTeams()
    const inA = await show('get', { params: { team: 'a', id: 7 } })
    const inB = await show('get', { params: { team: 'b', id: 7 } })
    expect([titles(a), titles(b)]).toEqual([['only in a', 'owner'], ['only in b', 'guest']])
    expect([inA.data.value.current.title, inB.data.value.current.title]).toEqual(['owner', 'guest'])
  })

  it.each(['a', 'b'])('a delete under %s never shows under the other', async (team) => {
    const { a, b, action, quiet } = await twoTeams()
    const expected = team === 'a' ? [[1], [2, 7]] : [[1, 7], [2]]
    const removing = action.delete({ params: { team, id: 7 } })
    expect([ids(a), ids(b)]).toEqual(expected)
    await removing
    expect([ids(a), ids(b)]).toEqual(expected)
    await quiet()
    expect([ids(a), ids(b)]).toEqual(expected)
  })

  it('an update changes the row of its own parent, pending or confirmed', async () => {
    const { a, b, action } = await twoTeams()
    const saving = action.update({ params: { team: 'a', id: 7 }, body: { title: 'admin' } })
    expect([titles(a)[1], titles(b)[1]]).toEqual(['admin', 'guest'])
    await saving
    expect([titles(a)[1], titles(b)[1]]).toEqual(['admin', 'guest'])
  })

  it('a refusal under one parent leaves the other\'s write', async () => {
    const { api, a, b, action, quiet } = await twoTeams()
    api.on('PATCH /teams/a/members/7', () => failure(403))
    const rename = team => errorOf(action.update({ params: { team, id: 7 }, body: { title: `new in ${team}` } }))
    await Promise.all(['a', 'b'].map(rename))
    await quiet()
    expect([titles(a)[1], titles(b)[1]]).toEqual(['owner', 'new in b'])
  })

  it.each([undefined, []])('a created row joins its own parent only, with scope: %j', async (scope) => {
    const { a, b, action, quiet } = await twoTeams({ global: true, ...scope && { scope } })
    const creating = action.create({ params: { team: 'a' }, body: { title: 'new' } })
    expect([titles(a).at(-1), ids(b)]).toEqual(['new', [2, 7]])
    await creating
    await quiet()
    expect([ids(a), ids(b)]).toEqual([[1, 7, 8], [2, 7]])
  })

  it('a parent is the same as a number and as text', async () => {
    const { tasks, show } = await setUp(define, { url, tables: { '/teams/1/members': [member(7, 'owner')] } })
    const team = await show('list', { params: { team: '1' } })
    await tasks.action.update({ params: { team: 1, id: 7 }, body: { title: 'admin' } })
    expect(titles(team)).toEqual(['admin'])
  })

  it('where identifiers are global, the other parent\'s results that hold the row are refetched', async () => {
    const { api, b, show, action, quiet } = await twoTeams({ global: true })
    const inB = await show('get', { params: { team: 'b', id: 7 } })
    await action.update({ params: { team: 'a', id: 1 }, body: { title: 'nothing to b' } })
    await quiet()
    // Only a resource knows that another parent's list is a whole collection.
    expect(api.takeReads()).toEqual(kind.includes('resource') ? [] : ['/teams/b/members'])
    await action.update({ params: { team: 'a', id: 7 }, body: { title: 'admin' } })
    await quiet()
    expect([titles(b)[1], inB.data.value.current.title]).toEqual(['admin', 'admin'])
    expect(api.takeReads()).toEqual(['/teams/b/members', '/teams/b/members/7'])
  })

  it('scope: [] shares a row at once', async () => {
    const { a, b, action } = await twoTeams({ global: true, scope: [] })
    const saving = action.update({ params: { team: 'a', id: 7 }, body: { title: 'admin' } })
    expect([titles(a)[1], titles(b)[1]]).toEqual(['admin', 'admin'])
    await saving
  })

  it('views and local mutations act on the scope that the model shows', async () => {
    const { tasks, a, b } = await twoTeams()
    expect([tasks.view.byId.value(7).title, tasks.view.byId.value(1)]).toEqual(['guest', undefined])
    tasks.model.list.patch({ id: 7, title: 'local' })
    expect([titles(a)[1], titles(b)[1]]).toEqual(['owner', 'local'])
    await tasks.action.list({ params: { team: 'a' } })
    expect(tasks.view.byId.value(7).title).toBe('owner')
    tasks.model.list.remove({ id: 7 })
    expect([ids(a), ids(b)]).toEqual([[1], [2, 7]])
  })

  it('a query key can be the scope', async () => {
    const tables = { '/tasks?lang=en': [member(1, 'Milk')], '/tasks?lang=fr': [member(1, 'Lait')] }
    const { list, update, quiet } = await setUp(define, { tables, scope: ['lang'] })
    const [english, french] = [await list({ lang: 'en' }), await list({ lang: 'fr' })]
    expect([titles(english), titles(french)]).toEqual([['Milk'], ['Lait']])
    await update(1, { title: 'Pain' }, { query: { lang: 'fr' } })
    expect([titles(english), titles(french)]).toEqual([['Milk'], ['Pain']])
    await quiet()
    expect([titles(english), titles(french)]).toEqual([['Milk'], ['Pain']])
  })
})
