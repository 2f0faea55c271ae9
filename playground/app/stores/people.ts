import { personShape } from '#shared/shapes'

export const people = createResource({ name: 'people', shape: personShape, url: '/people', staleTime: Infinity })
