package io.startrail.names;

import io.startrail.bitswap.MalformedException;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.util.Random;

/** A private key of one of libp2p's four types. It signs for a peer or an IPNS name. */
public abstract sealed class SigningKey permits Ed25519Key, RsaKey, CurveKey {
  /** The largest RSA key has about 6,400 bytes as PEM. */
  public static final int MAX_EXPORTED_BYTES = 16 << 10;

  /** An Ed25519 key. */
  public static SigningKey generate(Random random) {
    byte[] secret = new byte[Ed25519Key.SECRET_BYTES];
    random.nextBytes(secret);
    return new Ed25519Key(secret);
  }

  /**
   * Reads what {@code ipfs key export} writes, in either format. Throws {@link MalformedException},
   * whose message gives the cause and nothing of the key.
   */
  public static SigningKey decode(byte[] exported) {
    if (exported.length > MAX_EXPORTED_BYTES) {
      throw new MalformedException("it is larger than " + MAX_EXPORTED_BYTES + " bytes");
    }
    try {
      return PemKeys.isPem(exported) ? PemKeys.decode(exported) : fromProtobuf(exported);
    } catch (MalformedException e) {
      throw e;
    } catch (GeneralSecurityException | IOException | RuntimeException e) {
      // ASN.1 parsers report garbage with many kinds of unchecked exception.
      throw new MalformedException("it is damaged, or is not a private key");
    }
  }

  public abstract PeerKey publicKey();

  /** As {@code ipfs key export} writes it by default: libp2p's protobuf. */
  public abstract byte[] encode();

  public abstract byte[] sign(byte[] message);

  public Name.Key name() {
    return new Name.Key(publicKey().id());
  }

  private static SigningKey fromProtobuf(byte[] wire) throws GeneralSecurityException, IOException {
    PeerKey key;
    try {
      key = PeerKey.decode(wire);
    } catch (MalformedException e) {
      throw inNoKnownFormat();
    }
    byte[] data = key.data();
    if (data.length == 0) {
      throw inNoKnownFormat();
    } else if (key.type() == PeerKey.ED25519) {
      return Ed25519Key.fromLibp2p(data);
    } else if (key.type() == PeerKey.RSA) {
      return new RsaKey(data);
    } else if (key.type() == PeerKey.SECP256K1) {
      return CurveKey.fromSecp256k1(data);
    } else if (key.type() == PeerKey.ECDSA) {
      return CurveKey.fromSec1(data, null);
    }
    throw new MalformedException("it is of the unknown type " + key.type());
  }

  private static MalformedException inNoKnownFormat() {
    return new MalformedException("it is in neither of the formats of ipfs key export");
  }
}
