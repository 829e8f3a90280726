/** Gives its argument. A bundler keeps the libraries wherever the result is used. */
export function withLibraries<Exported>(exported: Exported): Exported
