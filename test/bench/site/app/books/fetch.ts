export const fetchBooks = () => $fetch('/api/books')
