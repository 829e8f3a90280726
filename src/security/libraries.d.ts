// The package has no types of its own, and the community's lag behind it.
declare module 'xml-encryption' {
  type Step = (xml: string, options: object, done: (error: Error | null, result: string) => void) => void
  const library: { encrypt: Step; decrypt: Step }
  export default library
}

// By this path the package comes without its own types; nodes.ts says why.
declare module '@xmldom/xmldom/lib/index.js' {
  export class DOMParser {
    constructor(options: object)
    parseFromString(xml: string, mediaType: string): import('./nodes.js').Document
  }
}
