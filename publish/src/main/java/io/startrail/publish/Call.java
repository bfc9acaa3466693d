package io.startrail.publish;

import io.startrail.cache.upload.api.Publishing;
import io.startrail.cache.upload.api.Upload;
import io.startrail.common.Futures;
import io.startrail.config.ConfigFile;
import io.startrail.config.ConfigValue;
import io.startrail.config.InvalidConfigException;
import io.startrail.http.Exchange;
import io.startrail.http.HttpError;
import io.startrail.http.Request;
import io.startrail.http.RequestBody;
import io.startrail.publish.car.CarImport;
import io.startrail.publish.car.Framing;
import io.startrail.publish.car.Imported;
import io.startrail.publish.car.UploadMemory;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.concurrent.CompletableFuture;

/**
 * One request of a known caller. Its body is read once, in one of these ways and from any thread.
 * The reading fails with {@link HttpError} for a bad body, and if the token is revoked meanwhile.
 */
public final class Call {
  private static final int MOST_JSON_BYTES = 128 << 10;

  private final Request request;
  private final Exchange exchange;
  private final Callers callers;
  private final Caller caller;
  private final Publishing publishing;
  private final UploadMemory memory;
  private final CompletableFuture<Void> ended = new CompletableFuture<>();

  Call(
      Request request,
      Exchange exchange,
      Callers callers,
      Caller caller,
      Publishing publishing,
      UploadMemory memory) {
    this.request = request;
    this.exchange = exchange;
    this.callers = callers;
    this.caller = caller;
    this.publishing = publishing;
    this.memory = memory;
    exchange.onEnd(() -> ended.complete(null));
  }

  public Request request() {
    return request;
  }

  public Caller caller() {
    return caller;
  }

  public Publishing publishing() {
    return publishing;
  }

  /** Runs the action once the response is sent or the client has left, or at once if so already. */
  public void onEnd(Runnable action) {
    Futures.after(ended, action);
  }

  /** Throws {@link HttpError} if the token has been revoked since the request began. */
  private void checkToken() {
    callers.identify(request);
  }

  public CompletableFuture<byte[]> readBytes(int most) {
    CompletableFuture<byte[]> whole = new CompletableFuture<>();
    collect(exchange.body(), new ByteArrayOutputStream(), most, whole);
    return whole.thenApply(
        bytes -> {
          checkToken();
          return bytes;
        });
  }

  /** The body must be one object, of at most 128 KiB. */
  public CompletableFuture<ConfigValue> readJson() {
    return readBytes(MOST_JSON_BYTES)
        .thenApply(
            bytes -> {
              try {
                return ConfigFile.parse(bytes);
              } catch (IOException | InvalidConfigException e) {
                throw new HttpError(400, "the request's body is not a JSON object");
              }
            });
  }

  /**
   * Adds the blocks of a body that is one CAR. The upload is closed if that fails or the client
   * leaves first, and stays open otherwise.
   */
  public CompletableFuture<Imported> readCar(Upload upload) {
    return readCars(upload, Framing.ONE_CAR);
  }

  /** As {@link #readCar}, for a body in which the framing finds any number of them. */
  public CompletableFuture<Imported> readCars(Upload upload, Framing framing) {
    CompletableFuture<Imported> imported =
        CarImport.start(exchange.body(), framing, upload, memory, exchange, this::checkToken);
    onEnd(() -> imported.completeExceptionally(new HttpError(400, "the client has left")));
    return imported;
  }

  private static void collect(
      RequestBody body, ByteArrayOutputStream soFar, int most, CompletableFuture<byte[]> whole) {
    Futures.when(
        body.next(),
        piece -> {
          if (piece == null) {
            whole.complete(soFar.toByteArray());
          } else if (piece.remaining() > most - soFar.size()) {
            whole.completeExceptionally(
                new HttpError(413, "the request's body is over " + most + " bytes"));
          } else {
            soFar.writeBytes(bytesOf(piece));
            collect(body, soFar, most, whole);
          }
        },
        whole::completeExceptionally);
  }

  private static byte[] bytesOf(ByteBuffer piece) {
    byte[] bytes = new byte[piece.remaining()];
    piece.get(bytes);
    return bytes;
  }
}
