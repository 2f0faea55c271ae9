import { fold } from '#shared/fold'
import { detailShape, draftShape, issueShape } from '#shared/shapes'
import { labels } from './labels'
import { reportWrite } from './notices'
import { people } from './people'
import { projects } from './projects'
import { table } from './table'

export const issues = createResource({
  name: 'issues',
  url: '/issues',
  shape: issueShape,
  detail: detailShape,
  input: { create: draftShape },
  relations: {
    project: relation(projects, { as: 'projectId' }),
    assignee: relation(people, { as: 'assigneeId' }),
    labels: relation(labels, { as: 'labelIds' }),
  },
  version: 'version',
  unwrap: 'data',
  prepend: true,
  // Lists of issues stay true by themselves. The projects are another store, and each carries a count of its issues.
  invalidates: ['projects'],
  hooks: { post: reportWrite },
  view: ({ select }) => ({
    table: select('list', {
      where: issue => fold(`${issue.title} ${issue.assignee?.name ?? ''}`).includes(table.view.needle.value),
      orderBy(issue) {
        const value = issue[table.view.settings.value.column]
        return typeof value === 'object' ? value?.name : value
      },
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
