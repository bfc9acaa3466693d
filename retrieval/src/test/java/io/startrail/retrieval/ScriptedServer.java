package io.startrail.retrieval;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.startrail.retrieval.client.ScopedUrl;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import javax.net.ServerSocketFactory;

/** A server on loopback that writes whatever bytes a test likes, valid HTTP or not. */
final class ScriptedServer implements AutoCloseable {
  interface Script {
    void answer(String path, OutputStream out) throws IOException, InterruptedException;
  }

  /** Each request's line and headers. */
  final List<String> requests = new CopyOnWriteArrayList<>();

  final AtomicInteger accepted = new AtomicInteger();
  final Set<Socket> open = ConcurrentHashMap.newKeySet();
  private final ServerSocket listener;
  private final Script script;

  ScriptedServer(ServerSocketFactory sockets, Script script) throws IOException {
    this.script = script;
    listener = sockets.createServerSocket(0, 256, InetAddress.getLoopbackAddress());
    inBackground(this::accept);
  }

  static void write(OutputStream out, String text) throws IOException {
    out.write(text.replace("\n", "\r\n").getBytes(ISO_8859_1));
  }

  static void ok(OutputStream out, String type, byte[] body) throws IOException {
    write(
        out,
        "HTTP/1.1 200 OK\nContent-Type: %s\nContent-Length: %d\n\n".formatted(type, body.length));
    out.write(body);
  }

  static void empty(OutputStream out, int status, String header) throws IOException {
    write(out, "HTTP/1.1 %d X\n%s\nContent-Length: 0\n\n".formatted(status, header));
  }

  int port() {
    return listener.getLocalPort();
  }

  ScopedUrl url() {
    return ScopedUrl.parse("http://127.0.0.1:" + port());
  }

  @Override
  public void close() throws IOException {
    listener.close();
    for (Socket socket : open) {
      socket.close();
    }
  }

  private void accept() {
    try {
      while (true) {
        Socket socket = listener.accept();
        socket.setTcpNoDelay(true);
        accepted.incrementAndGet();
        open.add(socket);
        inBackground(() -> serve(socket));
      }
    } catch (IOException closed) {
      // The test is over.
    }
  }

  private void serve(Socket socket) {
    try (socket) {
      BufferedReader in =
          new BufferedReader(new InputStreamReader(socket.getInputStream(), ISO_8859_1));
      StringBuilder head = new StringBuilder();
      for (String line = in.readLine(); line != null; line = in.readLine()) {
        head.append(line).append('\n');
        if (line.isEmpty()) {
          requests.add(head.toString());
          script.answer(head.toString().split(" ", -1)[1], socket.getOutputStream());
          head.setLength(0);
        }
      }
    } catch (IOException | InterruptedException hungUp) {
      // Which is what many tests wait for.
    } finally {
      open.remove(socket);
    }
  }

  private static void inBackground(Runnable work) {
    Thread thread = new Thread(work, "scripted-server");
    thread.setDaemon(true);
    thread.start();
  }
}
