package io.startrail.bitswap;

import java.nio.ByteBuffer;

/** A name for a block: its multihash, and the codec that says how to read it. */
public record Cid(int version, long codec, Multihash multihash) {
  public static final long RAW = 0x55;
  public static final long DAG_PB = 0x70;
  public static final long DAG_CBOR = 0x71;
  public static final long DAG_JSON = 0x0129;

  private static final int SHA2_256 = 0x12;
  private static final int V0_DIGEST_BYTES = 32;
  private static final int V0_CHARS = 46;

  public Cid {
    if (version != 0 && version != 1) {
      throw new MalformedException("CID version " + version + " is unknown");
    }
    if (version == 0
        && (codec != DAG_PB
            || multihash.code() != SHA2_256
            || multihash.digestLength() != V0_DIGEST_BYTES)) {
      throw new MalformedException("a CIDv0 is always dag-pb with sha2-256");
    }
  }

  public static Cid v0(Multihash multihash) {
    return new Cid(0, DAG_PB, multihash);
  }

  public static Cid v1(long codec, Multihash multihash) {
    return new Cid(1, codec, multihash);
  }

  /** Names data as a raw block, by sha2-256. */
  public static Cid ofRaw(byte[] data) {
    return v1(RAW, HashFunction.SHA2_256.hash(data));
  }

  /** Throws {@link MalformedException} unless the bytes are exactly one binary CID. */
  public static Cid decode(byte[] bytes) {
    if (bytes.length > 0 && bytes[0] == SHA2_256) {
      return v0(Multihash.decode(bytes));
    }
    ByteBuffer in = ByteBuffer.wrap(bytes);
    long version = Varint.read(in);
    if (version != 1) {
      throw new MalformedException("CID version " + version + " is unknown");
    }
    long codec = Varint.read(in);
    return v1(codec, Multihash.decode(in));
  }

  /** Reads a CIDv0, or a CIDv1 in any common multibase. */
  public static Cid parse(String text) {
    boolean v0 = text.length() == V0_CHARS && text.startsWith("Qm");
    return decode(v0 ? Bases.fromBase58(text) : Bases.fromMultibase(text));
  }

  public byte[] toBytes() {
    byte[] hash = multihash.toBytes();
    if (version == 0) {
      return hash;
    }
    ByteBuffer out = ByteBuffer.allocate(1 + Varint.size(codec) + hash.length).put((byte) 1);
    return Varint.write(out, codec).put(hash).array();
  }

  @Override
  public String toString() {
    return version == 0 ? multihash.toString() : Bases.toMultibase32(toBytes());
  }
}
