import { projectShape } from '#shared/shapes'

export const projects = createResource({ name: 'projects', shape: projectShape, url: '/projects' })
