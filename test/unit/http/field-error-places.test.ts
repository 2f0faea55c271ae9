import { shape } from 'nuxt-shapestore/runtime'
import { describe, expect, it } from 'vitest'
import { z } from 'zod'
import { shopWith } from '../action/bookshop'

const LABELS = ['status', 'name', 'title', 'type', 'code', 'url', 'path', 'data']

const row = shape(f => ({
  id: f.number(),
  ...Object.fromEntries([...LABELS, 'message'].map(name => [name, f.string()])),
  steps: f.array(f.object({ title: f.string() })),
  pet: f.discriminatedUnion('kind', [
    f.object({ kind: f.literal('cat'), coat: f.enum(['black']), livesLeft: f.number() }),
    f.object({ kind: f.literal('guide_dog'), trainedOn: f.string() }),
  ]).nullable(),
  blocks: f.array(f.union([
    f.object({ type: f.literal('text'), text: f.string() }),
    f.object({ type: f.literal('card'), card: f.object({ lastFour: f.string() }), amount: f.number() }),
  ])),
  size: f.union([f.number(), f.array(f.number())]),
  extra: z.json(),
  owner: f.string(),
  members: f.array(f.string()),
  projectId: f.number(),
  categoryIds: f.array(f.number()),
  addressIds: f.array(f.number()),
  stopsAttributes: f.array(f.object({ zipCode: f.string() })),
  paid: f.boolean(),
}), { aliases: 'snake_case' })

async function fieldsOf(data, body?) {
  const answer = Response.json(data, { status: 400 })
  const { fails } = await shopWith('post', '/books', { model: 'list', mode: 'add' }, answer, { row })
  return (await fails({ body })).fields
}

describe('a text that is in no list', () => {
  it.for(LABELS)('is about the field %s, whether that was sent or not', async (name) => {
    for (const body of [undefined, { [name]: 'x' }]) {
      expect(await fieldsOf({ [name]: 'Cannot be changed.' }, body)).toEqual({ [name]: ['Cannot be changed.'] })
    }
  })

  it.for([
    [{ title: 'Taken', name: '已被使用', owner: ['a'] }, { title: ['Taken'], name: ['已被使用'], owner: ['a'] }],
    [{ password: 'Too short.', non_field_errors: 'No.' }, { 'password': ['Too short.'], '': ['No.'] }],
    [{ steps: [{}, { title: 'Too long.' }] }, { 'steps.1.title': ['Too long.'] }],
    [{ status: 'fail', data: { title: ['a'] } }, { title: ['a'] }],
  ])('is read from %j', async ([data, fields]) => {
    expect(await fieldsOf(data, { title: 'x', password: 'y' })).toEqual(fields)
  })

  it.for([
    { status: 'error' },
    { code: 'NOT_ALLOWED', title: 'Not allowed.' },
    { type: 'https://example.com/credit', title: 'You have no credit.' },
    { title: 'Bad Request', status: 400 },
    { name: 'Error', message: 'It failed.' },
    { message: 'It failed.' },
    { title: 'My own title' },
    { password: 'my own secret' },
  ])('is about no field in %j', async (data) => {
    const body = { status: 'open', code: 'a', title: 'My own title', message: 'Hi', password: 'my own secret' }
    expect(await fieldsOf(data, body)).toEqual({})
  })
})

it.for([
  [['pet', 'cat', 'lives_left'], 'pet.livesLeft'],
  [['pet', 'guide_dog', 'trained_on'], 'pet.trainedOn'],
  [['pet', 'CatIn', 'lives_left'], 'pet.livesLeft'],
  [['pet', 'function-after[check(), Cat]', 'lives_left'], 'pet.livesLeft'],
  [['pet', 'cat', 'black', 'lives_left'], 'pet.livesLeft'],
  [['pet', 'cat'], 'pet'],
  [['pet', 'Cat', '__root__'], 'pet'],
  [['pet', 'cat', 'colour'], 'pet.colour'],
  [['pet', 'home', 'kind'], 'pet.home.kind'],
  [['blocks', 1, 'text', 'text'], 'blocks.1.text'],
  [['blocks', 1, 'text'], 'blocks.1.text'],
  [['blocks', 0, 'card', 'card', 'last_four'], 'blocks.0.card.lastFour'],
  [['blocks', 0, 'card', 'amount'], 'blocks.0.amount'],
  [['blocks', 0, 'card', 'last_four'], 'blocks.0.card.lastFour'],
  [['size', 'int'], 'size'],
  [['size', 'list[int]', 2], 'size.2'],
  [['extra', 'Any', 'key'], 'extra.Any.key'],
])('FastAPI\'s location %j is %s', async ([loc, path]) => {
  expect(await fieldsOf({ detail: [{ loc: ['body', ...loc], msg: 'a' }] })).toEqual({ [path]: ['a'] })
})

it.for([
  ['project', 'projectId'],
  ['categories', 'categoryIds'],
  ['addresses', 'addressIds'],
  ['stops[1].zip_code', 'stopsAttributes.1.zipCode'],
  ['owner_id', 'owner'],
  ['projects', 'projects'],
  ['project.budget', 'project.budget'],
  ['pa', 'pa'],
])('the association %s is %s', async ([key, path]) => {
  expect(await fieldsOf({ [key]: ['a'] })).toEqual({ [path]: ['a'] })
})

it('a wrapper is not taken for an association', async () => {
  expect(await fieldsOf({ errors: { project: { title: ['a'] } } })).toEqual({ title: ['a'] })
})

it.for([
  ['/data/relationships/owner', 'owner'],
  ['/data/relationships/owner/data', 'owner'],
  ['/data/relationships/owner/data/id', 'owner'],
  ['/data/relationships/members/data/1/type', 'members.1'],
  ['/data/relationships/project/data', 'projectId'],
  ['/data/relationships/categories/data/0', 'categoryIds.0'],
  ['/data/attributes/extra/data', 'extra.data'],
  ['/data/2/attributes/title', '2.title'],
])('JSON:API\'s pointer %s is %s', async ([pointer, path]) => {
  expect(await fieldsOf({ errors: [{ detail: 'a', source: { pointer } }] })).toEqual({ [path]: ['a'] })
})

it.for([
  [{ resource: 'Issue', code: 'invalid', field: 'title' }, { title: ['invalid'] }],
  [{ resource: 'Issue', code: 'custom', field: 'title', message: 'Too long' }, { title: ['Too long'] }],
  [{ resource: 'Issue', code: 'unprocessable' }, { '': ['unprocessable'] }],
  [{ code: 'blank', source: { pointer: '/data/attributes/name' } }, { name: ['blank'] }],
])('an issue\'s code stands in for a text that it lacks: %j', async ([issue, fields]) => {
  expect(await fieldsOf({ message: 'Validation Failed', errors: [issue], status: '422' })).toEqual(fields)
})
