import { issueShape } from '#shared/shapes'
import { people } from './people'
import { projects } from './projects'
import { table } from './table'

export const issues = createResource({
  name: 'issues',
  shape: issueShape,
  url: '/issues',
  unwrap: 'data',
  prepend: true,
  // Each project carries a count of its issues.
  invalidates: ['projects'],
  view: ({ group, select }) => ({
    byAssignee: group('list', 'assigneeId'),
    table: select('list', {
      map: issue => ({
        ...issue,
        assignee: people.view.byId.value(issue.assigneeId)?.name,
        project: projects.view.byId.value(issue.projectId)?.name,
      }),
      where: row => `${row.title} ${row.assignee ?? ''}`.toLowerCase().includes(table.view.needle.value),
      orderBy: row => row[table.view.settings.value.column],
      direction: () => table.view.settings.value.direction,
    }),
  }),
})
