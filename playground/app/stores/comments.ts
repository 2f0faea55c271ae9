import { commentShape, newCommentShape } from '#shared/shapes'
import { reportWrite } from './notices'
import { people } from './people'

export const comments = createResource({
  name: 'comments',
  url: '/issues/:issueId/comments',
  shape: commentShape,
  input: { create: newCommentShape },
  relations: { author: relation(people) },
  unwrap: 'data',
  previous: ({ before }: { before: number | null }) => before !== null && { query: { before } },
  hooks: { post: reportWrite },
})
