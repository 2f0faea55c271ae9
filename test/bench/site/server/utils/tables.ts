import { createIssues } from '../../../data.js'

export const bookTable = new Map([{ id: 1, title: 'Dune' }, { id: 2, title: 'Emma' }].map(book => [book.id, book]))

export const issueTable = new Map(createIssues(Number(process.env.ROWS ?? 0)).map(issue => [issue.id, issue]))
