package io.startrail.node.transport.ws;

import io.netty.buffer.ByteBuf;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.handler.codec.DecoderException;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import io.startrail.node.secure.TlsIdentity;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.List;
import javax.net.ssl.SSLException;

/** The PEM files of a certificate that browsers trust: its chain, and its private key. */
public record CertificateFiles(Path chain, Path key) {
  private static final String CANNOT_USE = "cannot use Swarm.WebSocketTLS: ";

  /** With a relative path taken to start at this directory. */
  public CertificateFiles in(Path directory) {
    return new CertificateFiles(directory.resolve(chain), directory.resolve(key));
  }

  /** The message of a failure names the file and the cause. */
  SslContext load() throws IOException {
    for (Path file : List.of(chain, key)) {
      if (!Files.isRegularFile(file) || !Files.isReadable(file)) {
        throw new IOException(CANNOT_USE + file + " is no file that this user may read");
      }
    }
    SslContext server;
    try {
      server =
          SslContextBuilder.forServer(chain.toFile(), key.toFile())
              .sessionCacheSize(WebTls.MAX_SESSIONS)
              .build();
    } catch (IllegalArgumentException | SSLException e) {
      throw new IOException(
          CANNOT_USE + e.getMessage() + "; both are PEM, and the key is unencrypted PKCS #8", e);
    }
    if (!shakesHands(server)) {
      throw new IOException(CANNOT_USE + key + " is not the key of " + chain);
    }
    return server;
  }

  /** Nothing but a handshake finds out that a key belongs to another certificate. */
  private static boolean shakesHands(SslContext server) throws SSLException {
    SslContext client =
        SslContextBuilder.forClient().trustManager(TlsIdentity.trustManager()).build();
    EmbeddedChannel accepting = new EmbeddedChannel();
    EmbeddedChannel dialling = new EmbeddedChannel();
    try {
      accepting.pipeline().addLast(server.newHandler(accepting.alloc()));
      dialling.pipeline().addLast(client.newHandler(dialling.alloc()));
      while (pass(dialling, accepting)) {
        pass(accepting, dialling);
      }
      return accepting.isOpen() && dialling.isOpen();
    } catch (DecoderException refused) {
      return false;
    } finally {
      for (EmbeddedChannel end : List.of(accepting, dialling)) {
        end.unsafe().close(end.voidPromise());
        end.releaseOutbound();
      }
    }
  }

  private static boolean pass(EmbeddedChannel from, EmbeddedChannel to) {
    boolean any = false;
    for (ByteBuf bytes = from.readOutbound(); bytes != null; bytes = from.readOutbound()) {
      to.writeInbound(bytes);
      any = true;
    }
    return any;
  }

  List<FileTime> changeTimes() {
    return List.of(changeTime(chain), changeTime(key));
  }

  private static FileTime changeTime(Path file) {
    try {
      return Files.getLastModifiedTime(file);
    } catch (IOException missing) {
      return FileTime.fromMillis(0);
    }
  }
}
