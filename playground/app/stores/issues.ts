import { detailShape, draftShape, issueShape } from '#shared/shapes'
import { people } from './people'
import { projects } from './projects'
import { table } from './table'

export const issues = createResource({
  name: 'issues',
  url: '/issues',
  shape: issueShape,
  detail: detailShape,
  input: { create: draftShape },
  version: 'version',
  unwrap: 'data',
  prepend: true,
  // Lists of issues stay true by themselves. The projects are another store, and each carries a count of its issues.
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
  action: ({ row, collection }) => ({
    // The whole collection, which writes and pushes update with no request.
    list: collection.get('all'),
    search: collection.get('', { meta: (reply: { total: number }) => ({ total: reply.total }), next: nextLink }),
    close: row.post('close', { optimistic: () => ({ status: 'done' }) }),
  }),
})
