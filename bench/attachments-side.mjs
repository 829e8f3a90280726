// One side of attachments.mjs, in a process of its own.
import { createReadStream } from 'node:fs'
import { createClient } from 'castile'
import { publish } from 'castile/server'
import { element, wsdlOf } from './contract.mjs'
import { answer, peakMemory } from './measure.mjs'

const wsdl = wsdlOf({
  upload: [element('file', 'base64Binary'), element('size', 'int')],
  download: [element('path', 'string'), element('file', 'base64Binary')],
})
const handlers = { upload: ({ file }) => file.length, download: ({ path }) => createReadStream(path) }
const connect = (url) => createClient(wsdl, { endpoint: `${url}/Bench`, mtom: true })

answer({
  serve: async () => (await (await publish({ wsdl, handlers })).listen({ port: 0 })).url,
  upload: async (url, path) => (await connect(url)).upload(createReadStream(path)),
  download: async (url, path) => (await (await connect(url)).download(path)).length,
  peakMemory,
})
