// Deploys a CAR through kubo-rpc-client, as a CI job would, and prints what each call gave.
// Usage: node deploy.js URL TOKEN GOOD.car BAD.car
import { createReadStream } from "node:fs";
import { create } from "kubo-rpc-client";

const [url, token, goodCar, badCar] = process.argv.slice(2);
const clientWith = (secret) => create({ url, headers: { Authorization: `Bearer ${secret}` } });
const ipfs = clientWith(token);

const importCar = (client, file) => Array.fromAsync(client.dag.import([createReadStream(file)]));
const list = async (options) =>
  (await Array.fromAsync(ipfs.pin.ls(options))).map((pin) => `${pin.cid} ${pin.type} ${pin.name}`);
const refusal = (call) =>
  call.then(
    () => "not refused",
    (error) => error.message,
  );

const [{ root }] = await importCar(ipfs, goodCar);
const results = {
  version: (await ipfs.version()).version,
  id: `${(await ipfs.id()).id}`,
  imported: `${root.cid}${root.pinErrorMsg}`,
  added: `${await ipfs.pin.add(root.cid, { name: "from js" })}`,
  listed: (await list({ paths: root.cid, names: true })).join(),
  removed: `${await ipfs.pin.rm(root.cid)}`,
  left: (await list()).join(),
  removedAgain: await refusal(ipfs.pin.rm(root.cid)),
  badCar: await refusal(importCar(ipfs, badCar)),
  stranger: await refusal(importCar(clientWith("guess"), goodCar)),
  otherCommand: await refusal(ipfs.repo.gc().next()),
};
console.log(JSON.stringify(results));
