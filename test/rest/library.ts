import { join } from 'node:path'
import { extractServices, generateWsdl } from '../../src/build/index.js'
import { loadServiceClass } from '../../src/build/load-class.js'
import { publish } from '../../src/entries/server.js'
import { sender } from '../support/http.js'
import { listening, memoryLogger } from '../support/resources.js'

export const LIBRARY = join(import.meta.dirname, 'fixtures/Library.ts')

export const [metadata] = extractServices(LIBRARY)
export const Library = await loadServiceClass(metadata)

/** The library, served from its WSDL on a free port. */
export async function library(options = {}, style = 'document') {
  const logger = memoryLogger()
  const app = await publish({ wsdl: generateWsdl(metadata, { style }), service: new Library() }, { logger, ...options })
  const url = await listening(app)
  return { app, url, send: sender(url), log: logger.lines }
}

export const BOOK_JSON = {
  id: '9007199254740993',
  title: 'Zoë <& Co>',
  price: '19.90',
  tags: ['one'],
  added: '2001-09-09T01:46:40.000Z',
  cover: 'AP8=',
  lentUntil: null,
}
