import * as z from 'zod'

const schema = z.array(z.object({ id: z.number(), title: z.string() }))

export const fetchBooks = async () => schema.parse(await $fetch('/api/books'))
