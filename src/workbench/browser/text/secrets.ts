// Takes the secrets out of what the browser stores, by the names that logs and recordings go by.
import type { Node } from 'jsonc-parser'
import { HIDDEN, hideInJson, hideInXml, isSecretInHttp, isSecretName } from '../../../base/index.js'
import { entriesOf, leavesOf, readJson, replaceNodes } from './json.js'

function secretEdits(node: Node): [Node, string][] {
  if (node.type === 'string') {
    const shown = hideInXml(node.value)
    return shown === node.value ? [] : [[node, JSON.stringify(shown)]]
  }
  const entries = entriesOf(node)
  const pair = Object.fromEntries(
    entries.flatMap(({ step, value }) => (/^(key|value)$/i.test(String(step)) ? [[step, value?.value]] : [])),
  )
  const isValue = ({ type, value, parent }: Node): boolean =>
    (type === 'number' || (type === 'string' && value !== '')) && parent?.children?.[0].value !== '$type'
  return entries.flatMap(({ step, value }) => {
    if (!value) return []
    if (hideInJson.call(pair, String(step), null) !== HIDDEN) return secretEdits(value)
    return leavesOf(value).flatMap((leaf): [Node, string][] => (isValue(leaf) ? [[leaf, JSON.stringify(HIDDEN)]] : []))
  })
}

const mayHoldSecret = (text: string): boolean => isSecretName(text) || /\bkey\b/i.test(text)

/** `undefined` for broken JSON that names a secret, since nobody can say where that one ends. */
export function jsonWithoutSecrets(text: string): string | undefined {
  if (!mayHoldSecret(text)) return text
  const { root, error } = readJson(text)
  return root && !error ? replaceNodes(text, secretEdits(root)) : undefined
}

/** The same for XML, where a tag that is not closed hides the name of what follows it. */
export function xmlWithoutSecrets(xml: string): string | undefined {
  const markup = xml.replace(/<!\[CDATA\[.*?(\]\]>|$)|<!--.*?(-->|$)/gs, '')
  const isBroken =
    /<[^<>]*(<|$)/.test(markup) || /[<>]/.test(markup.replace(/<[^<>"']*(("[^"<]*"|'[^'<]*')[^<>"']*)*>/g, ''))
  return isBroken && mayHoldSecret(xml) ? undefined : hideInXml(xml)
}

/** For lines of `Name: value`. One that is no header yet may be anything, and is left out. */
export const headersWithoutSecrets = (text: string): string =>
  text
    .split('\n')
    .flatMap((line) => {
      const name = /^\s*([^\s:]+):/.exec(line)?.[1]
      return name === undefined ? [] : isSecretInHttp(name) ? `${name}: ${HIDDEN}` : line
    })
    .join('\n')
