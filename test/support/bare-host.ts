import { build } from 'esbuild'
import { ROOT } from './resources.js'

/**
 * The exports of entries as a browser's bundler packs them, run where nothing of Node's is defined. Unlike a context of
 * `node:vm`, this keeps the test's own `Object` and `Date`, so that values compare.
 */
export async function inBareHost(...entries) {
  const stdin = { contents: entries.map((entry) => `export * from '${entry}'`).join('\n'), resolveDir: ROOT }
  const { outputFiles } = await build({ stdin, bundle: true, minify: true, write: false, globalName: 'bundle' })
  const hidden = ['globalThis', 'global', 'Buffer', 'process', 'setImmediate', 'require']
  return new Function(...hidden, `${outputFiles[0].text}\nreturn bundle`)({})
}
