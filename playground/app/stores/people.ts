import { personShape, renameShape } from '#shared/shapes'
import { reportWrite } from './notices'

export const people = createResource({
  name: 'people',
  url: '/people',
  shape: personShape,
  input: { update: renameShape },
  version: 'version',
  staleTime: Infinity,
  hooks: { post: reportWrite },
})
