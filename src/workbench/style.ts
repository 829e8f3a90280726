export const STYLE = `
:root { color-scheme: light dark; --line: #8885; --shade: #8881; --accent: #2563c9 }
* { box-sizing: border-box }
[hidden], p:empty { display: none !important }
body { margin: 0; font: 15px/1.45 system-ui, sans-serif; overflow-wrap: anywhere;
  display: grid; grid-template-columns: 17rem minmax(0, 1fr); align-items: start }
header { grid-column: 1 / -1; border-bottom: 1px solid var(--line) }
header, nav, main { padding: 1rem 1.25rem }
h1, h2, h3, p { margin: 0 0 .4rem }
h1 { font-size: 1.5rem }
h3 { font-size: 1rem; margin-top: 1rem }
nav { position: sticky; top: 0 }
input, textarea { width: 100%; padding: .5rem; border: 1px solid var(--line); border-radius: 6px; font: inherit }
#count { margin: .4rem 0; opacity: .75; font-size: .85rem }
#operations { max-height: 72vh; overflow-y: auto }
#operations a { display: block; padding: .3rem .5rem; border-radius: 6px; color: inherit; text-decoration: none }
#operations a:hover { background: var(--shade) }
#operations a[aria-current], button { background: var(--accent); color: white }
button { padding: .5rem 1.5rem; border: 0; border-radius: 6px; font: inherit; cursor: pointer }
button:disabled { opacity: .5 }
label { display: block; margin: .8rem 0; font-weight: 600 }
table { width: 100%; border-collapse: collapse }
td { padding: .3rem 1rem .3rem 0; border-bottom: 1px solid var(--line); vertical-align: top }
pre, textarea { font: 13px/1.45 ui-monospace, monospace }
pre { margin: 0; padding: .6rem; max-height: 24rem; overflow: auto; background: var(--shade); border-radius: 6px }
pre, .prose { white-space: pre-wrap }
.bad { color: #d63a32 }
#messages { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(20rem, 100%), 1fr)); gap: 0 1rem }
@media (max-width: 44rem) {
  body { display: block }
  nav { position: static }
  #operations { max-height: 9rem }
}`
