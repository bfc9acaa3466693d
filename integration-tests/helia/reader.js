// Reads ?files= of ?site= in a browser, with ?router= as the only router, and logs their hashes.

globalThis.WebSocket = class extends WebSocket {
  constructor(url, ...rest) {
    super(url, ...rest);
    this.addEventListener("open", () => console.log(`opened a WebSocket to ${url}`));
  }
};

const plainFetch = fetch;
globalThis.fetch = (url, options) =>
  plainFetch(url, options).catch((error) => {
    console.log(`no answer from ${url}: ${error}`);
    throw error;
  });

async function sha256(response) {
  const hash = await crypto.subtle.digest("SHA-256", await response.arrayBuffer());
  return Array.from(new Uint8Array(hash), (byte) => byte.toString(16).padStart(2, "0")).join("");
}

async function readSite(query) {
  // Each of these has a default that is on the internet.
  const verifiedFetch = await HeliaVerifiedFetch.createVerifiedFetch({
    routers: [query.get("router")],
    gateways: [],
    dnsResolvers: [(name) => Promise.reject(new Error(`this page resolves no ${name}`))],
  });
  for (const file of query.get("files").split(",")) {
    const response = await verifiedFetch(`${query.get("site")}/${file}`);
    const outcome = response.ok ? await sha256(response) : await response.text();
    console.log(`${file} ${response.status} ${outcome}`);
  }
}

readSite(new URLSearchParams(location.search))
  .catch((error) => console.log(error.stack))
  .finally(() => console.log("the page has ended"));
