import { once, setMaxListeners } from "node:events";
import { readFile, writeFile } from "node:fs/promises";
import { setTimeout as sleep } from "node:timers/promises";
import { noise } from "@chainsafe/libp2p-noise";
import { yamux } from "@chainsafe/libp2p-yamux";
import { withBitswap } from "@helia/bitswap";
import { withLibp2pLight } from "@helia/libp2p";
import { unixfs } from "@helia/unixfs";
import { identify } from "@libp2p/identify";
import { kadDHT, passthroughMapper } from "@libp2p/kad-dht";
import { ping } from "@libp2p/ping";
import { tcp } from "@libp2p/tcp";
import { multiaddr } from "@multiformats/multiaddr";
import { createHeliaLight } from "helia";
import { fixedSize } from "ipfs-unixfs-importer/chunker";
import { CID } from "multiformats/cid";
import * as raw from "multiformats/codecs/raw";
import { hashers } from "./hashers.js";

const BITSWAP = "/ipfs/bitswap/1.2.0";
const POLL_MILLIS = 10;

/** A Helia node that dials only what it is told to, or what its DHT leads it to. */
export class Peer {
  #helia;
  #calls = new AbortController();

  constructor(helia) {
    this.#helia = helia;
  }

  /** dht is "none", "client" or "server"; listen is a list of multiaddrs. */
  static async start({ dht, listen }) {
    const services = { identify: identify(), ping: ping() };
    if (dht !== "none") {
      services.dht = kadDHT({
        clientMode: dht === "client",
        peerInfoMapper: passthroughMapper,
        allowQueryWithZeroPeers: true,
        // A walk of its own would link the peer to nodes that a test keeps it away from.
        initialQuerySelfInterval: 3_600_000,
      });
    }
    const helia = withBitswap(
      withLibp2pLight(createHeliaLight({ hashers }), {
        addresses: { listen },
        transports: [tcp()],
        connectionEncrypters: [noise()],
        streamMuxers: [yamux()],
        // The monitor hangs up on Nabu, whose ping streams stay open.
        connectionMonitor: { enabled: false },
        // All test peers share one IP address.
        connectionManager: { inboundConnectionThreshold: 1000 },
        services,
      }),
    );
    await helia.start();
    return new Peer(helia);
  }

  describe() {
    const { libp2p } = this.#helia;
    return { id: libp2p.peerId.toString(), addresses: libp2p.getMultiaddrs().map(String) };
  }

  /** Ends once the other side is identified, and in the routing table if there is one. */
  async connect({ address, millis }) {
    const { libp2p } = this.#helia;
    const options = this.#within(millis);
    const { remotePeer } = await libp2p.dial(multiaddr(address), options);
    const table = libp2p.services.dht?.routingTable;
    const known = async () =>
      table === undefined
        ? (await libp2p.peerStore.get(remotePeer)).protocols.length > 0
        : (await table.find(remotePeer)) !== undefined;
    while (!(await known())) {
      await sleep(POLL_MILLIS, undefined, options);
    }
  }

  connections() {
    return this.#helia.libp2p.getPeers().map(String);
  }

  async addFile({ path, cidVersion, leafBytes }) {
    const chunker = fixedSize({ chunkSize: leafBytes });
    const options = { cidVersion, rawLeaves: cidVersion === 1, chunker };
    return (await unixfs(this.#helia).addBytes(await readFile(path), options)).toString();
  }

  async readFile({ cid, path, millis }) {
    await writeFile(path, unixfs(this.#helia).cat(CID.parse(cid), this.#within(millis)));
  }

  async putBlock({ path, hash }) {
    const data = await readFile(path);
    const hasher = hashers.find(({ name }) => name === hash);
    const cid = CID.createV1(raw.code, await hasher.digest(data));
    await this.#helia.blockstore.put(cid, data);
    return cid.toString();
  }

  /** Helia trusts its own store, so it serves these bytes whether or not they match. */
  async putUnchecked({ cid, path }) {
    await this.#helia.blockstore.put(CID.parse(cid), await readFile(path));
  }

  async getBlock({ cid, path, millis }) {
    await writeFile(path, this.#helia.blockstore.get(CID.parse(cid), this.#within(millis)));
  }

  async provide({ cid, millis }) {
    await this.#helia.libp2p.contentRouting.provide(CID.parse(cid), this.#within(millis));
  }

  /** A DHT walk and nothing else: no Bitswap want is sent. */
  async findProviders({ cid, millis }) {
    const { contentRouting } = this.#helia.libp2p;
    const found = contentRouting.findProviders(CID.parse(cid), this.#within(millis));
    return Array.fromAsync(found, ({ id }) => id.toString());
  }

  /** The provider records that others have left with this DHT server. */
  async storedProviders({ cid }) {
    const { providers } = this.#helia.libp2p.services.dht;
    return (await providers.getProviders(CID.parse(cid))).map(String);
  }

  /** Writes bytes as they are to a new Bitswap stream. Gives its status once the remote ends it. */
  async sendRaw({ address, path, millis }) {
    const options = this.#within(millis);
    const stream = await this.#helia.libp2p.dialProtocol(multiaddr(address), BITSWAP, options);
    stream.send(await readFile(path));
    await once(stream, "close", options);
    return stream.status;
  }

  async stop() {
    this.#calls.abort();
    await this.#helia.stop();
  }

  #within(millis) {
    const deadline = new AbortController();
    setTimeout(() => deadline.abort(new Error(`no result in ${millis} ms`)), millis).unref();
    const signal = AbortSignal.any([this.#calls.signal, deadline.signal]);
    setMaxListeners(0, signal);
    return { signal };
  }
}
