import { createResource } from 'nuxt-shapestore/runtime'
import { z } from 'zod'

const author = z.object({ username: z.string(), bio: z.string().nullable(), following: z.boolean() })
const stamps = { createdAt: z.date(), updatedAt: z.date(), author }
const text = { title: z.string().min(1), description: z.string(), tagList: z.array(z.string()).default([]) }
const preview = z.object({ slug: z.string(), ...text, ...stamps, favorited: z.boolean(), favoritesCount: z.number() })
const draft = z.object({ ...text, body: z.string() })

export const articles = createResource({
  name: 'articles',
  url: '/articles',
  shape: preview,
  detail: preview.extend({ body: z.string() }),
  input: { create: draft, update: draft.omit({ tagList: true }).partial() },
  identifier: 'slug',
  updateMethod: 'PUT',
  prepend: true,
  unwrap: { list: 'articles', row: 'article' },
  wrap: 'article',
  meta: (reply: { articlesCount: number }) => ({ total: reply.articlesCount }),
  action: ({ row, collection }) => ({
    feed: collection.get('feed'),
    favorite: row.post('favorite', {
      optimistic: ({ favoritesCount }) => ({ favorited: true, favoritesCount: favoritesCount + 1 }),
    }),
    unfavorite: row.delete('favorite', {
      optimistic: ({ favoritesCount }) => ({ favorited: false, favoritesCount: favoritesCount - 1 }),
    }),
  }),
})

export const comments = createResource({
  name: 'comments',
  url: '/articles/:slug/comments',
  shape: z.object({ id: z.number(), body: z.string(), ...stamps }),
  unwrap: { list: 'comments', row: 'comment' },
  wrap: 'comment',
})
