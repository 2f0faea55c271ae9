export const books = createResource({
  name: 'books',
  url: '/api/books',
  shape: shape(f => ({ id: f.number(), title: f.string() })),
})
