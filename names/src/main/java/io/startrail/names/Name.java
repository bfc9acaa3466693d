package io.startrail.names;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.HashFunction;
import io.startrail.bitswap.MalformedException;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import java.nio.ByteBuffer;
import java.util.Locale;
import java.util.regex.Pattern;

/** What a content path begins with. It prints as {@code /ipfs/…} or {@code /ipns/…}. */
public sealed interface Name {
  /** What follows {@code /ipns/}: a key in any of its spellings, or a domain. */
  static Name parseIpns(String text) {
    return text.contains(".") ? new Domain(text) : Key.parse(text);
  }

  /** What it prints after /ipfs/ or /ipns/. */
  default String text() {
    return toString().substring("/ipfs/".length());
  }

  /** Content that never changes. */
  record Fixed(Cid cid) implements Name {
    static Fixed parse(String text) {
      Cid cid;
      try {
        cid = Cid.parse(text);
      } catch (MalformedException e) {
        throw new MalformedException("it has no valid CID: " + e.getMessage());
      }
      if (cid.codec() == Key.CODEC) {
        throw new MalformedException("it names a key, which belongs after /ipns/ and not /ipfs/");
      }
      return new Fixed(cid);
    }

    @Override
    public String toString() {
      return "/ipfs/" + cid;
    }
  }

  /** An IPNS name: the ID of the key that signs its records. */
  record Key(PeerId id) implements Name {
    static final long CODEC = 0x72;

    public Key {
      Multihash hash = id.multihash();
      if (!hash.isIdentity()
          && HashFunction.of(hash.code(), hash.digestLength()) != HashFunction.SHA2_256) {
        throw new MalformedException("a key's ID is the key itself, or its SHA-256 hash");
      }
    }

    static Key parse(String text) {
      boolean base58 = text.startsWith("1") || text.startsWith("Qm");
      PeerId id;
      try {
        id = PeerId.parse(text);
      } catch (MalformedException e) {
        throw new MalformedException("it has neither a domain nor a valid key: " + e.getMessage());
      }
      if (!base58 && Cid.parse(text).codec() != CODEC) {
        throw new MalformedException("it names content, which belongs after /ipfs/ and not /ipns/");
      }
      return new Key(id);
    }

    /** The key under which the DHT keeps this name's record. */
    public byte[] routingKey() {
      byte[] prefix = "/ipns/".getBytes(US_ASCII);
      byte[] hash = id.toBytes();
      return ByteBuffer.allocate(prefix.length + hash.length).put(prefix).put(hash).array();
    }

    /** In base36, as Kubo prints it. */
    @Override
    public String toString() {
      return "/ipns/" + SubdomainLabel.base36(Cid.v1(CODEC, id.multihash()));
    }
  }

  /** A DNSLink name, in lower-case ASCII and without a final dot. */
  record Domain(String name) implements Name {
    static final String TXT_PREFIX = "_dnslink.";

    private static final int MAX_CHARS = 253 - TXT_PREFIX.length();
    private static final Pattern LABELS =
        Pattern.compile("([a-z0-9_-]{1,63}\\.)+[a-z][a-z0-9-]{0,62}");

    public Domain {
      try {
        name = Idna.toAscii(name).toLowerCase(Locale.ROOT);
      } catch (IllegalArgumentException e) {
        throw new MalformedException("its domain has an empty, overlong or forbidden label");
      }
      name = name.endsWith(".") ? name.substring(0, name.length() - 1) : name;
      while (name.startsWith(TXT_PREFIX)) {
        name = name.substring(TXT_PREFIX.length());
      }
      if (name.length() > MAX_CHARS || !LABELS.matcher(name).matches()) {
        throw new MalformedException("it has no domain name such as example.org");
      }
    }

    @Override
    public String toString() {
      return "/ipns/" + name;
    }
  }
}
