package io.startrail.node.transport.multistream;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.buffer.ByteBuf;
import io.startrail.bitswap.MalformedException;
import io.startrail.node.wire.NettyFrames;
import io.startrail.wire.Framing;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.bouncycastle.util.Arrays;
import org.jspecify.annotations.Nullable;

/** One side of multistream-select 1.0, for a connection or a stream. */
public final class Negotiation {
  private static final String HEADER = "/multistream/1.0.0";
  private static final String REFUSAL = "na";
  private static final int MAX_LINE_BYTES = 1024;
  private static final int MAX_PROPOSALS = 16;

  private final Framing lines = Framing.prefixed(MAX_LINE_BYTES);
  private final @Nullable String proposed;
  private final Predicate<String> supported;
  private final Consumer<byte[]> out;
  private boolean greeted;
  private int refusals;

  private Negotiation(
      @Nullable String proposed, Predicate<String> supported, Consumer<byte[]> out) {
    this.proposed = proposed;
    this.supported = supported;
    this.out = out;
  }

  /** The side that names the protocol. It sends its proposal at once. */
  public static Negotiation propose(String protocol, Consumer<byte[]> out) {
    Negotiation negotiation = new Negotiation(protocol, protocol::equals, out);
    out.accept(Arrays.concatenate(negotiation.line(HEADER), negotiation.line(protocol)));
    return negotiation;
  }

  /** The side that accepts or refuses proposals. It sends nothing until the other side has. */
  public static Negotiation answer(Predicate<String> supported, Consumer<byte[]> out) {
    return new Negotiation(null, supported, out);
  }

  /**
   * Returns the agreed protocol and leaves its bytes unread, or null while more input is needed.
   * Throws {@link MalformedException} if there will be no agreement.
   */
  public @Nullable String read(ByteBuf in) {
    for (byte[] frame = NettyFrames.next(lines, in);
        frame != null;
        frame = NettyFrames.next(lines, in)) {
      if (frame.length == 0 || frame[frame.length - 1] != '\n') {
        throw new MalformedException("a multistream-select message lacks its newline");
      }
      String text = new String(frame, 0, frame.length - 1, UTF_8);
      if (!greeted) {
        greet(text);
      } else if (supported.test(text)) {
        reply(text);
        return text;
      } else if (proposed != null) {
        throw new MalformedException("the peer does not speak " + proposed);
      } else if (++refusals == MAX_PROPOSALS) {
        throw new MalformedException("the peer proposed " + MAX_PROPOSALS + " unknown protocols");
      } else {
        reply(REFUSAL);
      }
    }
    return null;
  }

  private void greet(String text) {
    if (!text.equals(HEADER)) {
      throw new MalformedException("the peer does not speak " + HEADER);
    }
    greeted = true;
    reply(HEADER);
  }

  private void reply(String text) {
    if (proposed == null) {
      out.accept(line(text));
    }
  }

  private byte[] line(String text) {
    byte[] bytes = (text + "\n").getBytes(UTF_8);
    return Arrays.concatenate(lines.prefixFor(bytes.length), bytes);
  }
}
