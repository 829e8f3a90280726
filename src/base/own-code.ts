/** The folder of Castile's code: `src/` or `dist/`. The build keeps each file that it joins one folder below that. */
export const ownCodeFolder = (): URL => new URL('..', import.meta.url)
