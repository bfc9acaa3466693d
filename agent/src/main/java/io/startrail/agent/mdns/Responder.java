package io.startrail.agent.mdns;

import static java.util.concurrent.TimeUnit.SECONDS;

import io.startrail.addresses.Multiaddr;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Sends mDNS queries on one link, at growing intervals, and answers those of other peers. */
final class Responder implements AutoCloseable {
  private static final long FIRST_QUERY_GAP = SECONDS.toNanos(1);

  /**
   * Queries never stop. Kubo dials each name only once, so it is up to us to restore a lost
   * connection.
   */
  private static final long LONGEST_QUERY_GAP = SECONDS.toNanos(60);

  /** The shortest gap between answers that RFC 6762 allows. */
  private static final long ANSWER_GAP = SECONDS.toNanos(1);

  private static final int PACKETS_PER_POLL = 64;

  private final LocalLink link;
  private final GroupSocket socket;
  private final Supplier<byte @Nullable []> answer;
  private long queryGap = FIRST_QUERY_GAP;
  private long nextQuery;
  private long nextAnswer;
  private boolean isAnswerDue = true;

  /** The answer is null while the node does not listen on this link. */
  Responder(LocalLink link, GroupSocket socket, Supplier<byte @Nullable []> answer) {
    this.link = link;
    this.socket = socket;
    this.answer = answer;
  }

  void poll(long now, ByteBuffer scratch, Consumer<List<Multiaddr>> onFound) throws IOException {
    for (int i = 0; i < PACKETS_PER_POLL; i++) {
      byte[] packet = socket.receive(scratch);
      if (packet == null) {
        break;
      }
      Packets.Heard heard = Packets.read(packet);
      isAnswerDue |= heard.asksForPeers();
      onFound.accept(heard.addresses().stream().filter(link::mayDial).toList());
    }
    if (now >= nextQuery) {
      nextQuery = now + queryGap;
      queryGap = Math.min(2 * queryGap, LONGEST_QUERY_GAP);
      socket.send(Packets.query());
    }
    if (isAnswerDue && now >= nextAnswer) {
      nextAnswer = now + ANSWER_GAP;
      byte[] packet = answer.get();
      isAnswerDue = packet == null;
      if (packet != null) {
        socket.send(packet);
      }
    }
  }

  @Override
  public void close() {
    socket.close();
  }
}
