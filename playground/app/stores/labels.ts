import { badgeShape } from '#shared/shapes'

export const labels = createResource({ name: 'labels', shape: badgeShape, url: '/labels', staleTime: Infinity })
