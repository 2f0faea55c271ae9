import { findPerson } from '../../database/people'

export default defineEventHandler(findPerson)
