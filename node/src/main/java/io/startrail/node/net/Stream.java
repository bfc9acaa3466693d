package io.startrail.node.net;

import io.netty.buffer.ByteBuf;
import io.startrail.addresses.Multiaddr;
import io.startrail.bitswap.MalformedException;
import io.startrail.bitswap.PeerId;
import io.startrail.node.loop.Futures;
import io.startrail.node.wire.Framing;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * One yamux stream, as frames of its protocol. A stream that we open can be written at once: its
 * data follows the proposal without waiting for the answer. One that the peer opened closes when
 * the peer's side does.
 */
public final class Stream {
  /** Input is consumed as it comes, so a wide window costs no memory, and it fills a long link. */
  static final int RECEIVE_WINDOW = 4 << 20;

  private static final int MAX_UNREAD_REPLY_BYTES = 64 << 10;

  final int id;
  private final Connection connection;
  private final boolean inbound;
  private final SendQueue queue = new SendQueue();
  private final CompletableFuture<Void> ended = new CompletableFuture<>();
  private Protocol.Offer offered = id -> null;
  private @Nullable String answered;
  private @Nullable Negotiation negotiation;
  private Framing framing = Framing.prefixed(0);
  private Protocol.Receiver receiver = (stream, frame) -> {};
  private long sendWindow = Yamux.INITIAL_WINDOW;
  private long sentBytes;
  private int unacknowledged;
  private boolean closing;
  private boolean retired;
  private boolean finSent;
  private boolean finished;
  private boolean carriesBlocks;
  long lastActive;

  /** When the latest frame was queued. */
  long queuedAt;

  Stream(Connection connection, int id, boolean inbound) {
    this.connection = connection;
    this.id = id;
    this.inbound = inbound;
  }

  void propose(Protocol.Service service) {
    use(service);
    negotiation = Negotiation.propose(service.protocol().id(), this::enqueue);
  }

  void answer(Protocol.Offer services) {
    offered = services;
    negotiation = Negotiation.answer(id -> services.find(id) != null, this::enqueue);
  }

  private void use(Protocol.Service service) {
    framing = service.protocol().framing().get();
    receiver = service.receiver();
  }

  public PeerId peer() {
    return connection.peer();
  }

  /** Completes when the frame's last byte has gone to the socket. The caller bounds its backlog. */
  public CompletableFuture<Void> send(byte[] frame) {
    if (!isWritable()) {
      return CompletableFuture.failedFuture(new IOException("the stream is closed"));
    }
    enqueue(framing.prefixFor(frame.length));
    queuedAt = lastActive;
    return queue.add(frame);
  }

  /** Sends and forgets. A peer that keeps asking and does not read loses the stream. */
  public void post(byte[] frame) {
    if (queue.bytes() > MAX_UNREAD_REPLY_BYTES) {
      reset("the peer does not read");
    } else {
      Futures.when(send(frame), sent -> {}, failure -> reset("a write failed"));
    }
  }

  /** Ends our side once the queue has drained. The peer's frames still arrive. */
  public void close() {
    if (isWritable()) {
      closing = true;
      connection.wake(this);
    }
  }

  /**
   * Stops using the stream without telling the peer, and resets it once it has long been silent.
   * Nabu answers a close with a reset, which would lose the replies that it still has queued.
   */
  public void retire() {
    retired = true;
  }

  /** From now on, traffic on this stream is a transfer, which keeps the peer from being trimmed. */
  public void noteBlocks() {
    carriesBlocks = true;
    connection.touch(this);
  }

  /** The peer has asked for blocks, and so is trimmed after those that have not. */
  public void noteWants() {
    connection.noteWants();
  }

  /** Ends both sides now, and drops what is queued. */
  public void reset(String why) {
    if (!finished) {
      connection.signal(new Yamux(Yamux.WINDOW_UPDATE, Yamux.RST, id, 0));
      abort(new IOException(why));
    }
  }

  /** Completes when the peer has ended its side, and fails on a reset. */
  public CompletableFuture<Void> ended() {
    return ended;
  }

  public boolean isWritable() {
    return !closing && !finished;
  }

  /** Whether the peer has agreed to the protocol. */
  public boolean isAccepted() {
    return negotiation == null;
  }

  public long sentBytes() {
    return sentBytes;
  }

  long queuedBytes() {
    return queue.bytes();
  }

  boolean isInbound() {
    return inbound;
  }

  boolean carriesBlocks() {
    return carriesBlocks;
  }

  boolean isWithdrawn() {
    return answered != null && offered.find(answered) == null;
  }

  boolean awaitsOnlyThePeer() {
    return finSent || retired;
  }

  /** What the peer makes us hold. Whoever opens a stream here bounds what it queues on it. */
  long heldBytes() {
    return finished ? 0 : framing.heldBytes() + (inbound ? queue.bytes() : 0);
  }

  Multiaddr remote() {
    return Sockets.remoteOf(connection.channel());
  }

  @SuppressWarnings("FutureReturnValueIgnored") // Whatever is queued next fails with it.
  private void enqueue(byte[] bytes) {
    queue.add(bytes);
    connection.wake(this);
  }

  void onData(ByteBuf data) {
    unacknowledged += data.readableBytes();
    try {
      while (data.isReadable() && !finished && !ended.isDone()) {
        consume(data);
      }
    } catch (MalformedException e) {
      reset(String.valueOf(e.getMessage()));
    }
    if (unacknowledged >= RECEIVE_WINDOW / 4 && !finished) {
      connection.signal(new Yamux(Yamux.WINDOW_UPDATE, 0, id, unacknowledged));
      unacknowledged = 0;
    }
  }

  private void consume(ByteBuf data) {
    if (negotiation == null) {
      byte[] frame = framing.next(data);
      if (frame != null) {
        receiver.onFrame(this, frame);
      }
      return;
    }
    String agreed = negotiation.read(data);
    if (agreed != null) {
      negotiation = null;
      Protocol.Service service = offered.find(agreed);
      if (service != null) {
        answered = agreed;
        use(service);
        receiver.onAccepted(this);
      }
    }
  }

  void onWindow(long increment) {
    sendWindow = Math.min(sendWindow + increment, 1L << 32);
    connection.wake(this);
  }

  void onFin() {
    ended.complete(null);
    if (inbound) {
      close();
    }
    finishIfBothEnded();
  }

  void abort(Throwable cause) {
    finish();
    queue.fail(cause);
    ended.completeExceptionally(cause);
  }

  boolean hasOutput() {
    return !finished && (queue.bytes() > 0 ? sendWindow > 0 : closing && !finSent);
  }

  /** Writes one frame of at most this much data. Only while {@link #hasOutput}. */
  void writeFrame(ByteBuf out, int maxBytes, List<CompletableFuture<Void>> sent) {
    int count = (int) Math.min(Math.min(queue.bytes(), sendWindow), maxBytes);
    if (count > 0) {
      new Yamux(Yamux.DATA, 0, id, count).write(out);
      queue.drain(count, out, sent);
      sendWindow -= count;
      sentBytes += count;
      connection.touch(this);
    } else {
      new Yamux(Yamux.WINDOW_UPDATE, Yamux.FIN, id, 0).write(out);
      finSent = true;
      finishIfBothEnded();
    }
  }

  private void finishIfBothEnded() {
    if (finSent && ended.isDone()) {
      finish();
    }
  }

  private void finish() {
    finished = true;
    framing.discard();
    connection.forget(this);
  }
}
