const noticeShape = shape(f => ({ title: f.string().meta({ identifier: true }), reason: f.string() }))

export const notices = createStore({
  name: 'notices',
  model: ({ many }) => ({ list: many(noticeShape) }),
  view: ({ from }) => ({ list: from('list') }),
})
