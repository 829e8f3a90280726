/** Runs in the browser. It writes only through textContent and value, so text stays text. */
export const SCRIPT = `
const $ = (id) => document.getElementById(id)
const show = (id, text) => { $(id).textContent = text ?? '' }
const make = (tag, textContent) => Object.assign(document.createElement(tag), { textContent })
const pretty = (value) => JSON.stringify(value, null, 2)
// Not a relative address: fetch refuses one on a page whose own address holds credentials.
const address = location.origin + location.pathname
let links = []
let current

async function ask(step, link, data) {
  const query = new URLSearchParams({ explorer: step, operation: links.indexOf(link) })
  const post = data && { method: 'POST', headers: { 'content-type': 'application/json' }, body: JSON.stringify(data) }
  const response = await fetch(address + '?' + query, post)
  if (!response.ok) throw new Error(await response.text())
  return response.json()
}

const reporting = (action) => () => {
  show('problem')
  action().catch((error) => show('problem', error.message))
}

function filter() {
  const wanted = $('filter').value.trim().toLowerCase()
  for (const link of links) link.hidden = !link.textContent.toLowerCase().includes(wanted)
  show('count', links.filter((link) => !link.hidden).length + ' of ' + links.length + ' operations')
}

function row(cells) {
  const line = make('tr')
  line.append(...cells.map((cell) => make('td', cell)))
  return line
}

async function openOperation() {
  current?.removeAttribute('aria-current')
  const link = (current = links.find(({ hash }) => hash === location.hash) ?? links[0])
  $('operation').hidden = $('outcome').hidden = true
  if (!link) return
  link.setAttribute('aria-current', 'true')
  const operation = await ask('operation', link)
  if (link !== current) return
  show('name', operation.name)
  show('documentation', operation.documentation)
  show('problem', operation.problem)
  $('types').replaceChildren(
    ...operation.parameters.map((one) => row([one.name, one.type + (one.optional ? ', optional' : ''), one.documentation])),
    ...operation.soapHeaders.map((name) => row([name, 'SOAP header', ''])),
    row(['Result', operation.result ?? (operation.oneWay ? 'none: one-way' : 'none'), '']),
    ...operation.faults.map((name) => row(['Fault', name, ''])),
  )
  $('args').value = pretty(operation.example ?? {})
  $('soapHeaders').value = '{}'
  $('headers').hidden = operation.soapHeaders.length === 0
  $('operation').hidden = false
}

async function send() {
  const link = current
  $('outcome').hidden = true
  const request = await ask('request', link, { args: $('args').value, soapHeaders: $('soapHeaders').value })
  const start = performance.now()
  const response = await fetch(address, { method: 'POST', ...request })
  const bytes = new Uint8Array(await response.arrayBuffer())
  const time = Math.round(performance.now() - start)
  const body = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(''))
  const reply = { status: String(response.status), type: response.headers.get('content-type') ?? '', body }
  // The call has run, so its XML is shown even if the reply cannot be decoded.
  const { kind, value } = await ask('reply', link, reply).catch((error) => ({ kind: 'Error', value: error.message }))
  if (link !== current) return
  show('verdict', kind + ' · HTTP ' + response.status + ' · ' + time + ' ms')
  $('verdict').className = kind === 'Result' ? '' : 'bad'
  show('value', kind === 'Error' ? value : pretty(value))
  show('request', request.body)
  show('reply', new TextDecoder().decode(bytes))
  $('outcome').hidden = false
}

$('filter').oninput = filter
onhashchange = reporting(openOperation)
$('send').onclick = reporting(async () => {
  $('send').disabled = true
  await send().finally(() => { $('send').disabled = false })
})
reporting(async () => {
  const { name, soapVersion, documentation, operations } = await ask('service')
  document.title = name
  show('service', name)
  show('facts', 'SOAP ' + soapVersion + ' ·')
  show('about', documentation)
  links = operations.map((operation, index) => {
    const overload = operations.indexOf(operation) === index ? '' : '/' + index
    return Object.assign(make('a', operation), { href: '#' + encodeURIComponent(operation) + overload })
  })
  $('operations').replaceChildren(...links)
  filter()
  await openOperation()
})()
`
