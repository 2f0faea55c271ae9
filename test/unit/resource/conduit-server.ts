import { serve } from '../../support/server'

const AUTHOR = { username: 'jake', bio: null, image: null, following: false }
const CELEBRITY = { ...AUTHOR, username: 'anah', following: true }
const NOW = '2026-04-03T10:00:00.000Z'

const slugOf = title => title.toLowerCase().replaceAll(' ', '-')
const refused = (status, errors) => Response.json({ errors }, { status })

/** The articles and comments of the RealWorld (Conduit) API. It starts with "Post 5" to "Post 1", newest first. */
export async function startConduit() {
  const articles = []
  const comments = new Map()
  let lastComment = 0

  function publish({ title, description = '', body = '', tagList = [] }, author = AUTHOR) {
    const own = { slug: slugOf(title), createdAt: NOW, updatedAt: NOW, favorited: false, favoritesCount: 0, author }
    articles.unshift({ title, description, body, tagList, ...own })
    comments.set(articles[0], [])
    return articles[0]
  }
  for (const n of [1, 2, 3, 4, 5]) publish({ title: `Post ${n}`, body: `Body ${n}` }, n % 2 ? CELEBRITY : AUTHOR)

  function page(all, { limit = 20, offset = 0, favorited }) {
    const found = all.filter(article => !favorited || article.favorited)
    const rows = found.slice(Number(offset), Number(offset) + Number(limit))
    return { articles: rows.map(({ body: _, ...thin }) => thin), articlesCount: found.length }
  }

  function onComments(held, { method, body }, id) {
    if (method === 'GET') return { comments: held }
    if (method === 'DELETE') return void held.splice(held.findIndex(comment => comment.id === Number(id)), 1)
    held.push({ id: ++lastComment, createdAt: NOW, updatedAt: NOW, body: body.comment.body, author: AUTHOR })
    return { comment: held.at(-1) }
  }

  function onArticle(article, { method, body }, below) {
    if (below === 'favorite') Object.assign(article, { favorited: method === 'POST', favoritesCount: Number(method === 'POST') })
    else if (method === 'DELETE') return void articles.splice(articles.indexOf(article), 1)
    else if (method === 'PUT') Object.assign(article, body.article, { slug: slugOf(body.article.title ?? article.title) })
    else if (method !== 'GET') return refused(405, { method: ['is not allowed'] })
    return { article }
  }

  const server = await serve((request) => {
    const [slug, below, id] = request.path.split('/').slice(2)
    if (slug === 'feed') return page(articles.filter(({ author }) => author.following), request.query)
    if (!slug && request.method === 'GET') return page(articles, request.query)
    if (!slug) {
      const isTaken = articles.some(({ title }) => title === request.body.article.title)
      return isTaken ? refused(422, { title: ['must be unique'] }) : { article: publish(request.body.article) }
    }
    const article = articles.find(other => other.slug === slug)
    if (!article) return refused(404, { article: ['not found'] })
    return below === 'comments' ? onComments(comments.get(article), request, id) : onArticle(article, request, below)
  })
  return { ...server, articles }
}
