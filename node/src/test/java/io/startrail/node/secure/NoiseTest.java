package io.startrail.node.secure;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.bouncycastle.util.Arrays.concatenate;
import static org.bouncycastle.util.Arrays.prepend;

import com.southernstorm.noise.protocol.CipherStatePair;
import com.southernstorm.noise.protocol.HandshakeState;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.channel.embedded.EmbeddedChannel;
import io.startrail.bitswap.HashFunction;
import io.startrail.bitswap.PeerId;
import io.startrail.names.PeerKey;
import io.startrail.node.Mutants;
import io.startrail.wire.FieldWriter;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.Signature;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The other end is noise-java, with an RSA identity. */
class NoiseTest {
  private static final int RSA_TYPE = 0;
  private static final KeyPair RSA = rsa(2048);
  private static final byte[] POINT = HandshakeFuzzer.CREDENTIALS.key.point;

  private static KeyPair rsa(int bits) {
    try {
      KeyPairGenerator generator = KeyPairGenerator.getInstance("RSA");
      generator.initialize(bits);
      return generator.generateKeyPair();
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException(e);
    }
  }

  private static byte[] publicKey(KeyPair pair) {
    return new PeerKey(RSA_TYPE, pair.getPublic().getEncoded()).encode();
  }

  private static byte[] payload(KeyPair pair, byte[] staticKey) throws GeneralSecurityException {
    Signature signature = Signature.getInstance("SHA256withRSA");
    signature.initSign(pair.getPrivate());
    signature.update(concatenate("noise-libp2p-static-key:".getBytes(UTF_8), staticKey));
    return new FieldWriter().bytes(1, publicKey(pair)).bytes(2, signature.sign()).toBytes();
  }

  private static void deliver(EmbeddedChannel channel, byte[] message, int length) {
    channel.writeInbound(Unpooled.buffer().writeShort(length).writeBytes(message, 0, length));
  }

  private static byte[] take(ByteBuf buffer, int skip) {
    byte[] bytes = ByteBufUtil.getBytes(buffer.skipBytes(skip));
    buffer.release();
    return bytes;
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void anRsaPeerOnAnotherImplementationIsAccepted(boolean weDial) throws Exception {
    HandshakeState other =
        new HandshakeState(
            "Noise_XX_25519_ChaChaPoly_SHA256",
            weDial ? HandshakeState.RESPONDER : HandshakeState.INITIATOR);
    other.getLocalKeyPair().generateKeyPair();
    byte[] staticKey = new byte[32];
    other.getLocalKeyPair().getPublicKey(staticKey, 0);
    other.start();
    PeerId id = new PeerId(HashFunction.SHA2_256.hash(publicKey(RSA)));
    List<Credentials.Remote> secured = new ArrayList<>();
    EmbeddedChannel channel = new EmbeddedChannel();
    channel
        .pipeline()
        .addLast(new NoiseCodec(HandshakeFuzzer.CREDENTIALS, weDial ? id : null, secured::add));
    byte[] buffer = new byte[4096];
    for (int step = 0; step < 3; step++) {
      if (other.getAction() == HandshakeState.WRITE_MESSAGE) {
        byte[] payload = step == 0 ? new byte[0] : payload(RSA, staticKey);
        deliver(channel, buffer, other.writeMessage(buffer, 0, payload, 0, payload.length));
      } else {
        byte[] message = take(channel.readOutbound(), 2);
        other.readMessage(message, 0, message.length, buffer, 0);
      }
    }
    assertThat(secured).containsExactly(new Credentials.Remote(id, List.of()));

    CipherStatePair ciphers = other.split();
    for (byte round = 0; round < 2; round++) {
      byte[] plain = {round, 2, 3};
      deliver(channel, buffer, ciphers.getSender().encryptWithAd(null, plain, 0, buffer, 0, 3));
      assertThat(take(channel.readInbound(), 0)).isEqualTo(plain);
      channel.writeOutbound(Unpooled.wrappedBuffer(plain));
      byte[] sealed = take(channel.readOutbound(), 2);
      ciphers.getReceiver().decryptWithAd(null, sealed, 0, buffer, 0, sealed.length);
      assertThat(Arrays.copyOf(buffer, 3)).isEqualTo(plain);
    }
    assertThatThrownBy(() -> deliver(channel, buffer, 19)).hasMessageContaining("not authentic");
  }

  @Test
  void weakKeysAndSignaturesOfAnotherKeyAreRefused() {
    assertThatThrownBy(() -> Credentials.verify(payload(rsa(1024), POINT), POINT))
        .hasMessageContaining("too weak");
    assertThatThrownBy(() -> Credentials.verify(payload(RSA, new byte[32]), POINT))
        .hasMessageContaining("signature is wrong");
    assertThatThrownBy(() -> Credentials.verify(HandshakeFuzzer.CREDENTIALS.payload, new byte[32]))
        .hasMessageContaining("signature is wrong");
  }

  @Test
  void corruptHandshakesFailOnlyAsMalformed() throws Exception {
    Mutants.feed(
        HandshakeFuzzer::fuzzerTestOneInput,
        600,
        prepend(Arrays.copyOf(POINT, 120), (byte) 0),
        prepend(Arrays.copyOf(POINT, 120), (byte) 1),
        prepend(HandshakeFuzzer.CREDENTIALS.payload, (byte) 2),
        prepend(payload(RSA, new byte[32]), (byte) 2));
  }
}
