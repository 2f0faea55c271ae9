import { nextLink } from 'nuxt-shapestore/runtime'
import { expect, it } from 'vitest'
import { nextLinkUrl } from '../../../src/runtime/http/link'

it.each([
  '</t?page=2>; rel = "next"',
  '</t?page=2>;rel=next',
  '</t?page=2> ;\tREL\t=\tNext , </t?page=9>; rel=last',
  '</t?page=2>; rel="last  next"',
  '</t?page=2>; crossorigin; title="a <b>, \\"c\\"; d"; rel=next',
  '</t?page=1>; title="x; rel=next"; rel=prev, </t?page=2>; rel=next',
  '</t?page=1>; title="</t?page=7>; rel=next", </t?page=2>; rel=next',
  '</t?page=1>; rel=prev; rel=next, , <https://api.test/t?page=2#top>; rel=next',
  '</t?page=1>; rev=next; x-rel=next, </t?page=3>; rel=next-archive, <?page=2>; rel=next',
])('%s leads to page 2', (link) => {
  expect(nextLink(undefined, new Headers({ link }))).toEqual({ query: { page: ['2'] } })
})

it.each(['', 'next', '</t?page=1>; rel=prev', '</t?rel=next>', '</t>; title="next"'])('%j has no next page', (link) => {
  expect(nextLink(undefined, new Headers({ link }))).toBeUndefined()
})

it('the next link\'s URL is given as it is written', () => {
  expect(nextLinkUrl(new Headers({ link: '</t?s[0]=a,b;c&q=a+b%20c>; rel=next' }))).toBe('/t?s[0]=a,b;c&q=a+b%20c')
})

it('raw UTF-8 in a link stays the same text', () => {
  const link = Buffer.from('</t?after=Zoë à>; rel=next').toString('latin1')
  expect(nextLink(undefined, new Headers({ link }))).toEqual({ query: { after: ['Zoë à'] } })
})
