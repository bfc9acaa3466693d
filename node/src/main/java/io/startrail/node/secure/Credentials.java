package io.startrail.node.secure;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.startrail.bitswap.PeerId;
import io.startrail.names.PeerKey;
import io.startrail.wire.FieldWriter;
import io.startrail.wire.Fields;
import java.util.List;
import org.bouncycastle.util.Arrays;

/** A static Noise key, and the handshake payload that binds it to a peer ID. Made once per node. */
public final class Credentials {
  private static final byte[] SIGNED_PREFIX = "noise-libp2p-static-key:".getBytes(UTF_8);
  private static final int IDENTITY_KEY = 1;
  private static final int SIGNATURE = 2;
  private static final int EXTENSIONS = 4;
  private static final int MUXERS = 2;

  final DhKey key = new DhKey();
  final byte[] payload;

  /** Who is at the other end, and the stream multiplexers that it offered in the handshake. */
  public record Remote(PeerId id, List<String> muxers) {}

  public Credentials(Identity identity, String muxer) {
    payload =
        new FieldWriter()
            .bytes(IDENTITY_KEY, identity.publicKey())
            .bytes(SIGNATURE, identity.sign(Arrays.concatenate(SIGNED_PREFIX, key.point)))
            .message(EXTENSIONS, new FieldWriter().text(MUXERS, muxer))
            .toBytes();
  }

  static Remote verify(byte[] payload, byte[] staticKey) {
    Fields fields = Fields.parse(payload);
    byte[] signed = Arrays.concatenate(SIGNED_PREFIX, staticKey);
    return new Remote(
        PeerKey.signer(fields.bytes(IDENTITY_KEY), signed, fields.bytes(SIGNATURE)),
        fields.message(EXTENSIONS).texts(MUXERS));
  }
}
