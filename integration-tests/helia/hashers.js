import { blake2b } from "@noble/hashes/blake2.js";
import { blake3 } from "@noble/hashes/blake3.js";
import { sha3_256 } from "@noble/hashes/sha3.js";
import { from } from "multiformats/hashes/hasher";
import { sha256, sha512 } from "multiformats/hashes/sha2";

export const hashers = [
  sha256,
  sha512,
  from({ name: "blake2b-256", code: 0xb220, encode: (data) => blake2b(data, { dkLen: 32 }) }),
  from({ name: "blake3", code: 0x1e, encode: (data) => blake3(data) }),
  from({ name: "sha3-256", code: 0x16, encode: (data) => sha3_256(data) }),
];
