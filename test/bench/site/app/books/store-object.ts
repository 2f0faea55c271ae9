import * as z from 'zod'

export const books = createResource({
  name: 'books',
  url: '/api/books',
  shape: z.object({ id: z.number(), title: z.string() }),
})
