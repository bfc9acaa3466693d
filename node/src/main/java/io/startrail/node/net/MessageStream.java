package io.startrail.node.net;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.startrail.bitswap.MalformedException;
import io.startrail.bitswap.PeerId;
import io.startrail.common.Futures;
import io.startrail.node.transport.api.Endpoint;
import io.startrail.node.transport.api.Stream;
import io.startrail.node.transport.multistream.Negotiation;
import io.startrail.node.wire.NettyFrames;
import io.startrail.wire.Framing;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One protocol's messages, as a layer on a transport's raw {@link Stream}. It agrees on the
 * protocol with the peer, and then cuts the bytes into messages.
 *
 * <p>A stream that this node opens can be written at once: the messages follow the proposal without
 * waiting for the answer. A stream that the peer opened is closed when the peer closes its side.
 */
public final class MessageStream {
  private static final int MAX_UNREAD_REPLY_BYTES = 64 << 10;

  private final PeerConnection connection;
  private final Stream stream;
  private final boolean inbound;

  /** Null once the protocol is agreed. */
  private @Nullable Negotiation negotiation;

  /** The protocol that the peer has opened the stream for. */
  private @Nullable String servedId;

  private Framing framing = Framing.prefixed(0);
  private Protocol.Receiver receiver = (from, message) -> {};
  private @Nullable Consumer<ByteBuf> rawReader;
  private boolean retired;
  private boolean finished;
  private boolean carriesBlocks;
  long lastActive;

  MessageStream(PeerConnection connection, Stream stream, boolean inbound) {
    this.connection = connection;
    this.stream = stream;
    this.inbound = inbound;
    stream.setListener(new RawListener());
  }

  /** Starts a stream that this node has opened. */
  void propose(Protocol protocol, Protocol.Receiver replies) {
    use(protocol, replies);
    negotiation = Negotiation.propose(protocol.id(), this::writeAhead);
  }

  /** Starts a stream that the peer has opened. */
  void answer() {
    negotiation = Negotiation.answer(id -> connection.served(id) != null, this::writeAhead);
    Futures.when(stream.ended(), done -> closeUnlessRaw(), reset -> {});
  }

  private void use(Protocol protocol, Protocol.Receiver messages) {
    framing = protocol.framing().get();
    receiver = messages;
  }

  private void closeUnlessRaw() {
    if (rawReader == null) {
      close();
    }
  }

  public PeerId peer() {
    return connection.peer();
  }

  /** Completes when the message's last byte has left the node. The caller bounds its backlog. */
  public CompletableFuture<Void> send(byte[] message) {
    return send(Unpooled.wrappedBuffer(message));
  }

  /** The same for a buffer, which the stream releases. */
  public CompletableFuture<Void> send(ByteBuf message) {
    writeAhead(framing.prefixFor(message.readableBytes()));
    return stream.write(message);
  }

  /** Sends without a result. If the peer keeps asking and does not read, the stream is reset. */
  public void post(byte[] message) {
    if (stream.queuedBytes() > MAX_UNREAD_REPLY_BYTES) {
      reset("the peer does not read");
    } else {
      Futures.when(send(message), sent -> {}, failure -> reset("a write failed"));
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // If it fails, so does the write after it.
  private void writeAhead(byte[] bytes) {
    stream.write(bytes);
  }

  /** Gives the stream's further messages to another receiver. */
  public void continueWith(Protocol.Receiver next) {
    receiver = next;
  }

  /**
   * For a protocol that starts with messages and goes on with raw bytes. Every byte after the
   * current message goes to the reader, and the caller writes to and closes the returned stream.
   * That stream still counts towards the connection's limits, and keeps its listener.
   */
  public Stream switchToRawBytes(Consumer<ByteBuf> reader) {
    rawReader = reader;
    return stream;
  }

  /** Closes this side once the queue has drained. The peer's messages still arrive. */
  public void close() {
    stream.close();
  }

  /**
   * Stops using the stream without telling the peer, and resets it once it has long been silent.
   * Nabu answers a close with a reset, which would lose the replies that it still has queued.
   */
  public void retire() {
    retired = true;
  }

  /** Ends both sides now, and drops what is queued. */
  public void reset(String why) {
    stream.reset(why);
  }

  /** Marks this stream's traffic as a block transfer, which keeps the peer from being trimmed. */
  public void noteBlocks() {
    carriesBlocks = true;
    connection.onActivity(this);
  }

  /** The peer has asked for blocks, and so is trimmed after those that have not. */
  public void noteWants() {
    connection.noteWants();
  }

  /** Completes when the peer has closed its side, and fails on a reset. */
  public CompletableFuture<Void> ended() {
    return stream.ended();
  }

  public boolean isWritable() {
    return stream.isWritable();
  }

  /** Whether the peer has agreed to the protocol. */
  public boolean isAccepted() {
    return negotiation == null;
  }

  public long sentBytes() {
    return stream.sentBytes();
  }

  public Endpoint remote() {
    return connection.remote();
  }

  boolean isInbound() {
    return inbound;
  }

  boolean carriesBlocks() {
    return carriesBlocks;
  }

  boolean isNoLongerServed() {
    return servedId != null && connection.served(servedId) == null;
  }

  /** Whether this node has sent all that it will, and only the peer keeps the stream open. */
  boolean awaitsOnlyThePeer() {
    return retired || (!stream.isWritable() && stream.queuedBytes() == 0);
  }

  /**
   * The memory that the peer can make this stream hold: an unfinished message, and replies that it
   * has not read. What is queued on a stream of our own is bounded by the code that opened it.
   */
  long heldBytes() {
    return finished ? 0 : framing.heldBytes() + (inbound ? stream.queuedBytes() : 0);
  }

  private void read(ByteBuf data) {
    while (data.isReadable() && !finished) {
      if (negotiation != null) {
        onAgreed(negotiation.read(data));
      } else if (rawReader != null) {
        rawReader.accept(data);
        return;
      } else {
        byte[] message = NettyFrames.next(framing, data);
        if (message != null) {
          receiver.onMessage(this, message);
        }
      }
    }
  }

  private void onAgreed(@Nullable String id) {
    if (id == null) {
      return;
    }
    negotiation = null;
    ServedProtocols.Entry served = inbound ? connection.served(id) : null;
    if (served != null) {
      servedId = id;
      use(served.protocol(), served.receiver());
      receiver.onAccepted(this);
    }
  }

  private final class RawListener implements Stream.Listener {
    @Override
    public void onData(ByteBuf data) {
      try {
        read(data);
      } catch (MalformedException e) {
        reset(String.valueOf(e.getMessage()));
      }
      connection.onInput(MessageStream.this);
    }

    @Override
    public void onProgress() {
      connection.onActivity(MessageStream.this);
    }

    @Override
    public void onFinished() {
      finished = true;
      framing.discard();
      connection.forget(MessageStream.this);
    }
  }
}
