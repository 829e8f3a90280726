// What scripts/build-page.mjs makes of browser/. The package's `imports` lead `#workbench-bundle` to it.
export const script: string
export const style: string
