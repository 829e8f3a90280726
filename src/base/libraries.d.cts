export function axios(): typeof import('axios', { with: { 'resolution-mode': 'import' }})
export function forge(): typeof import('node-forge')
export function multipartParser(): typeof import('@remix-run/multipart-parser', { with: {
  'resolution-mode': 'import',
}})
export function randExp(): typeof import('randexp')
export function xmlParser(): typeof import('fast-xml-parser')
