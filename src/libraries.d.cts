export function axios(): typeof import('axios', { with: { 'resolution-mode': 'import' }})
export function multipartParser(): typeof import('@remix-run/multipart-parser', { with: {
  'resolution-mode': 'import',
}})
export function randExp(): typeof import('randexp')
export function xmlParser(): typeof import('fast-xml-parser')
