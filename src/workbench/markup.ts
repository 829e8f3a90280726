/** The same for every service: the script fills it in, as text. */
export const MARKUP = `<header>
  <h1 id="service">SOAP service</h1>
  <p><span id="facts"></span> <a href="?wsdl">WSDL</a></p>
  <p id="about" class="prose"></p>
</header>
<nav aria-label="Operations">
  <input id="filter" type="search" placeholder="Filter operations" aria-label="Filter operations">
  <p id="count" role="status"></p>
  <div id="operations"></div>
</nav>
<main>
  <noscript>This page needs JavaScript.</noscript>
  <p id="problem" class="bad prose" role="alert"></p>
  <section id="operation" hidden>
    <h2 id="name"></h2>
    <p id="documentation" class="prose"></p>
    <table><tbody id="types"></tbody></table>
    <label>Arguments, as JSON<textarea id="args" rows="7" spellcheck="false"></textarea></label>
    <label id="headers">SOAP headers, as JSON<textarea id="soapHeaders" rows="3" spellcheck="false"></textarea></label>
    <button id="send" type="button">Send</button>
    <section id="outcome" hidden>
      <h3 id="verdict" role="status"></h3>
      <pre id="value"></pre>
      <div id="messages">
        <div><h3>Request</h3><pre id="request"></pre></div>
        <div><h3>Reply</h3><pre id="reply"></pre></div>
      </div>
    </section>
  </section>
</main>`
