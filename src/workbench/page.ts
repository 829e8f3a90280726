import { randomBytes } from 'node:crypto'
import { messageOf } from '../base/index.js'
import { HttpError, type PlainResponse } from '../server/index.js'
import type { PageSettings } from './protocol.js'

const ICON = `data:image/svg+xml,${encodeURIComponent(
  '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 16 16"><path fill="#0f766e" d="M2 2h3v3h1.5V2h3v3H11V2h3v12h-4v-3a2 2 0 0 0-4 0v3H2z"/></svg>',
)}`

function ownResponse(type: string, body: string, nonce?: string): PlainResponse {
  const own = nonce
    ? [`script-src 'nonce-${nonce}'`, `style-src 'nonce-${nonce}'`, 'img-src data:', "connect-src 'self'"]
    : []
  const policy = [
    "default-src 'none'",
    ...own,
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
    "require-trusted-types-for 'script'",
  ]
  return {
    status: 200,
    headers: {
      'content-type': `${type}; charset=utf-8`,
      'content-security-policy': policy.join('; '),
      'x-content-type-options': 'nosniff',
      'referrer-policy': 'same-origin',
      'cache-control': 'no-store',
    },
    body,
  }
}

/** The answer of a step. */
export const dataResponse = (data: unknown): PlainResponse => ownResponse('application/json', JSON.stringify(data))

async function loadBundle(): Promise<{ script: string; style: string }> {
  try {
    return await import('#workbench-bundle')
  } catch (error) {
    const advice = "Build Castile again, or let your bundler follow the field imports of Castile's package.json"
    throw new HttpError(500, `The page's script is missing. ${advice}`, undefined, {
      reason: `The page's script is missing: ${messageOf(error)}`,
    })
  }
}

/** The whole page in one response. It has a nonce and no hashes, because the editor adds styles of its own. */
export async function pageResponse(settings: PageSettings): Promise<PlainResponse> {
  const { script, style } = await loadBundle()
  const nonce = randomBytes(16).toString('base64')
  const html = `<!doctype html>
<html lang="en">
<head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>SOAP service</title><link rel="icon" href="${ICON}"><style nonce="${nonce}">${style}</style></head>
<body><noscript>This page needs JavaScript.</noscript>
<script type="application/json" id="settings" nonce="${nonce}">${JSON.stringify(settings).replaceAll('<', '\\u003c')}</script>
<script type="module" nonce="${nonce}">${script}</script></body>
</html>`
  return ownResponse('text/html', html, nonce)
}
