// Hosts many Helia peers in one process. Each line on stdin is {id, peer, op, args}, and is
// answered on stdout by {id, result} or {id, error}, in whatever order the calls end.
import { createInterface } from "node:readline";
import { Peer } from "./peer.js";

const peers = new Map();

async function run({ peer: name, op, args }) {
  if (op === "start") {
    const peer = await Peer.start(args);
    peers.set(name, peer);
    return peer.describe();
  }
  const peer = peers.get(name);
  if (peer === undefined) {
    throw new Error(`${name} is not running`);
  }
  if (op === "stop") {
    peers.delete(name);
  }
  return peer[op](args);
}

function reply(message) {
  process.stdout.write(`${JSON.stringify(message)}\n`);
}

// Helia leaves some rejections unhandled when a peer stops in mid-call. The other peers carry on.
process.on("unhandledRejection", (reason) => console.error("unhandled rejection:", reason));

for await (const line of createInterface({ input: process.stdin })) {
  const call = JSON.parse(line);
  run(call).then(
    (result) => reply({ id: call.id, result: result ?? {} }),
    (error) => reply({ id: call.id, error: `${error.name}: ${error.message}` }),
  );
}
process.exit(0);
