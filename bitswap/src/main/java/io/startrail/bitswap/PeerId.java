package io.startrail.bitswap;

/** The multihash of a peer's public key. */
public record PeerId(Multihash multihash) implements Comparable<PeerId> {
  public static PeerId decode(byte[] bytes) {
    return new PeerId(Multihash.decode(bytes));
  }

  /** Reads the base58 form, or the CID form. */
  public static PeerId parse(String text) {
    return text.startsWith("1") || text.startsWith("Qm")
        ? decode(Bases.fromBase58(text))
        : new PeerId(Cid.parse(text).multihash());
  }

  public byte[] toBytes() {
    return multihash.toBytes();
  }

  @Override
  public int compareTo(PeerId other) {
    return multihash.compareTo(other.multihash);
  }

  @Override
  public String toString() {
    return multihash.toString();
  }
}
