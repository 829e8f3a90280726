import { createHash } from 'node:crypto'
import type { PlainResponse } from '../server/index.js'
import { MARKUP } from './markup.js'
import { SCRIPT } from './script.js'
import { STYLE } from './style.js'

const hashOf = (text: string): string => `'sha256-${createHash('sha256').update(text).digest('base64')}'`

const POLICY = [
  "default-src 'none'",
  `script-src ${hashOf(SCRIPT)}`,
  `style-src ${hashOf(STYLE)}`,
  "connect-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
  "require-trusted-types-for 'script'",
].join('; ')

export const ownResponse = (type: string, body: string): PlainResponse => ({
  status: 200,
  headers: {
    'content-type': `${type}; charset=utf-8`,
    'content-security-policy': POLICY,
    'x-content-type-options': 'nosniff',
    'cache-control': 'no-store',
  },
  body,
})

export const PAGE = `<!doctype html>
<html lang="en">
<head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>SOAP service</title><style>${STYLE}</style></head>
<body>${MARKUP}<script type="module">${SCRIPT}</script></body>
</html>`
