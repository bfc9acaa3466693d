package io.startrail.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import io.startrail.cache.text.Messages;
import io.startrail.publish.deploy.Deploys;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.HttpRetryException;
import java.net.HttpURLConnection;
import java.net.Proxy;
import java.net.URI;
import java.net.URL;
import java.net.URLEncoder;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.IntFunction;
import javax.net.ssl.SSLException;

/** Makes one request at a time to a cache's routes for deploys. Each fault is a {@link Failure}. */
final class DeployClient {
  private static final int CONNECT_MILLIS = 15_000;
  private static final int MAX_REPLY_BYTES = 64 << 10;
  private static final int BUFFER_BYTES = 64 << 10;

  /** The pieces are made as they are sent. */
  record Body(long length, int pieces, IntFunction<byte[]> piece) {
    static Body of(byte[] bytes) {
      return new Body(bytes.length, 1, only -> bytes);
    }

    static Body empty() {
      return of(new byte[0]);
    }
  }

  private record Reply(int status, JsonNode json) {}

  private final Destination cache;
  private volatile long lastProgressNanos;

  DeployClient(Destination cache) {
    this.cache = cache;
  }

  /** It gives up after so long without sending a piece or getting the reply. */
  JsonNode post(String route, Map<String, String> query, Body body, Duration patience) {
    // Java has no timeout for a write, so another thread does the work and this one keeps the time.
    FutureTask<Reply> call = new FutureTask<>(() -> exchange(urlOf(route, query), body));
    lastProgressNanos = System.nanoTime();
    Thread worker = new Thread(call, "startrail-deploy");
    worker.setDaemon(true);
    worker.start();
    while (true) {
      long left = patience.toNanos() - (System.nanoTime() - lastProgressNanos);
      try {
        return accepted(call.get(left, TimeUnit.NANOSECONDS));
      } catch (TimeoutException e) {
        if (left <= 0) {
          throw new Failure(cache.url() + " did not answer within " + Units.duration(patience));
        }
      } catch (ExecutionException e) {
        throw e.getCause() instanceof RuntimeException failure
            ? failure
            : new IllegalStateException(e.getCause());
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
        throw new Failure("interrupted");
      }
    }
  }

  private URI urlOf(String route, Map<String, String> query) {
    return URI.create(
        query.entrySet().stream()
            .filter(each -> !each.getValue().isEmpty())
            .map(each -> each.getKey() + "=" + URLEncoder.encode(each.getValue(), UTF_8))
            .collect(joining("&", cache.url() + Deploys.PREFIX + route + "?", "")));
  }

  private Reply exchange(URI url, Body body) {
    HttpURLConnection http = connect(url, body.length());
    try {
      if (body.length() > 0) {
        send(body, http);
      }
      int status = http.getResponseCode();
      try (InputStream in = status < 400 ? http.getInputStream() : http.getErrorStream()) {
        return new Reply(status, parse(in == null ? new byte[0] : in.readNBytes(MAX_REPLY_BYTES)));
      }
    } catch (HttpRetryException e) {
      // After a streamed request, Java keeps the body of a 401 to itself.
      return new Reply(e.responseCode(), Json.object());
    } catch (IOException e) {
      throw new Failure("the connection to " + cache.url() + " broke: " + Messages.cause(e));
    } catch (Failure unreadable) {
      http.disconnect();
      throw unreadable;
    }
  }

  private HttpURLConnection connect(URI uri, long length) {
    try {
      URL url = uri.toURL();
      HttpURLConnection http =
          (HttpURLConnection)
              (cache.isLocal() ? url.openConnection(Proxy.NO_PROXY) : url.openConnection());
      http.setConnectTimeout(CONNECT_MILLIS);
      http.setInstanceFollowRedirects(false);
      http.setRequestMethod("POST");
      http.setRequestProperty("Authorization", "Bearer " + cache.token());
      http.setRequestProperty("Accept", "application/json");
      http.setRequestProperty("Content-Type", "application/octet-stream");
      http.setDoOutput(true);
      if (length > 0) {
        http.setFixedLengthStreamingMode(length);
      }
      // This connects. Even an empty body needs it, or the request would have no length.
      http.getOutputStream();
      return http;
    } catch (SSLException e) {
      throw new Failure("no secure connection to " + cache.url() + ": " + Messages.cause(e));
    } catch (IOException e) {
      String why = e instanceof UnknownHostException ? "unknown host" : Messages.cause(e);
      throw new Failure(Exit.NOT_RUNNING, "no cache answers at " + cache.url() + " (" + why + ")");
    }
  }

  private void send(Body body, HttpURLConnection http) throws IOException {
    OutputStream out = new BufferedOutputStream(http.getOutputStream(), BUFFER_BYTES);
    for (int n = 0; n < body.pieces(); n++) {
      out.write(body.piece().apply(n));
      lastProgressNanos = System.nanoTime();
    }
    out.close();
  }

  private static JsonNode parse(byte[] reply) throws IOException {
    try {
      return Json.MAPPER.readTree(reply);
    } catch (JsonProcessingException e) {
      return Json.MAPPER.missingNode();
    }
  }

  private JsonNode accepted(Reply reply) {
    int status = reply.status();
    if (status == HttpURLConnection.HTTP_OK && reply.json().isObject()) {
      return reply.json();
    } else if (reply.json().path("error").isTextual()) {
      String message = "the cache refused: " + reply.json().path("error").asText();
      throw status == 429 || status == 503 ? Failure.passing(message) : new Failure(message);
    }
    String meaning =
        switch (status) {
          case 301, 302, 303, 307, 308 -> "a redirect, which the token does not follow";
          case 401 -> "so the token is not accepted";
          case 413 ->
              "so a proxy limits the size of requests; in nginx, set client_max_body_size 0";
          case 502, 503, 504 -> "so a proxy got no answer from the cache";
          default -> "and not as a cache would; is that its Startrail.Publish.Listen?";
        };
    throw new Failure(cache.url() + " answered with status " + status + ", " + meaning);
  }
}
