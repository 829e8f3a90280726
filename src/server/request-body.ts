import { headerOf, type Limits, messageOf, overLimit } from '../base/index.js'
import { BodyEncodingError, BodyTooLarge, compressionOf, inflate, readWhole } from '../transport/index.js'
import type { Share } from './load/capacity.js'
import { CLOSE, type HostedRequest, HttpError } from './messages.js'

/** The inflated body, held to its limit. Throws an `HttpError`. */
export async function readBody(request: HostedRequest, limits: Limits, share?: Share): Promise<Buffer | string> {
  const { headers, body } = request
  const encoding = request.isBodyDecoded ? undefined : headerOf(headers, 'content-encoding')
  const isMultipart = /^\s*multipart\//i.test(headerOf(headers, 'content-type') ?? '')
  const limit = isMultipart ? 'requestBytesWithAttachments' : 'requestBytes'
  try {
    const announced = Number(headers['content-length'])
    if (announced > limits[limit]) throw new BodyTooLarge()
    share?.requireRoom(announced)
    const bytes = await readWhole(inflate(body, compressionOf(encoding)), limits[limit], share?.addBytes)
    // Text has been decoded already, whatever charset its header names.
    return typeof body === 'string' && !encoding ? body : bytes
  } catch (error) {
    if (error instanceof HttpError) throw error
    if (error instanceof BodyTooLarge)
      throw new HttpError(413, overLimit('The size of the request', limit, limits), CLOSE)
    throw new HttpError(
      error instanceof BodyEncodingError ? 415 : 400,
      `The request cannot be read: ${messageOf(error)}`,
      CLOSE,
    )
  }
}
