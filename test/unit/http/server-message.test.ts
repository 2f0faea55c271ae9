import { expect, it } from 'vitest'
import { shopWith } from '../action/bookshop'

it.each([
  ['a message', Response.json({ message: 'The title is taken.' }, { status: 409 }), 'The title is taken.'],
  ['plain text', new Response('Closed today.\n', { status: 403 }), 'Closed today.'],
  ['a list', Response.json({ errors: [{ detail: 'Too late.' }, { detail: 'Too long.' }] }, { status: 409 }), 'Too late; Too long.'],
  ['field errors alone', Response.json({ non_field_errors: ['Wrong password.'] }, { status: 400 }), 'Wrong password.'],
  ['Zod\'s issues', Response.json({ name: 'ZodError', message: '[{"path":["title"],"message":"Too short"}]' }, { status: 400 }), 'Too short'],
  ['a page', new Response('<html>Oops</html>', { status: 400 }), undefined],
  ['nothing', new Response(null, { status: 404 }), undefined],
])('serverMessage of a refusal with %s', async (_, response, expected) => {
  const { fails } = await shopWith('post', '/books', [], () => response)
  expect((await fails({ body: {} })).serverMessage).toBe(expected)
})
