/** Sends a request to a server. An object is sent as JSON, and JSON that comes back is parsed. */
export const sender =
  (url) =>
  async (request, body = undefined, headers = {}) => {
    const [method, path] = request.split(' ')
    const isForm = body instanceof URLSearchParams || body instanceof FormData
    const response = await fetch(url + path, {
      method,
      headers: body === undefined || isForm ? headers : { 'content-type': 'application/json', ...headers },
      body: isForm || typeof body === 'string' || body instanceof Uint8Array ? body : JSON.stringify(body),
    })
    const text = await response.text()
    const json = text && response.headers.get('content-type').includes('json') ? JSON.parse(text) : undefined
    return { status: response.status, headers: Object.fromEntries(response.headers), text, json }
  }
