package io.startrail.node.secure;

import io.startrail.bitswap.HashFunction;
import io.startrail.bitswap.MalformedException;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.names.Signatures;
import io.startrail.node.wire.FieldWriter;
import io.startrail.node.wire.Fields;

/** libp2p's key message: a type and the key's bytes. */
final class PeerKeys {
  static final int TYPE = 1;
  static final int DATA = 2;
  static final int ED25519 = 1;

  private static final int MAX_INLINED_BYTES = 42;
  private static final int MAX_KEY_BYTES = 2048;

  private PeerKeys() {}

  static byte[] encode(long type, byte[] data) {
    return new FieldWriter().varint(TYPE, type).bytes(DATA, data).toBytes();
  }

  static PeerId idOf(byte[] publicKey) {
    return new PeerId(
        publicKey.length <= MAX_INLINED_BYTES
            ? Multihash.of(0, publicKey)
            : HashFunction.SHA2_256.hash(publicKey));
  }

  /** Returns who signed the message, or throws {@link MalformedException}. */
  static PeerId signer(byte[] publicKey, byte[] message, byte[] signature) {
    Fields fields = Fields.parse(publicKey);
    long type = fields.varint(TYPE);
    byte[] key = fields.bytes(DATA);
    if (key.length > MAX_KEY_BYTES) {
      throw new MalformedException("the peer's key is over " + MAX_KEY_BYTES + " bytes");
    }
    if (!Signatures.isValid(publicKey, message, signature)) {
      throw new MalformedException("the peer's signature is wrong, or its key is too weak");
    }
    // Encoded afresh, so that one key cannot have many IDs.
    return idOf(encode(type, key));
  }
}
