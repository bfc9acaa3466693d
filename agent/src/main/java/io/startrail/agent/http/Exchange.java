package io.startrail.agent.http;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.SocketChannel;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** One connection: a request is read, its reply awaited and written, and the connection closed. */
final class Exchange {
  private enum Phase {
    READING,
    WAITING,
    WRITING,
    // Closing with input unread would reset the connection, and the client could lose the reply.
    DRAINING
  }

  private final SocketChannel channel;
  private final SelectionKey key;
  private final Handler handler;
  private final long patienceNanos;
  private final RequestReader reader = new RequestReader();

  private Phase phase = Phase.READING;
  private long deadline;
  private @Nullable Reply reply;
  private boolean wantsBody = true;
  private ByteBuffer output = ByteBuffer.allocate(0);

  Exchange(SocketChannel channel, SelectionKey key, Handler handler, Duration patience) {
    this.channel = channel;
    this.key = key;
    this.handler = handler;
    this.patienceNanos = patience.toNanos();
    this.deadline = System.nanoTime() + patienceNanos;
  }

  /** Does what can be done without blocking. Returns false once the exchange is over. */
  boolean advance(ByteBuffer scratch) throws IOException {
    if (phase == Phase.READING && !read(scratch)) {
      return false;
    }
    if (phase == Phase.WAITING && reply != null && (reply.ready().isDone() || isOverdue())) {
      respond(render(reply));
    }
    if (phase == Phase.WRITING) {
      channel.write(output);
      if (!output.hasRemaining()) {
        channel.shutdownOutput();
        enter(Phase.DRAINING, SelectionKey.OP_READ);
      }
    }
    return !(phase == Phase.DRAINING && channel.read(scratch.clear()) < 0) && !isOverdue();
  }

  boolean isBeingAnswered() {
    return phase == Phase.WAITING || phase == Phase.WRITING;
  }

  void close() {
    Server.closeQuietly(channel);
  }

  private boolean read(ByteBuffer scratch) throws IOException {
    if (channel.read(scratch.clear()) < 0) {
      return false;
    }
    try {
      Request request = reader.read(scratch.flip());
      if (request != null) {
        wantsBody = !request.method().equals("HEAD");
        await(handler.handle(request));
      }
    } catch (BadRequest e) {
      respond(handler.error(e.status(), String.valueOf(e.getMessage())));
    } catch (RuntimeException e) {
      respond(internalError(e));
    }
    return true;
  }

  private void await(Reply pending) {
    reply = pending;
    enter(Phase.WAITING, 0);
    if (!pending.ready().isDone()) {
      var unused = pending.ready().whenComplete((result, failure) -> key.selector().wakeup());
    }
  }

  private Response render(Reply pending) {
    try {
      return pending.render().get();
    } catch (RuntimeException e) {
      return internalError(e);
    }
  }

  private Response internalError(RuntimeException e) {
    return handler.error(500, "the agent failed to answer: " + e.getClass().getName());
  }

  private void respond(Response response) {
    output = response.encode(wantsBody);
    enter(Phase.WRITING, SelectionKey.OP_WRITE);
  }

  private void enter(Phase next, int interest) {
    phase = next;
    deadline = System.nanoTime() + patienceNanos;
    key.interestOps(interest);
  }

  private boolean isOverdue() {
    return System.nanoTime() - deadline > 0;
  }
}
