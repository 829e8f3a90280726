import { createClient } from '../../../src/entries/castile.js'
import { publish } from '../../../src/entries/server.js'

/** Publishes a class strictly, and gives a strict client for it. */
export async function served(what, name?, options = {}) {
  const app = await publish(what, { logLevel: 'silent', strict: true, ...options })
  return { app, ws: await clientOf(app, name) }
}

export const clientOf = (app, name?) => createClient(app.wsdl(name), { transport: app.handle, strict: true })

/** The content of a message's Body or Header, with each name as `{namespace}local`. */
export function expanded({ body }, part = 'Body') {
  const text = String(body)
  const namespaces = Object.fromEntries([...text.matchAll(/xmlns:(\w+)="([^"]*)"/g)].map((match) => match.slice(1)))
  return new RegExp(`<\\w+:${part}>(.*)</\\w+:${part}>`)
    .exec(text)[1]
    .replace(/ xmlns:\w+="[^"]*"/g, '')
    .replace(/<\/[^>]+>/g, '</>')
    .replace(/<(\w+):/g, (_, prefix) => `<{${namespaces[prefix]}}`)
}
