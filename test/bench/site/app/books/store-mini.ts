import * as z from 'zod/mini'

export const books = createResource({
  name: 'books',
  url: '/api/books',
  shape: z.object({ id: z.number(), title: z.string() }),
})
