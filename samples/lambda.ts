// Answers the events of an AWS Lambda function URL with the plain core. Run: npx tsx samples/lambda.ts
import { publish } from 'castile/server'

interface UrlEvent {
  rawPath: string
  rawQueryString: string
  headers: Record<string, string>
  requestContext: { domainName: string; http: { method: string } }
  body?: string
  isBase64Encoded: boolean
}

// A deployed function starts from the built WSDL instead: publish({ wsdl, service: new Calculator() })
const app = await publish(new URL('../services/Calculator.ts', import.meta.url))

export async function handler({
  rawPath,
  rawQueryString,
  headers,
  requestContext,
  body = '',
  isBase64Encoded,
}: UrlEvent) {
  const response = await app.handle({
    method: requestContext.http.method,
    url: `https://${requestContext.domainName}${rawPath}?${rawQueryString}`,
    headers,
    body: isBase64Encoded ? Buffer.from(body, 'base64') : body,
  })
  const isBinary = typeof response.body !== 'string'
  return {
    statusCode: response.status,
    headers: response.headers,
    body: isBinary ? response.body.toString('base64') : response.body,
    isBase64Encoded: isBinary,
  }
}

const { statusCode, body } = await handler({
  rawPath: '/Calculator',
  rawQueryString: '',
  headers: { 'content-type': 'text/xml' },
  requestContext: { domainName: 'example.com', http: { method: 'POST' } },
  body: `<Envelope xmlns="http://schemas.xmlsoap.org/soap/envelope/"><Body>
    <add xmlns="http://DefaultNamespace"><a>5</a><b>10</b></add></Body></Envelope>`,
  isBase64Encoded: false,
})
console.log(statusCode, body)
