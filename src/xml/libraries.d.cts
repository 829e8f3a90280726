export function xmlParser(): typeof import('fast-xml-parser')
